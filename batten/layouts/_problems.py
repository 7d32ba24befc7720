"""The placements that a study must solve, each checked before any is searched."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from batten._modal.settings import Setting
from batten.errors import InputError
from batten.layouts._constraints import NoRoom, breaches, fixed_blades, space_of
from batten.layouts._space import Space
from batten.layouts._spectra import Spectra, deciding
from batten.model.design import DesignBrief
from batten.model.families import TRAITS
from batten.model.parts import Blade, Mass
from batten.model.sley import Sley

# The name, whether the end blades are driven (None if there are none), and the numbers of driven
# and of undriven blades between the ends.
_PAPER: list[tuple[str, bool | None, int, int]] = [
    ("two blades, at the ends", True, 0, 0),
    ("two blades, set in", None, 2, 0),
    ("three blades, two driven", True, 0, 1),
    ("three blades, all driven", True, 1, 0),
    ("four blades, two driven", False, 2, 0),
]


@dataclass(frozen=True)
class Problem:
    """One set of blades to place.

    Attributes:
        spectra: of the sley with the blades to place, driven ones first, and then the fixed ones.
        space: every allowed layout, symmetry aside.
        stages: the spaces to search in turn. The symmetric one comes first where it is a short
            cut, and alone where it is required.
    """

    name: str
    spectra: Spectra
    space: Space
    stages: list[Space]

    @property
    def fixed(self) -> Sequence[Blade]:
        """The blades that stay."""
        return self.spectra.sley.blades[self.space.size :]


def blade_to_place(case: Sley, brief: DesignBrief, settings: list[Setting]) -> Blade:
    """The brief's blade, or the case's first; its first driven one, where bending counts."""
    if brief.blade is None and not case.blades:
        raise InputError(
            "the case has no blade to copy; add a [[blade]], or describe one under [design.blade]"
        )
    bends = any(TRAITS[family].bends for family, _ in settings)
    driven = (blade for blade in case.blades if blade.stiffness or not bends)
    return brief.blade or replace(next(driven, case.blades[0]), position=0.0)


def problems_of(
    case: Sley, brief: DesignBrief, settings: list[Setting]
) -> tuple[list[Problem], list[str]]:
    """The problems that can be solved, and why each of the others cannot."""
    blade = blade_to_place(case, brief, settings)
    pose = partial(_problem, case, brief, settings, blade)
    fixed = fixed_blades(case, brief)
    posers: dict[str, Callable[[str], Problem]] = {}
    if isinstance(brief.blades, tuple):
        for count in brief.blades:
            posers[_name(count, brief)] = partial(_counted, pose, count, fixed, brief, blade)
    else:
        for name, ends, driven, undriven in _PAPER:
            posers[name] = partial(_of_paper, pose, case, brief, blade, ends, driven, undriven)
    problems, left_out = [], []
    for name, poser in posers.items():
        try:
            problems.append(poser(name))
        except NoRoom as reason:
            left_out.append(f"{name}: {reason}")
    if not problems:
        fewest, *others = left_out
        raise InputError(f"nothing fits. {fewest}. {others[-1]}" if others else fewest)
    return problems, left_out


_Pose = Callable[[str, list[Blade], int, int], Problem]


def _name(count: int, brief: DesignBrief) -> str:
    name = f"{count} blade{'s' * (count > 1)}"
    return name if brief.driven is None else f"{name}, {brief.driven} driven"


def _counted(
    pose: _Pose, count: int, fixed: list[Blade], brief: DesignBrief, blade: Blade, name: str
) -> Problem:
    placed = count - len(fixed)
    if placed < 0:
        raise NoRoom(f"{len(fixed)} are fixed, and the count includes them; ask for more blades")
    if brief.driven is None:
        return pose(name, fixed, placed, 0)
    if not blade.stiffness:
        raise InputError("the blade to place has no stiffness; give it one", ("design", "driven"))
    fixed_driven = sum(blade.stiffness > 0 for blade in fixed)
    driven = brief.driven - fixed_driven
    if not 0 <= driven <= placed:
        raise NoRoom(
            f"from {fixed_driven} to {fixed_driven + placed} of them can be driven; "
            "change the count, or driven"
        )
    return pose(name, fixed, driven, placed - driven)


def _of_paper(
    pose: _Pose,
    case: Sley,
    brief: DesignBrief,
    blade: Blade,
    ends_driven: bool | None,
    driven: int,
    undriven: int,
    name: str,
) -> Problem:
    ends = [] if ends_driven is None else [0.0, case.length]
    # Left free, an undriven blade would join one at an end, and the layout would be another.
    middle = [case.length / 2] * undriven
    if broken := breaches(sorted(ends + middle), brief, case.length):
        raise NoRoom(f"{broken[0]} does not allow its blades' places; relax that")
    stiffness = blade.stiffness if ends_driven else 0.0
    fixed = [replace(blade, position=end, stiffness=stiffness) for end in ends]
    fixed += [replace(blade, position=x, stiffness=0.0) for x in middle]
    return pose(name, fixed, driven, 0)


def _problem(
    case: Sley,
    brief: DesignBrief,
    settings: list[Setting],
    blade: Blade,
    name: str,
    fixed: list[Blade],
    driven: int,
    undriven: int,
) -> Problem:
    placed = [blade] * driven + [replace(blade, stiffness=0.0)] * undriven
    build = partial(space_of, brief, case.length, placed, fixed, undriven)
    space = build(False)
    stages = [build(True) if brief.symmetric else space]
    if not brief.symmetric and _is_symmetric(replace(case, blades=fixed)):
        with suppress(NoRoom):
            stages.insert(0, build(True))
    spectra = Spectra(replace(case, blades=[*placed, *fixed]), settings)
    _check_held(spectra, stages[-1])
    return Problem(name, spectra, space, stages)


def _is_symmetric(sley: Sley) -> bool:
    """Whether the beam and what is on it mirror. A wrong answer here only costs time."""

    def spelling(x: float, part: Blade | Mass) -> str:
        return f"{x / sley.length:.6f} {replace(part, position=0.0)}"

    parts: list[Blade | Mass] = [*sley.blades, *sley.masses]
    images = sorted(spelling(sley.length - part.position, part) for part in parts)
    same = images == sorted(spelling(part.position, part) for part in parts)
    return same and sley.segments == sley.segments[::-1]


def _check_held(spectra: Spectra, space: Space) -> None:
    """Refuse blades that leave a rigid-body mode wherever they stand."""
    layouts = space.positions(space.sample(12, np.random.default_rng(0)))
    for setting in deciding(spectra.settings):
        if spectra.lowest(setting, layouts, 1).any():
            continue
        twists = not any(blade.twist_stiffness for blade in spectra.sley.blades)
        if TRAITS[setting.family].twists and twists:
            other = ", or study the bending family alone" * (len(spectra.settings) > 1)
            raise NoRoom(
                "nothing holds the beam against twist, so its first frequency is 0 in every "
                f"layout; give the blades a twist_stiffness{other}"
            )
        raise NoRoom(
            "the beam can move without bending, so its first frequency is 0 in every layout; "
            "it needs two driven blades apart, or one and a slope_stiffness"
        )
