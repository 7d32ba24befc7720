"""With ``NUMBA_DISABLE_JIT=1`` the kernels run as plain Python, and give the same numbers."""

import json
import math
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten.analytic.interpreted import interpreted
from batten.linkages import Crank, Link, Linkage, LockError
from tests.paths import CASES, ROOT

SCRIPT = """
import json, sys
from tests.test_interpreted import figures

def trace(frame, *_):
    if frame.f_code.co_name in ("_sweep", "march"):
        entered.add(frame.f_code.co_name)

entered = set()
sys.settrace(trace)
figures(small=True)
sys.settrace(None)
print(json.dumps({"entered": sorted(entered), "figures": figures()}))
"""


def figures(small=False):
    numbers = {"bending_rigidity": 6e5, "mass_per_length": 17}
    beam = batten.Segment(2, torsional_rigidity=3e5, polar_inertia_per_length=0.07, **numbers)
    blades = [
        batten.Blade(0.4, stiffness=batten.RIGID, twist_stiffness=1e5),
        batten.Blade(1.7, stiffness=2e7, mass=5),
    ]
    sley = batten.Sley([beam], blades)
    coupled = batten.Sley([replace(beam, mass_offset=0.02)], blades, coupled=True)
    traverse = batten.linkage(batten.load(CASES / "traverse.toml"), angles=[0.1, 0.2])
    found = {
        "torsion": batten.modes(sley, 3, "torsion").hz,
        "sliders": traverse.outputs["eye_E"].derivatives,
    }
    if small:
        return found
    rocking = Linkage(
        points={"A": (0, 0), "D": (1, 0)},
        cranks=[Crank(["A", "B"], 0.9)],
        links=[Link(["B", "C"], 0.6), Link(["D", "C"], 0.6)],
        pose={"C": (1.5, 0.2)},
    )
    with pytest.raises(LockError) as lock:  # Beyond the lock, a root is taken of less than zero.
        batten.linkage(rocking, 4)
    sinker = batten.linkage(batten.load(CASES / "sinker.toml"), angles=[0.0, 0.05])
    found |= {
        "bending": batten.modes(sley, 3, "bending").hz,
        "unsupported": batten.modes(batten.Sley([beam]), 3, "bending").hz,
        "coupled": batten.modes(coupled, 2).hz,
        "count": batten.count_modes(coupled, 900.0),
        "lock": lock.value.angle,
        "newton": sinker.outputs["S"].derivatives,
    }
    return {name: np.ravel(values).tolist() for name, values in found.items()}


def test_kernels_can_be_stepped_through_and_give_the_compiled_numbers():
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", SCRIPT],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    plain = json.loads(done.stdout)
    assert plain["entered"] == ["_sweep", "march"]
    for name, compiled in figures().items():
        assert plain["figures"][name] == pytest.approx(compiled, rel=1e-10, abs=1e-14), name


def test_arithmetic_gives_infinity_and_nan_as_compiled_code_does():
    def awkward(zero):
        by_zero = 1 / zero, 1 / float(0), 1 / complex(0, 1).real
        return math.log(zero), math.exp(1e3), (zero + 1e200) ** 2, *by_zero, math.sqrt(-1.0)

    *infinite, undefined = interpreted(awkward, called_by_python=True)(0.0)
    assert infinite == [-math.inf] + [math.inf] * 5
    assert math.isnan(undefined)
    assert type(undefined) is float
