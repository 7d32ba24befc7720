"""The base of every table of a case file, and the types of its values.

    class Fell(Schema):
        arm: Length = 0.0

    fell = validate(Fell, table, path, "fell")

Values come out in SI. Any other quantity is ``Annotated[float, measured(Quantity(...))]``.
"""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from batten._files import units
from batten._files.document import fold, fold_keys
from batten._files.faults import FileError, as_path, at, keyless, warn_of_slips
from batten._files.numbers import split_number
from batten._files.opened import opening
from batten.errors import InputError
from batten.model import checks

_Part = TypeVar("_Part")


class Schema(BaseModel):
    """A table whose keys may be in any letter case, and must all be known.

    `aliases` maps other spellings to keys. A list of tables may be given as one table.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    aliases: ClassVar[dict[str, str]] = {}

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        table = fold_keys(given, cls.aliases)
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        for key, value in table.items():
            if key not in fields:
                raise InputError(f"unknown key; {cls.advice(key, list(fields))}", (key[:60],))
            if isinstance(value, dict) and get_origin(fields[key].annotation) is list:
                table[key] = [value]
        return table

    @classmethod
    def advice(cls, key: str, known: list[str]) -> str:
        """What to write in place of an unknown key."""
        return checks.suggestion(key, known)

    def given(self) -> dict[str, Any]:
        """The keys that the file gives, with their values."""
        return {key: value for key, value in self if key in self.model_fields_set}

    def build(self, kind: Callable[..., _Part], *where: str | int, **read: Any) -> _Part:
        """The model's part for the table at `where`. `read` replaces the values of some keys."""
        with at(*where):
            return kind(**(self.given() | read))


def measured(quantity: units.Quantity, *, rigid: bool = False) -> BeforeValidator:
    """Reads a quantity into SI; if `rigid`, also the word "rigid", as infinity."""

    def read(value: object) -> float:
        if rigid and isinstance(value, str) and fold(value) == "rigid":
            return math.inf
        try:
            return units.to_si(value, quantity)
        except InputError as error:
            if rigid and not any(map(str.isdigit, str(value))):
                raise InputError(f'{error.problem}, or write "rigid"') from None
            raise

    return BeforeValidator(read)


def keyword(*options: str) -> BeforeValidator:
    """Reads one of `options`, in any letter case, with hyphens, underscores or spaces."""

    def read(value: object) -> str:
        with keyless():
            return checks.choice("", value, options)

    return BeforeValidator(read)


def read_whole(value: object) -> int:
    """A whole number, which may be in quotes or end in ``.0``."""
    number = units.to_si(value, units.NUMBER)
    if not number.is_integer():
        raise InputError(f"{number:g} is not a whole number; give one")
    return int(number)


def _angle(value: object, info: ValidationInfo) -> float:
    angle = units.to_si(value, units.ANGLE)
    bare = not isinstance(value, str) or not split_number(value)[1]
    if bare and abs(angle) > math.tau + 1e-3 and info.context:
        doubt = f'the bare angle {angle:g} is in radians; for degrees write "{angle:g} deg"'
        warn_of_slips([((str(info.field_name),), doubt)], info.context["path"])
    return angle


def _flag(value: object) -> bool:
    word = fold(str(value))
    if word not in ("true", "false", "yes", "no", "1", "0"):
        raise InputError(f"{value!r:.60} is neither true nor false; write one of them")
    return word in ("true", "yes", "1")


def _text(value: object) -> str:
    if isinstance(value, dict | list):
        raise InputError("this is not text; write it in quotes")
    return str(value)


def _beside_case(value: object, info: ValidationInfo) -> Path:
    path = as_path(value.strip().replace("\\", "/") if isinstance(value, str) else value)
    return opening(Path(info.context["path"]).parent / path if info.context else path)


Number = Annotated[float, measured(units.NUMBER)]
Whole = Annotated[int, BeforeValidator(read_whole)]
Flag = Annotated[bool, BeforeValidator(_flag)]
Text = Annotated[str, BeforeValidator(_text)]
CasePath = Annotated[Path, BeforeValidator(_beside_case)]
"""A file that the case names, relative to the case's folder."""
Length = Annotated[float, measured(units.LENGTH)]
Time = Annotated[float, measured(units.TIME)]
Angle = Annotated[float, measured(units.ANGLE)]
Direction = Annotated[float, BeforeValidator(_angle)]
"""An angle of any size, so that only a warning can tell of degrees left bare."""
AngularSpeed = Annotated[float, measured(units.ANGULAR_SPEED)]
"""rad/s."""
PicksPerMinute = Annotated[float, measured(units.LOOM_SPEED)]
Frequency = Annotated[float, measured(units.FREQUENCY)]
"""Hz."""
Force = Annotated[float, measured(units.FORCE)]
Stress = Annotated[float, measured(units.STRESS)]
Kilograms = Annotated[float, measured(units.MASS)]
MassPerLength = Annotated[float, measured(units.MASS_PER_LENGTH)]
Inertia = Annotated[float, measured(units.INERTIA)]
Stiffness = Annotated[float, measured(units.FORCE_PER_LENGTH, rigid=True)]
AngularStiffness = Annotated[float, measured(units.ANGULAR_STIFFNESS, rigid=True)]

_Schema = TypeVar("_Schema", bound=Schema)

_PROBLEMS = {
    "missing": "missing; add this key",
    "model_type": "this must be one table; write it under a [heading] or as {key = value}",
    "dict_type": "this must be one table; write it under a [heading] or as {key = value}",
    "list_type": "this must be a list; write it as [a, b], or as tables under a [[heading]]",
    "tuple_type": "this must be a list; write it as [a, b]",
    "string_type": "this must be text; write it in quotes",
}


def validate(schema: type[_Schema], table: object, path: Path, *where: str | int) -> _Schema:
    """Read `table`, found at `where` in the file `path`, or raise the error of its first fault."""
    try:
        return schema.model_validate(table, context={"path": path})
    except ValidationError as error:
        raise _explain(error.errors(include_url=False)[0], path, where) from None


def _explain(fault: Mapping[str, Any], path: Path, where: tuple[str | int, ...]) -> InputError:
    where = (*where, *fault["loc"])
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, FileError):
        return cause
    if isinstance(cause, InputError):
        # A check in a field's validator names the key that pydantic has named already.
        inner = () if cause.where == where[-1:] else cause.where
        return FileError(path, cause.problem, (*where, *inner))
    message = str(cause or fault["msg"]).replace("Input should", "the value must")
    if fault["type"] == "missing" and isinstance(where[-1], int):
        return FileError(path, "the list is too short; add this item", where)
    return FileError(path, _PROBLEMS.get(fault["type"], message[:1].lower() + message[1:]), where)
