"""How a layout does when the case's guesses are wrong, and which of them matter."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from batten.model.arrays import Floats
from batten.model.requirements import CRITERIA, RUNNING
from batten.results.requirement import Requirement
from batten.results.table import Cell, Column, Result, Table, sentence

TOGETHER = "No single guess makes the sley fail, but several together do."


class Band(NamedTuple):
    """The share of one limit that is used at some speeds, in picks per minute.

    Attributes:
        given: with the case's own figures.
        least, most: over the ranges, as estimated from the cases that were tried.
    """

    speeds: Floats
    given: Floats
    least: Floats
    most: Floats


@dataclass(frozen=True, kw_only=True)
class Guess:
    """What one range does alone, with every other figure as the case gives it.

    Attributes:
        name: its path, or words for one that Batten supplies.
        extent: its range in words.
        used: for each limit by key, the least and the greatest share of it that is used.
        break_even: the values, in SI, below and above which a layout that passes would fail. Either
            is None if none was found. Of several figures it is the first one's, and of the blades'
            places it is the error.
        passes_while: that in words, such as "above 650 kN·m/rad"; empty if there is none.
    """

    name: str
    extent: str
    used: Mapping[str, tuple[float, float]]
    break_even: tuple[float | None, float | None] = (None, None)
    passes_while: str = ""

    @property
    def breaks(self) -> bool:
        """Whether some limit is missed within its range."""
        return any(most > 1 for _, most in self.used.values())

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready data."""
        return {
            "name": self.name,
            "range": self.extent,
            "utilisation": {key: list(ends) for key, ends in self.used.items()},
            "break_even": dict(zip(("from", "to"), self.break_even, strict=True)),
            "passes_while": self.passes_while or None,
        }


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WorstCase(Result):
    """Each figure of a layout at its own worst, over all the ranges together and over the speeds.

    Attributes:
        ranges: the extent of each in words, by name.
        is_required: whether the layout fails if this does. It is so with an `[uncertain]` table.
        requirements: those of the brief; none if they could not be judged.
        given: the same, as the case gives its figures.
        fundamental_hz: the lowest first frequency.
        life: against five years, if the layout lasts though no life is required.
        values: for each limit by key, the figures that make it worst, as `changed` takes them.
        settings: the same as `--set` takes them.
        confirmed: whether the search was thorough, and the full solvers gave the figures. If not,
            they are an estimate by the search's model, and the truth may be worse.
        guesses: from the one that matters most. Only the chosen layout has them.
        bands: for each limit that depends on speed.
        doubts: what could not be judged.
    """

    ranges: Mapping[str, str]
    is_required: bool
    requirements: tuple[Requirement, ...] = ()
    given: tuple[Requirement, ...] = ()
    fundamental_hz: float | None = None
    life: Requirement | None = None
    values: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    settings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    confirmed: bool = False
    guesses: tuple[Guess, ...] = ()
    bands: Mapping[str, Band] = field(default_factory=dict)
    doubts: tuple[str, ...] = ()

    @property
    def holds(self) -> bool | None:
        """Whether every requirement is met; None if there are none."""
        return all(r.met for r in self.requirements) if self.requirements else None

    @property
    def tightest(self) -> Requirement | None:
        """The one with least in reserve. A condition that is met comes last."""
        return min(
            self.requirements, key=lambda r: (r.met and r.is_condition, r.reserve), default=None
        )

    @property
    def reserve(self) -> float | None:
        """The least, as a layout has it."""
        return min((r.reserve for r in self.requirements), default=None)

    @property
    def ranked_on(self) -> list[Requirement]:
        """Those of `given` that the guesses have an effect on."""
        return [r for r in self.given if any(r.key in guess.used for guess in self.guesses)]

    @property
    def may_crack(self) -> bool:
        """Whether its `life` falls short."""
        return bool(self.life and not self.life.met)

    def requirement(self, key: str) -> Requirement | None:
        """That of a key of the brief."""
        return next((r for r in self.requirements if r.key == key), None)

    def sentences(self) -> list[str]:
        """On a layout that passes as the case is given: whether that holds, and what to measure."""
        if not (tightest := self.tightest):
            return [f"Whether the pass holds is not known: {doubt}." for doubt in self.doubts[:1]]
        ranges = (
            "the ranges of [uncertain]" if self.is_required else "the usual ranges of the guesses"
        )
        if self.holds:
            worst = _figure_of(tightest)
            found = [f"Over {ranges}, the pass holds. At worst, {worst}."]
            if self.life and self.may_crack:
                found.append(f"But the sley may then crack: {self.life.shortfall}.")
            return found
        if self.is_required:
            return ["The sley passes as given, but the pass does not hold.", *self._advice]
        *others, last = (_figure_of(r) for r in self.requirements if not r.met)
        worst = f"{', '.join(others)}{' and ' * bool(others)}{last}"
        return [f"Over {ranges}, the pass does not hold. At worst, {worst}.", *self._advice]

    def tables(self) -> list[Table]:
        """The worst of each limit, and what each guess does to it."""
        return [self._worst_table(), *([self._guesses_table()] if self.guesses else [])]

    def to_dict(self) -> dict[str, Any]:
        """With a layout's own keys."""
        worst = {r.key: r for r in (*self.requirements, *filter(None, [self.life]))}
        figures = {key: r.value for key, r in worst.items()}
        return {
            "fundamental_hz": self.fundamental_hz,
            "margin": figures.get("margin"),
            **{criterion.json_key: figures.get(key) for key, criterion in RUNNING.items()},
            "reserve": self.reserve,
            "holds": self.holds,
            "may_crack": self.may_crack,
            "required": self.is_required,
            "confirmed": self.confirmed,
            "ranges": dict(self.ranges),
            "requirements": [
                r.to_dict()
                | {"values": dict(self.values.get(key, {})), "set": [*self.settings.get(key, ())]}
                for key, r in worst.items()
            ],
            "guesses": [guess.to_dict() for guess in self.guesses],
            "doubts": list(self.doubts),
        }

    @property
    def _advice(self) -> list[str]:
        if not self.guesses:
            return []
        first = self.guesses[0]
        if not first.breaks:
            return [f"{TOGETHER} Measure {first.name} first."]
        limit = f"If the other guesses are right, the sley passes while it is {first.passes_while}."
        return [f"Measure {first.name} first.", *[limit] * bool(first.passes_while)]

    def _worst_table(self) -> Table:
        rows: list[list[Cell]] = []
        given, cases = {r.key: r for r in self.given}, dict[tuple[str, ...], int]()
        for worst in (*self.requirements, *filter(None, [self.life])):
            if worst.key == "above_loom_speed" and worst.met and len(self.requirements) > 1:
                continue
            settings = self.settings.get(worst.key, ())
            number = cases.setdefault(settings, len(cases) + 1) if settings else None
            limit = f"at {CRITERIA[worst.key].direction} {worst.text(worst.limit)}"
            label = worst.label + ", not required" * (worst is self.life)
            rows.append([label, limit, given[worst.key].outcome, worst.outcome, number])
        names = "Requirement", "Limit", "As given", "At worst"
        notes = [f"Range of {name}: {extent}." for name, extent in self.ranges.items()]
        notes += map(sentence, self.doubts)
        notes += (
            f"Case {number}: "
            + " ".join(f"--set '{each}'" if '"' in each else f'--set "{each}"' for each in settings)
            for settings, number in cases.items()
        )
        title = "Worst case over the ranges" + ", estimated" * (not self.confirmed)
        return Table(title, [*map(Column, names), Column("Case", "d")], rows, notes)

    def _guesses_table(self) -> Table:
        limits = self.ranked_on
        columns = [Column("Guess"), *(Column(_heading(r), "s") for r in limits)]
        rows: list[list[Cell]] = [
            ["(as given)", *(_figure(r, r.utilisation) for r in limits), None]
        ]
        for guess in self.guesses:
            worst = (_figure(r, guess.used[r.key][1]) for r in limits)
            rows.append([guess.name.removeprefix("the "), *worst, guess.passes_while or None])
        note = "Each row varies one guess alone, and estimates its worst effect."
        return Table("What to measure", [*columns, Column("Alone, it passes if")], rows, [note])


def _figure_of(worst: Requirement) -> str:
    if worst.value is None or worst.void or (worst.key == "margin" and not worst.met):
        return worst.shortfall
    return f"{CRITERIA[worst.key].subject} is {worst.text(worst.value)}"


def _heading(wanted: Requirement) -> str:
    criterion = CRITERIA[wanted.key]
    if criterion.ratio:
        return "Stress over allowed"
    name = criterion.short or ("Margin" if wanted.key == "margin" else "First mode")
    return f"{name}, {criterion.quantity.shown.symbol}".removesuffix(", ")


def _figure(wanted: Requirement, used: float) -> str | None:
    if not math.isfinite(used):
        return None
    unit = CRITERIA[wanted.key].quantity.shown
    return f"{used:.2f}" if wanted.ratio is not None else f"{unit.factor * wanted.at(used):.4g}"
