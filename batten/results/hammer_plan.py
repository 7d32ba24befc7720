"""The plan of a hammer test."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from batten.model.arrays import Floats
from batten.model.quantities import HZ, PERCENT
from batten.model.sley import Sley
from batten.results.measured import Place
from batten.results.table import Column, Result, Table


class SetUp(NamedTuple):
    """One place of the sensor, and the strikes that go with it.

    Attributes:
        modes: the indices of those that it sees.
        x, shapes: those modes along the beam, in its direction: (modes, x).
    """

    sensor: Place
    strikes: tuple[Place, ...]
    modes: tuple[int, ...]
    x: Floats
    shapes: Floats


@dataclass(frozen=True, eq=False)
class HammerPlan(Result):
    """Where to test a sley, and what the test will tell.

    Attributes:
        hz, direction: of its lowest modes, as the case has them.
        rates: for each path, the share by which each frequency changes with a share of that figure.
            For a place or an offset, it is the change with 200 mm.
        factors: within which each figure will be known, if the case is about right; None if the
            test will not find it.
    """

    case: Sley = field(repr=False)
    hz: Floats
    direction: tuple[str, ...]
    rates: dict[str, Floats]
    factors: dict[str, float | None]
    set_ups: tuple[SetUp, ...] = field(repr=False)

    def tables(self) -> list[Table]:
        """The set-ups, the modes, and what will be known of each figure."""
        rows = [
            (
                *(chr(ord("A") + index), str(each.sensor)),
                ", ".join(f"{1e3 * place.point[0]:g}" for place in each.strikes),
                ", ".join(str(mode + 1) for mode in each.modes),
            )
            for index, each in enumerate(self.set_ups)
        ]
        top, step = (
            HZ._replace(digits=n)(hz) for n, hz in ((2, 1.5 * self.hz[-1]), (1, self.hz[0] / 200))
        )
        notes = [
            "Places are from the beam's left end. Strike in line with the sensor.",
            f"Measure up to {top}, with frequency lines no more than {step} apart.",
            "The same test gives the damping of each mode.",
        ]
        heads = "Set-up", "Sensor", "Strike at, mm", "Modes found"
        tables = [Table("Where to test", list(map(Column, heads)), rows, notes)]
        columns = [Column("Mode", "d"), Column("Hz", "#.4g"), Column("Moves")]
        columns += (
            Column(path.rpartition(".")[2] if self._is_plain else path, "+z.1%")
            for path in self.rates
        )
        changes = ((0.1 * rates).tolist() for rates in self.rates.values())
        cells = zip(
            range(1, len(self.hz) + 1), self.hz.tolist(), self.direction, *changes, strict=True
        )
        title = "The modes" + ", and their change if a figure rises by 10 %" * bool(self.rates)
        tables.append(Table(title, columns, list(cells)))
        if self.factors:
            tables.append(
                Table("What the test will tell", notes=[*map(_told, self.factors.items())])
            )
        return tables

    @property
    def _is_plain(self) -> bool:
        """Whether its paths differ in their last words."""
        return len(
            {path.rpartition(".")[2] for path in self.rates if not path[-1].isdigit()}
        ) == len(self.rates)

    def to_dict(self) -> dict[str, Any]:
        """Each place is text, as `identify` takes it. Modes count from 1."""
        set_ups = [
            {
                "sensor": str(each.sensor),
                "strikes": list(map(str, each.strikes)),
                "modes": [n + 1 for n in each.modes],
            }
            for each in self.set_ups
        ]
        return {
            "hz": self.hz.tolist(),
            "direction": list(self.direction),
            "rates": {path: rates.tolist() for path, rates in self.rates.items()},
            "factors": self.factors,
            "set_ups": set_ups,
        }


def _told(figure: tuple[str, float | None]) -> str:
    path, factor = figure
    if factor is None or factor > 2:
        return f"The test says little about {path}. Try more modes, or find it in another way."
    return f"The test will give {path} to about {PERCENT._replace(digits=1)(factor - 1)}."
