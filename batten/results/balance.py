"""The counterweights that balance a sley, and what they cost."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from batten.model.shaft import Counterweight, bar_of
from batten.model.sley import Sley
from batten.results.table import Column, Result, Table

_ROWS = (
    *("Unbalance, kg·m", "Moving mass, kg", "Inertia about the shaft, kg·m²"),
    *("First frequency, Hz", "Peak shaking force, N", "Peak drive torque, N·m"),
)
_FORMATS = ".3f", ",.1f", ".3f", ",.1f", ",.0f", ",.0f"


class BalanceFigures(NamedTuple):
    """Of a sley with its shaft.

    Attributes:
        unbalance: its mass times the distance of its centre from the shaft's axis, kg·m.
        mass, inertia: kg, and kg·m² about that axis.
        first_hz: lengthwise sway apart, unless `[design]` counts it.
        shaking_force, drive_torque: the peaks that its inertia causes, were it rigid, N and N·m.
            None without a drive.
    """

    unbalance: float
    mass: float
    inertia: float
    first_hz: float
    shaking_force: float | None
    drive_torque: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Balance(Result):
    """A sley as it is, and with counterweights that cancel its unbalance.

    Attributes:
        case: the balanced sley.
        added: the new counterweights; none if it is balanced already.
        radius: from the shaft's axis to their centres, m.
        changes: the path and the value that give `case`, as `batten.changed` takes them.
        options: the same, for the command line.
        couple: the shaking couple that is left, as unbalance times its distance along the shaft
            from the middle of the beam, kg·m².
        picks_per_minute: the speed of the forces; None without a drive.
        notes: what else a builder must know.
    """

    case: Sley
    added: tuple[Counterweight, ...]
    radius: float
    before: BalanceFigures
    after: BalanceFigures
    couple: float
    picks_per_minute: float | None
    changes: Mapping[str, Any] = field(default_factory=dict)
    options: str = ""
    notes: tuple[str, ...] = ()

    def tables(self) -> list[Table]:
        """The figures before and after, and then the counterweights."""
        rows = [
            (name, format(old, form), format(new, form), f"{new / old - 1:+z.0%}" if old else None)
            for name, form, old, new in zip(_ROWS, _FORMATS, self.before, self.after, strict=True)
            if old is not None and new is not None
        ]
        columns = [Column("Figure"), *(Column(c, "s") for c in ("As it is", "Balanced", "Change"))]
        notes = [
            "The force and the torque are from the inertia of a rigid sley, at "
            f"{self.picks_per_minute or 0:g} picks/min. Vibration adds to both. No "
            "counterweight cancels that vibration."
        ] * bool(self.picks_per_minute)
        if not self.added:
            return [Table("Balance", columns[:2], [row[:2] for row in rows], [*notes, *self.notes])]
        weights = [
            (w.position, w.mass, *(1e3 * size for size in (w.below, w.behind, *bar_of(w))))
            for w in self.added
        ]
        sizes = (Column(f"{c}, mm", "z,.0f") for c in ("Below", "Behind", "Diameter", "Length"))
        return [
            Table("Balance", columns, rows, [*notes, self._cost()]),
            Table(
                "Counterweights that would balance the sley",
                (Column("x, m", ".4f"), Column("Mass, kg", ",.2f"), *sizes),
                weights,
                [*self.notes, f"To try them, add {self.options}"],
            ),
        ]

    def to_dict(self) -> dict[str, Any]:
        """Its attributes but `case`. Each of `added` has the `diameter` and `length` of its bar."""
        return {
            **{key: getattr(self, key) for key in ("radius", "couple", "picks_per_minute")},
            "added": [
                asdict(weight) | dict(zip(("diameter", "length"), bar_of(weight), strict=True))
                for weight in self.added
            ],
            **{key: getattr(self, key)._asdict() for key in ("before", "after")},
            "changes": dict(self.changes),
            "options": self.options,
            "notes": list(self.notes),
        }

    def _cost(self) -> str:
        old, new = self.before, self.after
        more, lower = new.inertia / old.inertia - 1, 1 - new.first_hz / old.first_hz
        torque, hz = ("under 1%" if abs(x) < 0.01 else f"{abs(x):.0%}" for x in (more, lower))
        return (
            f"The balanced sley needs {torque} {'more' if more > 0 else 'less'} torque to swing. "
            f"Its first frequency {'falls' if lower > 0 else 'rises'} by {hz}. "
            "The torque still rocks the loom's frame, and each bearing still has a load. "
            "Check the drive, the reed's deviation and the life again before you build."
        )
