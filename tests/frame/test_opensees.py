"""The shaft, all that it carries, and both kinds of drive, against OpenSeesPy.

`benchmarks/frame_reference.py` made the figures from the drawings, so they check how the frame is
laid out as well as how it is solved.
"""

import json
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten.fem.frame.static import deflect
from batten.model.frame.build import frame_of
from batten.model.frame.loads import swing_loads
from tests.paths import DATA

CASES = "driven-shaft", "rods", "weighted-shaft"


def reference(name):
    path = DATA / "frames" / name
    return batten.load(path.with_suffix(".toml")), json.loads(path.with_suffix(".json").read_text())


@pytest.mark.filterwarnings("ignore:.*leaves out shear")
@pytest.mark.parametrize("method", ["exact", "fem"])
@pytest.mark.parametrize("theory", ["timoshenko", "euler-bernoulli"])
@pytest.mark.parametrize("name", CASES)
def test_frequencies(name, theory, method):
    sley, figures = reference(name)
    for phase, hz in figures[theory].items():
        found = batten.modes(replace(sley, theory=theory), len(hz), phase=phase, method=method)
        assert found.hz == pytest.approx(hz, rel=1e-6)


@pytest.mark.parametrize("name", CASES)
def test_deflection_under_the_loads_of_the_swing(name):
    sley, figures = reference(name)
    frame = frame_of(sley, "free")
    beam = deflect(frame, swing_loads(frame), 0.0).members[0]
    found = beam.at(np.array([sley.length]), "left")[:, :6, 0]
    assert found[0] * figures["radius"] == pytest.approx(figures["tangential"], rel=1e-5, abs=0)
    # The reference has six digits of the largest figure, and one here all but cancels.
    assert found[1] * figures["radius"] ** 2 == pytest.approx(
        figures["centrifugal"], rel=1e-5, abs=1e-6 * np.abs(figures["centrifugal"]).max()
    )


@pytest.mark.parametrize("method", ["exact", "fem"])
def test_loads_on_three_bearings_at_a_crawl(method):
    sley, figures = reference("weighted-shaft")
    drive = batten.Drive(6, [batten.Harmonic(1, 0.2)], angular=True)
    running = batten.response(
        replace(sley, drive=drive, damping=batten.Damping(ratio=0.02)), method=method
    )
    rate, angles = 0.2 * np.pi, running.shaft_angles
    swing = -0.2 * rate**2 * np.cos(angles), (0.2 * rate * np.sin(angles)) ** 2
    expected = np.transpose(figures["bearings"]) @ swing
    found = [each for load in running.bearing_loads[::2] for each in (load.forward, load.up)]
    assert np.abs(found - expected).max() < 1e-4 * np.abs(expected).max()
