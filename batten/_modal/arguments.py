"""Checks on the arguments that every analysis of a sley takes."""

from batten.errors import InputError
from batten.model import checks
from batten.model.families import FAMILIES, TRAITS, Family
from batten.model.sley import PHASES, Phase, Sley


def sley_of(case: object) -> Sley:
    """The case, if it is a sley."""
    if not isinstance(case, Sley):
        raise InputError(
            f"this needs a Sley, not a {type(case).__name__}; build one, or read a sley's case "
            "file with batten.load",
            ("case",),
        )
    return case


def family_of(case: Sley, family: str | None) -> Family:
    """The family that was named, or by default the case's first."""
    families = sley_of(case).families
    if family is None:
        return families[0]
    chosen = checks.choice("family", family, FAMILIES)
    if chosen not in families:
        remedy = TRAITS[chosen].needs
        if case.spatial:
            remedy = "use a plane case, with blades as springs"
        elif case.coupled and not TRAITS[chosen].spatial:
            remedy = "set coupled = false"
        raise InputError(
            f'the case has no {chosen} modes; ask for "{families[0]}", or {remedy}', ("family",)
        )
    return chosen


def phase_of(phase: str) -> Phase:
    """The phase that was named."""
    return checks.choice("phase", phase, PHASES)
