"""The `[design]` table, where it differs from what `DesignBrief` declares."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

from batten._case.sley import ANY_PATH, BladeTable, Ends, read_ranges
from batten._case.tables import CaseTable, Edits, Scope, read_value, read_whole, table_of
from batten._files.numbers import tidy
from batten.errors import InputError
from batten.model import checks, limits
from batten.model.attachments import Blade
from batten.model.design import DesignBrief
from batten.model.keys import Key, check_keys
from batten.model.quantities import LENGTH, POSITION


class _UnplacedBlade(BladeTable):
    hints = BladeTable.hints | dict.fromkeys(("x", "position"), "the search places it; remove this")
    spelt: Mapping[str, Any] = {n: own for n, own in BladeTable.spelt.items() if n != "position"}

    def declared(self, keys: dict[str, Key]) -> dict[str, Key]:
        return {name: key for name, key in keys.items() if name != "position"}

    def build(self, values: dict[str, Any], old: Blade | None) -> Any:
        return super().build(values | {"position": 0.0}, old)


class _BladeSize(_UnplacedBlade):
    """The keys in which another blade differs. A brief holds them as pairs."""

    def attributes(self, part: Any) -> dict[str, Any]:
        return dict(part)

    def idle(self, part: Any) -> Collection[str]:
        return self.keys.keys() - dict(part).keys()

    def build(self, values: dict[str, Any], old: Any) -> dict[str, Any]:
        return dict(old or ()) | values

    def given(self, part: Any, scope: Scope) -> dict[str, Any]:
        return dict(part)


@dataclass(frozen=True)
class _HoleRow:
    """A row of equally spaced holes.

    Attributes:
        first: the first hole's position, m.
        pitch: the distance between holes, m.
        last: where the row ends, m.
    """

    first: Annotated[float, Key(POSITION)]
    pitch: Annotated[float, Key(LENGTH, checks.positive)]
    last: Annotated[float, Key(POSITION)]

    def positions(self) -> list[float]:
        """Every hole from the first, up to the last."""
        check_keys(self)
        if not 0 <= (pitches := (self.last - self.first) / self.pitch) < limits.ATTACHMENTS:
            raise InputError(
                f"the row must have from 1 to {limits.ATTACHMENTS:,} holes; put its last beyond "
                "its first, and check the unit of its pitch"
            )
        # Rounded to a picometre, so that 3 × 0.1 m is saved and shown as 0.3 m.
        return [round(self.first + n * self.pitch, 12) for n in range(int(pitches + 1e-9) + 1)]


@dataclass(frozen=True)
class _Steps(Ends):
    """The values that the study may choose.

    Attributes:
        high: the greatest value.
        step: the step between values, counted from `from`. By default any value.
    """

    step: Annotated[float | None, Key(takes="value")] = None


@dataclass(frozen=True)
class _Vary:
    """The parameters that the study is free to choose.

    Attributes:
        path: a parameter's path, with a range, an amount either way ("30 %") or a list of
            choices.
    """

    path: Annotated[_Steps | str | list[Any] | None, Key(name=ANY_PATH)] = None


class _DesignTable(CaseTable, kind=DesignBrief):
    spelt: Mapping[str, Any] = {
        "blades": {"form": int | str | Sequence[int]},
        "bearings": {"form": int | str | Sequence[int]},
        "keep_out": {"form": Sequence[tuple[float, float] | float], "takes": "list of pairs in m"},
        "holes": {"form": Sequence[float] | _HoleRow},
        "vary": {"form": _Vary},
    }

    def declared(self, keys: dict[str, Key]) -> dict[str, Key]:
        sizes: Any = Sequence
        return keys | {
            "blades": replace(keys["blades"], form=str),
            "bearings": replace(keys["bearings"], form=str),
            "blade": replace(keys["blade"], form=_UnplacedBlade(Blade)),
            "blade_sizes": replace(keys["blade_sizes"], form=sizes[_BladeSize(Blade)]),
        }

    def read_blades(self, given: object, *_: object) -> object:
        """Numbers, in quotes or not, become whole ones; the brief reads a range or a name."""
        if isinstance(given, list):
            return list(map(read_whole, given))
        return tidy(given) if isinstance(given, str) else read_whole(given)

    read_bearings = read_blades

    def read_vary(self, given: Any, scope: Scope, old: Any) -> Any:
        return read_ranges(given, old)

    def read_keep_out(self, given: Any, scope: Scope, old: Any) -> Any:
        """One zone may stand without the outer brackets."""
        bare = isinstance(given, list) and given and not any(isinstance(v, list) for v in given)
        key = self.keys["keep_out"]
        return read_value(key.form, key, [given] if bare else given, scope, old)

    def read_holes(self, given: Any, scope: Scope, old: Any) -> Any:
        if isinstance(given, dict) and not isinstance(given, Edits):
            return table_of(_HoleRow).read(given, scope).positions()
        return read_value(self.keys["holes"].form, self.keys["holes"], given, scope, old)
