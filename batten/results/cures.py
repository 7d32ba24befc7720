"""Changes to a sley that may crack, and how long each makes it last."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from batten.model.inertia import moving_parts
from batten.model.quantities import HOURS, KG
from batten.model.sley import Sley
from batten.results.life import RATIO, Life
from batten.results.table import Cell, Column, Result, Table


def is_curable(case: Sley, life: Life) -> bool:
    """Whether it may crack, and has a whole drawing that a cure could change."""
    return life.may_crack and bool(life.hot_spots) and all(blade.drawn for blade in case.blades)


@dataclass(frozen=True, eq=False)
class Cure:
    """A change that was solved in full, with the blades where they were.

    Attributes:
        changes: each path with its value, as `batten.changed` and ``--set`` take them.
        case: the changed sley.
        life: at the worst of the loom's speeds.
        moving_mass: kg.
    """

    name: str
    changes: Mapping[str, str]
    case: Sley = field(repr=False)
    life: Life = field(repr=False)
    moving_mass: float
    fundamental_hz: float

    @property
    def options(self) -> str:
        """Its changes, for the command line."""
        return " ".join(f'--set "{path}={value}"' for path, value in self.changes.items())

    def row(self) -> list[Cell]:
        """Of the table of `Cures`."""
        life, spot, weakest = self.life, self.life.hot_spot, self.life.weakest
        return [
            self.name[0].upper() + self.name[1:],
            spot.range / 1e6 if spot else None,
            weakest.part if weakest else None,
            life.hours and life.stress_ratio(),
            life.hours and HOURS.number(life.hours, life.required),
            *(self.moving_mass, self.fundamental_hz),
        ]

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready data."""
        life = self.life.to_dict()
        return {
            "name": self.name,
            "values": dict(self.changes),
            **{key: life[key] for key in ("life_hours", "lasts", "stress_ratio", "hot_spot")},
            "moving_mass_kg": self.moving_mass,
            "fundamental_hz": self.fundamental_hz,
        }


@dataclass(frozen=True, eq=False, repr=False)
class Cures(Result):
    """A sley as it is, and with each change that was tried.

    Attributes:
        notes: the changes that could not be tried, each with the reason.
        outcome: what the best does to a study's requirements, in sentences.
        is_of_the_case: whether the changes apply to the case, and not to a study's new layout.
    """

    present: Cure
    tried: tuple[Cure, ...]
    notes: tuple[str, ...] = ()
    outcome: str = ""
    is_of_the_case: bool = True

    @property
    def best(self) -> Cure | None:
        """The lightest that lasts."""
        lasting = (cure for cure in self.tried if cure.life.lasts)
        return min(lasting, key=lambda cure: cure.moving_mass, default=None)

    def sentences(self) -> list[str]:
        """The cure, or how near any came."""
        if best := self.best:
            hours = HOURS(best.life.hours or 0.0, best.life.required)
            check = self.outcome or "The stiffness changes too, so check the other requirements."
            where = "" if self.is_of_the_case else " save the layout with batten design -o. Then"
            return [
                f"The lightest cure that was found is {best.name}.",
                f"This cure adds {self._added(best)}. The life is then {hours}. Its sizes are not "
                f"optimised, so smaller ones may last too. {check}",
                f"To try it,{where} add {best.options}",
            ]
        if not (known := [cure for cure in self.tried if cure.life.hours]):
            return []
        nearest = min(known, key=lambda cure: cure.life.stress_ratio())
        return [
            f"No cure that was tried lasts {nearest.life.span}. The best is {nearest.name}. "
            f"Its stress range is {RATIO(nearest.life.stress_ratio(), 1.0)} times the allowed "
            f"range, and it adds {self._added(nearest)}. Try more blades, a lighter beam, a lower "
            "speed or a gentler cam."
        ]

    def _added(self, cure: Cure) -> str:
        old, new = (moving_parts(each.case).inertia for each in (self.present, cure))
        mass = KG(cure.moving_mass - self.present.moving_mass)
        return f"{mass} ({new / old - 1:+.0%} in inertia)" if old and new else mass

    def tables(self) -> list[Table]:
        """A row for each."""
        columns = (
            *(Column("Change"), Column("Hot-spot range, MPa", ",.0f"), Column("Weakest part")),
            *(Column("Stress over allowed", ".2f"), Column("Life, h", "s")),
            *(Column("Mass, kg", ".1f"), Column("First mode, Hz", ".1f")),
        )
        rows = [cure.row() for cure in (self.present, *self.tried)]
        note = (
            "Each row is at its worst speed. Stress over allowed is the weakest part's stress "
            f"range, divided by the range allowed for {self.present.life.span}."
        )
        return [Table("Cures", columns, rows, [note, *self.notes])]

    def to_dict(self) -> dict[str, Any]:
        """`present`, `tried` and `best`."""
        return {
            "present": self.present.to_dict(),
            "tried": [cure.to_dict() for cure in self.tried],
            "best": self.best and self.best.to_dict(),
            "verdict": self.sentences(),
            "notes": list(self.notes),
        }
