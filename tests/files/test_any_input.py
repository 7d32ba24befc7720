"""Whatever a file holds, reading it gives a model or an InputError, and nothing else."""

import math
from contextlib import suppress

import numpy as np
import pytest
import tomli_w
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from batten._files import units
from batten._files.cases import load, save
from batten._files.tables import read_csv
from batten.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")
seeded = settings(
    max_examples=300,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

PIECES = [*"0159.,-−+e/*^()²⁻½°' \"", "**", "10", "000", "m", "мм", "kg", "N", "rpm", "dB", "rigid"]
quantities = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
extremes = st.sampled_from([0, -1, 1e-30, 1e-12, 1e-4, 0.039999, 1e12, 1e30])
values = st.recursive(
    st.one_of(
        extremes, st.floats(), st.integers(), st.booleans(), st.dates(), st.text(), quantities
    ),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=2),
    max_leaves=4,
)


def full_case():
    numbers = {"bending_rigidity": 9e5, "mass_per_length": 20, "mass_offset": 0.01}
    numbers |= {"torsional_rigidity": 4e5, "polar_inertia_per_length": 0.1}
    return {
        "format": 1,
        "title": "Sley",
        "theory": "euler-bernoulli",
        "coupled": True,
        "segment": [
            {"length": "2 m", **numbers},
            {
                "length": 1,
                "section": {"shape": "box", "front_to_back": 0.12, "height": 0.08, "wall": 0.006},
                "material": {"E": 2e11, "nu": 0.3, "density": 7850},
                "reed": {"mass_per_length": 2, "offset": 0.1, "height": 0.1},
            },
            {"length": 1, "section": {"shape": "round", "diameter": 0.1}, "material": "steel"},
        ],
        "blade": [{"position": 0.3, "stiffness": "rigid", "mass": 6, "polar_inertia": 0.02}],
        "mass": [{"position": 1, "mass": 1}],
        "fell": {"stiffness": 4e5, "arm": 0.1, "start": 0.1, "end": 3},
        "damping": {"alpha2": 1e-5},
    }


def slots(container):
    for key in list(container) if isinstance(container, dict) else range(len(container)):
        yield container, key
        if isinstance(container[key], dict | list):
            yield from slots(container[key])


def check_loads_or_is_refused(path):
    try:
        sley = load(path)
    except InputError as error:
        message = str(error)
    else:
        save(sley, path)
        assert load(path) == sley
        return
    assert message.startswith(str(path))


@seeded
@given(st.data())
def test_any_value_under_any_key(write, data):
    case = full_case()
    for _ in range(data.draw(st.integers(1, 2))):
        places = list(slots(case))
        container, key = places[data.draw(st.integers(0, len(places) - 1))]
        if (value := data.draw(st.none() | extremes | values)) is None:
            del container[key]
        else:
            container[key] = value
    check_loads_or_is_refused(write(tomli_w.dumps(case)))


@seeded
@given(st.integers(0, 800), st.integers(0, 20), st.binary(max_size=6) | quantities.map(str.encode))
def test_any_damage_to_the_text(write, start, length, patch):
    text = tomli_w.dumps(full_case()).encode()
    check_loads_or_is_refused(write(text[:start] + patch + text[start + length :]))


@seeded
@given(st.binary())
def test_any_bytes(write, content):
    check_loads_or_is_refused(write(content))


@seeded
@given(quantities, st.sampled_from([units.LENGTH, units.ANGULAR_SPEED, units.NUMBER]))
def test_any_quantity(text, quantity):
    with suppress(InputError):
        assert math.isfinite(units.to_si(f"1{text}", quantity))


@seeded
@given(st.lists(st.sampled_from([*PIECES, *"\n\n\n;;\t#[]a", "1,2\n", "3;4\n"])).map("".join))
def test_any_table(write, text):
    with suppress(InputError):
        table = read_csv(write(text))
        assert np.isfinite(table.column(0, units.LENGTH) + table.column(1, units.LENGTH)).all()
