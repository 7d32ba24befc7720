"""A study of how many blades to use, and where."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from batten.model.design import DesignBrief
from batten.model.sley import Sley
from batten.results import design_tables
from batten.results.comparison import AGREEMENT
from batten.results.layout import Layout
from batten.results.table import Result, Table


@dataclass(frozen=True, eq=False, kw_only=True)
class Study(Result):
    """The best layout of each number of blades, and which to build.

    Attributes:
        brief: what was asked, with the loom speed filled in.
        layouts: by number of blades; the paper's are ranked, the highest frequency first.
        present: the case's own layout, if it has blades.
        chosen: the fewest blades that meet the requirements, or else the layout that comes
            nearest. With no requirement, the highest frequency. With `options`, the lightest.
        options: where the brief lists other sections or blade sizes, the fewest blades that pass
            with each, or the nearest; from the lightest.
        speeds: the lowest and highest picks per minute that were judged.
        fem_hz: the chosen layout's first frequency by finite elements; None if interrupted.
        verdict: the recommendation or the reason for none, in sentences.
        notes: what else a reader should know, such as counts that do not fit.
    """

    case: Sley = field(repr=False)
    brief: DesignBrief = field(repr=False)
    layouts: Sequence[Layout]
    present: Layout | None
    chosen: Layout
    fem_hz: float | None
    verdict: Sequence[str]
    notes: Sequence[str]
    options: Sequence[Layout] = ()
    speeds: tuple[float, float] | None = None

    @property
    def meets(self) -> bool:
        """Whether the chosen layout meets every requirement."""
        return self.chosen.meets

    @property
    def recommended(self) -> Layout | None:
        """The chosen layout, if there are requirements and it meets them."""
        return self.chosen if self.brief.has_requirements and self.meets else None

    @property
    def confirmed(self) -> bool:
        """Whether finite elements agree with the chosen layout's frequency to 1e-4."""
        hz = self.chosen.fundamental_hz
        return self.fem_hz is not None and abs(self.fem_hz - hz) <= AGREEMENT * hz

    @property
    def gains_hz(self) -> list[float | None]:
        """What each added blade buys: the rise in `highest_hz` from the row before, per blade."""
        if not isinstance(self.brief.blades, tuple):
            return [None] * len(self.layouts)
        gains = (
            ((b.highest_hz or 0.0) - (a.highest_hz or 0.0)) / (b.blades - a.blades)
            for a, b in pairwise(self.layouts)
        )
        return [None, *gains]

    def tables(self) -> list[Table]:
        """The layouts, what limits them, the requirements and the verdict."""
        tables = [design_tables.layouts_table(self), design_tables.limits_table(self)]
        if self.brief.has_requirements:
            tables.append(design_tables.requirements_table(self))
        if self.options:
            tables.append(design_tables.options_table(self))
        if self.brief.has_requirements:
            tables.append(self.comparison_table())
        return [*tables, Table("Verdict", notes=[*self.verdict, *self._confirmation()])]

    def to_dict(self) -> dict[str, Any]:
        """`layouts`, `present`, `chosen` and the verdict."""
        gains = zip(self.layouts, self.gains_hz, strict=True)
        return {
            "family": self.brief.family,
            "phase": self.brief.phase,
            "layouts": [layout.to_dict() | {"gain_hz": gain} for layout, gain in gains],
            "present": self.present and self.present.to_dict(),
            "chosen": self.chosen.to_dict() | {"fem_hz": self.fem_hz, "confirmed": self.confirmed},
            "options": [layout.to_dict() for layout in self.options],
            "picks_per_minute": self.speeds and list(self.speeds),
            "recommended_blades": self.recommended and self.recommended.blades,
            "meets": self.meets,
            "verdict": list(self.verdict),
            "notes": list(self.notes),
        }

    def comparison_table(self) -> Table:
        """Each requirement and its limit, with the chosen layout beside the present one."""
        return design_tables.comparison_table(self)

    def _confirmation(self) -> list[str]:
        hz, sentences = self.chosen.fundamental_hz, []
        if self.fem_hz is not None:
            verb = "confirm" if self.confirmed else "do NOT confirm"
            sentences.append(
                f"Finite elements {verb} this layout: {self.fem_hz:#.7g} Hz against {hz:#.7g} Hz."
            )
        if solid := self.chosen.solid_hz:
            sentences.append(
                f"As a solid its first frequency is {solid:.4g} Hz ({solid / hz - 1:+.1%})."
            )
        return sentences
