"""A frequency equation in symbols."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.table import Column, Result, Table

Expression = Any
"""Of SymPy."""


@dataclass(frozen=True, eq=False)
class FrequencyEquation(Result):
    """det(matrix) = 0. Spans and joints are numbered from 1, from the left.

    Attributes:
        p: the symbol of the circular frequency, rad/s.
        matrix: a sparse SymPy matrix, in the short names of `definitions`.
        unknowns: of each column. They are the paper's, unless a span is massless or under the
            fell; then they are the derivatives of the shape at each span's left end.
        conditions: what each row states.
        definitions: the wave numbers, and the Krylov functions of each span.
        values: the case's data, SI.
        closed_form: for a single span, the determinant multiplied out; else None.
    """

    case: Sley = field(repr=False)
    family: Family
    phase: Phase
    p: Expression = field(repr=False)
    matrix: Expression = field(repr=False)
    unknowns: tuple[str, ...]
    conditions: tuple[str, ...] = field(repr=False)
    definitions: Mapping[Expression, Expression] = field(repr=False)
    values: Mapping[Expression, float] = field(repr=False)
    closed_form: Expression | None
    _units: Mapping[Expression, str] = field(repr=False)
    _latex: Callable[["FrequencyEquation"], str] = field(repr=False)
    _python: Callable[[Sequence["FrequencyEquation"]], str] = field(repr=False)

    @property
    def expanded(self) -> Expression:
        """The matrix in p and the symbols of `values` alone."""
        return self.matrix.xreplace(self.definitions).xreplace(self.definitions)

    @cached_property
    def latex(self) -> str:
        """The system as text for a document that loads amsmath."""
        return self._latex(self)

    @cached_property
    def python(self) -> str:
        """A runnable file that needs only mpmath. Its function is named after the family."""
        return self._python([self])

    def tables(self) -> list[Table]:
        """The rows, and the symbols that they use."""
        rows = [(n + 1, text, self._text(n)) for n, text in enumerate(self.conditions)]
        notes = [f"The determinant in {', '.join(self.unknowns)} is zero at p, rad/s."]
        if self.closed_form is not None:
            notes.append(f"That is, {self.closed_form} = 0")
        notes += [f"{symbol} = {value}" for symbol, value in self._wave_numbers.items()]
        if len(self.definitions) > len(self._wave_numbers):
            notes.append("S_j, U_j = (cosh ± cos)/2 and T_j, V_j = (sinh ± sin)/2, of k_j*l_j")
        data = [(str(symbol), value, self._units[symbol]) for symbol, value in self.values.items()]
        title = f"{self.family.capitalize()} frequency equation, {self.phase} phase"
        return [
            Table(title, [Column("Row", "d"), Column("Condition"), Column("Zero")], rows, notes),
            Table("Data", [Column("Symbol"), Column("Value", ".7g"), Column("Unit")], data),
        ]

    def to_dict(self) -> dict[str, Any]:
        """The rows as text that SymPy reads, with the LaTeX and the Python."""
        rows = [
            {"condition": text, "terms": {self.unknowns[j]: str(v) for j, v in terms.items()}}
            for text, terms in zip(self.conditions, self._rows, strict=True)
        ]
        data = {
            "phase": self.phase,
            "unknowns": list(self.unknowns),
            "rows": rows,
            "definitions": {str(symbol): str(value) for symbol, value in self.definitions.items()},
            "values": {str(symbol): value for symbol, value in self.values.items()},
            "closed_form": None if self.closed_form is None else str(self.closed_form),
            "latex": self.latex,
            "python": self.python,
        }
        return {self.family: data}

    @cached_property
    def _rows(self) -> list[dict[int, Expression]]:
        """The entries that are not zero, by column."""
        rows: list[dict[int, Expression]] = [{} for _ in self.unknowns]
        for (i, j), entry in sorted(self.matrix.todok().items()):
            rows[i][j] = entry
        return rows

    @property
    def _wave_numbers(self) -> dict[Expression, Expression]:
        return {k: value for k, value in self.definitions.items() if k.name[0] in "kq"}

    def _text(self, row: int) -> str:
        terms = []
        for column, entry in self._rows[row].items():
            factor = f"({entry})" if entry.is_Add else str(entry)
            terms.append({"1": "", "-1": "-"}.get(factor, factor + "*") + self.unknowns[column])
        return " + ".join(terms).replace("+ -", "- ")


def python_file(equations: Sequence[FrequencyEquation]) -> str:
    """One runnable file, with a function for each equation."""
    return equations[0]._python(equations)
