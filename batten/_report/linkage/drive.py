"""What a sley's report says of the linkage that drives it."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from batten import plot
from batten._report.draft import Draft
from batten._report.linkage.forces import effort_finding, peak_text
from batten._report.pictures import panels
from batten.results.linkage.forces import Forces, tension_label
from batten.results.table import Table
from batten.results.verdict import Finding

_MOST_RODS = 4


def add_drive_forces(draft: Draft, forces: Forces) -> None:
    """Their curves and their tables."""

    def draw(axes: Sequence[Axes]) -> None:
        plot.shaft_torque(forces, axes[0]).set_xlabel("")
        plot.joint_loads(forces, axes[1], labels=[*map(tension_label, _rods(forces))] or None)

    with draft.attempt("The forces in the drive"):
        caption = "The main shaft's torque, and the loads in the drive. Dots mark the true peaks."
        draft.add(panels(draw, caption, [2.1] * 2, sharex=True))
        draft.add(Table("What loads the drive", notes=forces.notes), *forces.cycle.tables())


def drive_findings(forces: Forces) -> list[Finding]:
    """The main shaft's torque, and the force in the rod that has the most."""
    found = [effort_finding(forces.cycle)]
    for name in _rods(forces)[:1]:
        figures = forces.cycle.figures[tension_label(name)]
        sense = "tension" if figures.peak.value > 0 else "compression"
        at = forces.cycle.driver.at(figures.peak.angle, "z.1f")
        detail = " ".join([f"This is the {sense} in {name}, at {at}.", *forces.notes[2:]])
        found.append(Finding("Rod force", peak_text(figures), detail))
    return found


def _rods(forces: Forces) -> list[str]:
    """From the one with the greatest force."""
    figures = forces.cycle.figures
    names = [name for name in forces.rods if tension_label(name) in figures]
    return sorted(names, key=lambda n: -abs(figures[tension_label(n)].peak.value))[:_MOST_RODS]
