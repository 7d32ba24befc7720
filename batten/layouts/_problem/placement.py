"""The placements that a study must solve, each checked ahead, and the layouts they start from."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from batten._case.paths import Variables
from batten._modal.arguments import Eigenproblem
from batten.errors import InputError
from batten.layouts._problem.constraints import NoRoom, breaches, fixed_blades, mirrors, space_of
from batten.layouts._problem.drawn import least_spacing, obstacles
from batten.layouts._problem.space import Space
from batten.layouts._spectra import Spectra, deciding
from batten.model.arrays import Floats
from batten.model.attachments import Blade, Mass, breadth, is_driven
from batten.model.design import DesignBrief
from batten.model.families import TRAITS
from batten.model.shaft import SUPPORTS, Counterweight, Hub, carried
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
_INSETS = 0.5, 0.38, 0.28, 0.15, 0.0, 0.65, 0.85
"""Of the outer blades from the ends, in spans."""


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


def blade_to_place(case: Sley, brief: DesignBrief, settings: list[Eigenproblem]) -> Blade:
    """The brief's blade, or the case's first; its first driven one, where bending counts."""
    if brief.blade is None and not case.blades:
        raise InputError(
            "the case has no blade to copy; add a [[blade]], or describe one under [design.blade]"
        )
    bends = any(TRAITS[family].bends for family, _ in settings)
    driven = (blade for blade in case.blades if is_driven(blade) or not bends)
    return brief.blade or replace(next(driven, case.blades[0]), position=0.0)


def problems_of(
    case: Sley, brief: DesignBrief, settings: list[Eigenproblem]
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
    if not is_driven(blade):
        remedy = "set driven = true for it" if blade.drawn else "give it a stiffness"
        raise InputError(f"the blade to place is not driven; {remedy}", ("design", "driven"))
    fixed_driven = sum(map(is_driven, fixed))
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
    ends = [] if ends_driven is None else [breadth(blade) / 2, case.length - breadth(blade) / 2]
    # Left free, an undriven blade would join one at an end, and the layout would be another.
    middle = [case.length / 2] * undriven
    if broken := breaches(sorted(ends + middle), brief, case.length):
        raise NoRoom(f"{broken[0]} does not allow its blades' places; relax that")
    fixed = [replace(blade if ends_driven else _undriven(blade), position=end) for end in ends]
    fixed += [replace(_undriven(blade), position=x) for x in middle]
    return pose(name, fixed, driven, 0)


def _problem(
    case: Sley,
    brief: DesignBrief,
    settings: list[Eigenproblem],
    blade: Blade,
    name: str,
    fixed: list[Blade],
    driven: int,
    undriven: int,
) -> Problem:
    placed = [blade] * driven + [_undriven(blade)] * undriven
    brief = replace(brief, min_spacing=least_spacing(case, blade, brief))
    barred = obstacles(case, blade, fixed, brief)
    build = partial(space_of, brief, case.length, placed, fixed, undriven, barred)
    space = build(False)
    beam = replace(case, rocking_shaft=None) if brief.frees_figures else case
    stages = [build(True) if brief.symmetric else space]
    if not brief.symmetric and _is_symmetric(beam, fixed):
        with suppress(NoRoom):
            stages.insert(0, build(True))
    even = (np.arange(space.size) + 0.5) * case.length / max(space.size, 1)
    placed = [
        replace(b, position=x) for b, x in zip(placed, space.repair(even[None])[0], strict=True)
    ]
    try:
        sley = replace(case, blades=[*placed, *fixed])
    except InputError as error:
        raise NoRoom(error.problem) from None
    spectra = Spectra(Variables.blade_positions(sley), settings, brief.lengthwise)
    _check_held(spectra, stages[-1])
    return Problem(name, spectra, space, stages)


def _undriven(blade: Blade) -> Blade:
    return replace(blade, driven=False) if blade.drawn else replace(blade, stiffness=0.0)


def _is_symmetric(sley: Sley, blades: Sequence[Blade]) -> bool:
    """Whether the beam and what is on it mirror. A wrong answer here only costs time."""

    def spelling(x: float, part: Blade | Mass | Hub | Counterweight) -> str:
        return f"{x / sley.length:.6f} {replace(part, position=0.0)}"

    parts: list[Blade | Mass | Hub | Counterweight] = [*blades, *sley.masses]
    parts += [part for _, part in carried(sley.rocking_shaft)] if sley.rocking_shaft else []
    images = sorted(spelling(sley.length - part.position, part) for part in parts)
    same = images == sorted(spelling(part.position, part) for part in parts)
    if shaft := sley.rocking_shaft:
        same = same and all(mirrors(x, sley.length) for x in (shaft.bearings, shaft.drives))
        same = same and all(rates == rates[::-1] for rates in map(shaft.stiffnesses, SUPPORTS))
    return same and sley.segments == sley.segments[::-1]


def _check_held(spectra: Spectra, space: Space) -> None:
    """Refuse blades that leave a rigid-body mode wherever they stand."""
    if not spectra.is_compiled:
        if spectra.first(np.empty((1, 0)))[0]:
            return
        raise NoRoom(
            "the beam can move without bending, so its first frequency is 0 in every layout; "
            f"give {TRAITS[spectra.settings[0].family].held_by}, and drive one"
        )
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


def seeds_of(problem: Problem, case: Sley, neighbours: Iterable[Sley]) -> list[Floats]:
    """Even layouts over the beam and over the cloth, set in by various amounts; the case's own;
    and those of other counts, with blades added or taken away."""
    size = problem.space.size
    seeds = [
        start + (end - start) * (np.arange(size) + inset) / max(size - 1 + 2 * inset, 1)
        for start, end in dict.fromkeys([(0.0, case.length), case.fell_extent])
        for inset in _INSETS
    ]
    for sley in (case, *neighbours):
        movable = [blade for blade in sley.blades if blade not in problem.fixed]
        movable.sort(key=lambda blade: _rank(blade, problem))
        seeds += _recounted(np.array([blade.position for blade in movable]), size, case.length)
    return seeds


def _rank(blade: Blade, problem: Problem) -> tuple[bool, float]:
    return problem.space.undriven > 0 and not is_driven(blade), blade.position


def _recounted(positions: Floats, size: int, length: float) -> list[Floats]:
    count, ascending = len(positions), np.sort(positions)
    if count == size:
        return [positions]
    if count < 2 or size < 2:
        return []
    found = [np.interp(np.linspace(0, count - 1, size), np.arange(count), ascending)]
    if count == size + 1:
        found += [np.delete(ascending, index) for index in range(count)]
    if count == size - 1:
        middles = np.convolve([0.0, *ascending, length], [0.5, 0.5], "valid")
        found += [np.insert(ascending, index, x) for index, x in enumerate(middles)]
    return found
