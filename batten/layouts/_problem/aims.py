"""What a study seeks among the sleys that pass."""

from contextlib import suppress

from batten._case.free_figures import free_figures
from batten._case.paths import with_values
from batten.errors import InputError, quietly
from batten.model.design import Aim, DesignBrief
from batten.model.inertia import moving_parts
from batten.model.shaft import SUPPORTS
from batten.model.sley import Sley


def aim_of(case: Sley, brief: DesignBrief) -> Aim:
    """The brief's own; or else the least weight, where sizes vary."""
    if brief.blades == "present":
        return "fewest"
    if brief.aim and (problem := _fault_of_aim(case, brief)):
        raise InputError(problem, ("design", "aim"))
    if brief.aim or not brief.has_requirements:
        return brief.aim or "fewest"
    if _frees_a_size(case, brief):
        return "inertia"
    return "mass" if brief.sections or brief.blade_sizes else "fewest"


def _fault_of_aim(case: Sley, brief: DesignBrief) -> str:
    if not brief.has_requirements:
        return "with no requirement any sley would do; add one, such as min_frequency"
    if brief.aim == "speed" and not (brief.running_limits or brief.harmonics):
        return "nothing limits the speed; add a limit, such as max_deviation"
    if brief.aim == "inertia" and case.blades and moving_parts(case).inertia is None:
        return 'this sley does not rock; give [drive] a radius, or write aim = "mass"'
    return ""


def _frees_a_size(case: Sley, brief: DesignBrief) -> bool:
    """Whether some figure of `vary`, but no place, changes what the drive has to move."""
    own = None
    for path, given in (brief.vary or {}).items():
        try:
            figures = free_figures(case, {path: given})
        except InputError:  # It is of a blade that the case lacks, or else it is refused later.
            figures = []
            if path.strip().lower().startswith("blade") and "stiffness" not in path:
                return not path.strip().lower().endswith("position")
        for figure in (f for f in figures if not (f.is_place or f.where[-1] in SUPPORTS)):
            low, high = figure.bounds
            for level in range(int(high) + 1) if figure.range.choices else (low, high):
                with suppress(InputError), quietly():
                    own = own or moving_parts(case)
                    other = moving_parts(with_values(case, figure.values(level)))
                    if (other.mass, other.inertia) != (own.mass, own.inertia):
                        return True
    return False
