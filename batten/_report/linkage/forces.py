"""The forces in a linkage, as findings and as a chapter."""

from functools import partial

from batten import plot
from batten._report.draft import Draft
from batten._report.pictures import panels
from batten.model.quantities import DisplayUnit
from batten.results.linkage.balance import Figures
from batten.results.linkage.force_cycle import ForceCycle
from batten.results.linkage.forces import Forces
from batten.results.verdict import Finding


def add_forces(draft: Draft, forces: Forces, *, locks: bool) -> None:
    """Add the findings to the verdict, the curves to the last chapter, and then the tables."""
    if locks:
        detail = "They can grow without bound at a lock, so their peaks depend on how near it goes."
        draft.findings.append(Finding("Forces", "No peak", detail, "caution"))
    else:
        draft.findings += [effort_finding(forces.cycle), *_joint_findings(forces.cycle)]
    with draft.attempt("The curves of the forces"):
        caption = "The drive's torque or force, the greatest joint loads, and the shaking force."
        draw = partial(plot.force_curves, forces)
        draft.add(panels(draw, f"{caption} Dots mark the true peaks.", [2.1] * 3, sharex=True))
    draft.begin("Tables of the forces", folded=True)
    draft.add(*forces.cycle.tables())


def effort_finding(cycle: ForceCycle) -> Finding:
    """The shaft's torque, or the force of an input slider."""
    (label, effort), power = next(iter(cycle.figures.items())), cycle.figures["power"]
    # A mean that is lost in the swing of power is the steps' error.
    mean = power.mean if abs(power.mean) > 1e-3 * power.rms else 0.0
    detail = (
        f"The peak is at {cycle.driver.at(effort.peak.angle, 'z.1f')}. "
        f"The RMS value is {_sized(effort.rms, effort.unit)}. "
        f"With no friction, the mean power is {_sized(mean, 'W')}."
    )
    return Finding(label.capitalize(), peak_text(effort), detail)


def peak_text(figures: Figures) -> str:
    """The magnitude of a peak, with its unit."""
    return f"{_sized(abs(figures.peak.value), figures.unit)} at most"


def _joint_findings(cycle: ForceCycle) -> list[Finding]:
    joints = {k: one for k, one in cycle.figures.items() if k.startswith(("pin ", "guide "))}
    if cycle.singular or cycle.indeterminate:
        detail = (
            "They can grow without bound at a singular position"
            if cycle.singular
            else "A constraint is repeated, and stiffness and clearance decide how they are shared"
        )
        unknown = cycle.singular or cycle.indeterminate
        listed = ", ".join(unknown[:4]) + ", …" * (len(unknown) > 4)
        return [Finding("Joint loads", "Not all known", f"{detail}: {listed}.", "caution")]
    label = max(joints, key=lambda name: abs(joints[name].peak.value))
    detail = f"The greatest is on {label}, at {cycle.driver.at(joints[label].peak.angle, 'z.1f')}."
    return [Finding("Joint loads", peak_text(joints[label]), detail)]


def _sized(value: float, unit: str) -> str:
    """Masses and loads are seldom known to more than three digits."""
    kilo = abs(value) >= 999.5
    return DisplayUnit("k" * kilo + unit, 1e-3 if kilo else 1.0, 3)(round(value, 9) + 0.0)
