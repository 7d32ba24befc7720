"""How a linkage is built: its mobility and Assur groups; and the error for one that locks."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from batten.errors import SolverError
from batten.model.linkage.driver import SHAFT, Driver
from batten.results.table import Column, Result, Table

_DYAD_KINDS = "RRR", "RRP", "RPR", "PRP", "RPP"
_CAUSES = {"PRP": "its guides become parallel", "": "it reaches a singular position"}


def _roman(number: int) -> str:
    units = "", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"
    return "X" * (number // 10) + units[number % 10]


@dataclass(frozen=True)
class Group:
    """An Assur group: the fewest links that the links before them fix.

    Attributes:
        number: its place in the order of solving, from 1.
        assur_class: Artobolevsky's: 2 for a dyad, else the joints of its largest inner contour.
        order: the number of joints by which it is attached.
        dyad: a dyad's joints, such as "RRP" (R a pin, P a slider); empty for a larger group.
        repeats: whether one of its constraints only repeats others. The class, the order and the
            dyad are then those of the group with that constraint eased.
    """

    number: int
    links: tuple[str, ...]
    assur_class: int
    order: int
    dyad: str
    repeats: bool = False

    @property
    def kind(self) -> str:
        """Such as "RRP dyad (kind 2)" or "class III, order IV"."""
        if self.repeats:
            return "with a repeated constraint"
        if self.dyad:
            return f"{self.dyad} dyad (kind {_DYAD_KINDS.index(self.dyad) + 1})"
        return f"class {_roman(self.assur_class)}, order {_roman(self.order)}"

    def __str__(self) -> str:
        return f"group {self.number} ({', '.join(self.links)})"


@dataclass(frozen=True, repr=False)
class Structure(Result):
    """The count of moving links and of joints, the cranks, and the groups in solving order.

    Attributes:
        input_slider: the slider that drives the linkage, if no crank does.
        repeated: how many constraints only repeat others, and so take nothing from the motion.
    """

    links: int
    pins: int
    sliders: int
    cranks: tuple[str, ...]
    groups: tuple[Group, ...]
    input_slider: str | None = None
    repeated: int = 0

    @property
    def mobility(self) -> int:
        """Degrees of freedom by Chebyshev's formula, before the cranks are geared together."""
        return 3 * self.links - 2 * (self.pins + self.sliders)

    def tables(self) -> list[Table]:
        """The groups, and how the mobility adds up."""
        columns = Column("Group", "d"), Column("Kind"), Column("Links")
        rows = [(group.number, group.kind, ", ".join(group.links)) for group in self.groups]
        cranks = f"Cranks: {', '.join(self.cranks) or 'none'}"
        note = (
            f"Mobility {self.mobility} = 3 × {self.links} links − 2 × {self.pins + self.sliders} "
            f"joints. {f'Input: {self.input_slider}' if self.input_slider else cranks}."
        )
        if self.repeated:
            note += (
                f" The linkage still moves, since {self.repeated} of the constraints only "
                f"repeat{'s' * (self.repeated == 1)} others. That needs exact lengths or clearance."
            )
        return [Table("Structure", columns if rows else (), rows, [note])]

    def to_dict(self) -> dict[str, Any]:
        """The counts, `mobility`, `cranks` and `groups`."""
        return {**asdict(self), "mobility": self.mobility}


class LockError(SolverError):
    """The shaft cannot reach an angle that was asked for.

    Attributes:
        angle: the shaft angle at which the linkage locks, rad.
        group: the group that locks there.
        shaft_range: the lowest and highest angles that the shaft can reach, rad.
    """

    def __init__(
        self, angle: float, group: Group, shaft_range: tuple[float, float], driver: Driver = SHAFT
    ) -> None:
        super().__init__(angle, group, shaft_range, driver)
        self.angle, self.group, self.shaft_range, self._driver = angle, group, shaft_range, driver

    def __str__(self) -> str:
        # The ends are rounded inward, so that they can be copied into a request.
        driver, steps = self._driver, 1e4 * self._driver.factor
        kind, verb = ("travel", "move") if driver.slider else ("angle", "rock")
        low, high = (
            driver.text(inward(steps * end) / steps, "z.4f")
            if math.isfinite(end)
            else f"any {kind}"
            for end, inward in zip(self.shaft_range, (math.ceil, math.floor), strict=True)
        )
        cause = _CAUSES.get(self.group.dyad, "it is at a toggle")
        return (
            f"the linkage locks at {driver.at(self.angle, 'z.3f')}, in {self.group}: "
            f"{cause}. The {driver.word} can only {verb} from {low} to {high}; ask for {kind}s "
            "between those, or change a length, a phase or the assembly"
        )
