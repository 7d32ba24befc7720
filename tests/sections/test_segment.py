import dataclasses
import math
import warnings

import pytest

from batten import sections as s
from batten._modal.validity import beam_theory_doubts
from batten.errors import BattenWarning, warn
from batten.model.sley import Sley

SIZE = {"front_to_back": 0.12, "height": 0.08}
WALLS = {"web_thickness": 0.005, "flange_thickness": 0.008}
BOX = s.Box(**SIZE, wall=0.006)
REED = s.Reed(mass_per_length=5, offset=0.15, height=0.1)


def test_a_bar_with_a_reed():
    segment = s.segment(2, s.Rectangle(front_to_back=0.1, height=0.05), "Steel", reed=REED)
    bar = 7850 * 0.005
    assert segment.bending_rigidity == pytest.approx(210e9 * 0.05 * 0.1**3 / 12)
    # 0.229 is the usual tabulated factor for sides of 2 to 1.
    assert segment.torsional_rigidity == pytest.approx(81e9 * 0.229 * 0.1 * 0.05**3, rel=2e-3)
    assert segment.shear_rigidity == pytest.approx(81e9 * 0.005 * 5 / 6)
    assert segment.mass_per_length == pytest.approx(bar + 5)
    assert segment.mass_offset == pytest.approx(5 * 0.15 / (bar + 5))
    assert segment.rotary_inertia_per_length == pytest.approx(bar * 0.1**2 / 12)
    polar = bar * (0.1**2 + 0.05**2) / 12 + 5 * (0.15**2 + 0.1**2 / 12)
    assert segment.polar_inertia_per_length == pytest.approx(polar)


@pytest.mark.parametrize(("opening", "sign"), [("up", 1), ("down", -1)])
def test_a_channel_has_its_mass_towards_its_opening(opening, sign):
    h, b, t = 0.12, 0.06, 1e-4
    walls = {"web_thickness": t, "flange_thickness": t}
    channel = s.Channel(front_to_back=h, height=b, opening=opening, **walls)
    segment = s.segment(1, channel, s.STEEL)
    below_web = 3 * b**2 / (6 * b + h)
    assert segment.mass_offset == pytest.approx(sign * (below_web + b**2 / (2 * b + h)), rel=3e-3)
    web = h**3 / 12 + h * below_web**2
    flanges = 2 * (b * h**2 / 4 + ((below_web + b) ** 3 - below_web**3) / 3)
    assert segment.polar_inertia_per_length == pytest.approx(7850 * t * (web + flanges), rel=5e-3)


def test_a_modulus_in_gigapascals_gets_a_warning():
    with pytest.warns(BattenWarning, match="youngs_modulus: a modulus of 210 Pa"):
        s.segment(1, BOX, dataclasses.replace(s.STEEL, youngs_modulus=210))


def doubts(section, family, hertz, reed=None, **options):
    sley = Sley([s.segment(2.1, section, "steel", reed=reed)] * 2, **options)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        warn(*beam_theory_doubts(sley, family, hertz))
    return [str(warning.message) for warning in warned]


def test_six_modes_of_a_box_sley_need_only_shear():
    beam = s.segment(4.2, BOX, "steel")
    # The sixth mode with both ends clamped, which no pair of blades exceeds.
    bending = (6.5 * math.pi / 4.2) ** 2 * math.sqrt(beam.bending_rigidity / beam.mass_per_length)
    torsion = 6 * math.pi / 4.2 * math.sqrt(beam.torsional_rigidity / beam.polar_inertia_per_length)
    assert ["shear" in doubt for doubt in doubts(BOX, "bending", bending / math.tau)] == [True]
    assert doubts(BOX, "torsion", torsion / math.tau) == []
    assert doubts(BOX, "coupled", bending / math.tau, REED, coupled=True, theory="timoshenko") == []
    assert doubts(BOX, "bending", 3000, theory="timoshenko") == []
    assert doubts(BOX, "bending", 0) == []


@pytest.mark.parametrize(
    ("section", "family", "hertz", "options", "cause"),
    [
        (BOX, "bending", 3000, {}, 'theory = "timoshenko"'),
        (BOX, "bending", 9000, {"theory": "timoshenko"}, "keeps its shape"),
        (BOX, "torsion", 9000, {}, "keeps its shape"),
        (s.IBeam(**SIZE, **WALLS, web="flat"), "torsion", 100, {}, "warping"),
        (s.Angle(**SIZE, wall=0.01, corner="top-back"), "bending", 50, {}, "inclined"),
        (s.Angle(**SIZE, wall=0.01, corner="top-back"), "torsion", 50, {}, "ahead of"),
        (BOX, "bending", 50, {"reed": REED}, "coupled = true"),
    ],
)
def test_each_stretch_is_named_once(section, family, hertz, options, cause):
    assert sum(cause in doubt for doubt in doubts(section, family, hertz, **options)) == 1
