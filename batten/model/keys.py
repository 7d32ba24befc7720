"""The keys of a case file. Each is declared once, on the field of the model that holds it.

    @dataclass(frozen=True)
    class Reed:
        '''The reed.

        Attributes:
            height: the height over which its mass is spread evenly, m.
        '''

        height: Annotated[float, Key(LENGTH, checks.non_negative, usual=(0, 3))] = 0.0

        def __post_init__(self) -> None:
            check_keys(self)

The reader, the writer, paths, sensitivities, the report and the warnings all follow from that.
A flag, a word from a `Literal`, text and a part need no `Key`: their type says enough.

So do the JSON Schema and docs/keys.md, which show the docstring's first paragraph and each key's
line. They leave out a unit that ends a sentence and all from "In Python" on, and they take a last
sentence "By default …" as the default.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, MISSING, dataclass, fields, is_dataclass, replace
from functools import cache, partial
from inspect import cleandoc
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from batten.errors import InputError, refuse
from batten.model import checks
from batten.model.quantities import Quantity

Check = Callable[[str, Any], Any]
"""Takes a key's name and its value, and returns the value to keep or raises `InputError`."""
Known = Mapping[str, Any]
"""The attributes of a part, and then those of the parts that hold it."""
Role = Literal["bends", "twists", "mixed", "timoshenko", "spatial"]


@dataclass(frozen=True, repr=False)
class Key:
    """One key.

    Attributes:
        quantity: of its number, or of each in a list; or the function that tells it from the
            keys around it.
        check: by default that of its type, and any finite number for a float.
        label: in a report; by default its name in words.
        usual: the least and greatest size that is not likely a slip.
        acts: what the model must do for the key to have an effect.
        each: the list of places, if it may have a value for each of them in place of one for all.
        name, aliases: in a file; by default the attribute's name, and no other.
        takes: its units, or what else it takes, where its type and quantity do not say that.
        attribute, form, default, meaning: its field's name, type, default and line in the
            docstring. `keys_of` fills them in.
    """

    quantity: Quantity | Callable[[Known], Quantity] | None = None
    check: Check | None = None
    _: KW_ONLY
    label: str = ""
    usual: tuple[float, float] | None = None
    acts: Role | None = None
    each: str = ""
    name: str = ""
    aliases: tuple[str, ...] = ()
    takes: str = ""
    attribute: str = ""
    form: Any = None
    default: Any = None
    meaning: str = ""

    def __repr__(self) -> str:
        return f"Key({self.quantity.unit if isinstance(self.quantity, Quantity) else ''})"

    @property
    def required(self) -> bool:
        """Whether a table must give it."""
        return self.default is MISSING

    def quantity_in(self, known: Known) -> Quantity | None:
        """Its quantity, given the keys around it."""
        return self.quantity(known) if callable(self.quantity) else self.quantity


@cache
def keys_of(kind: type) -> dict[str, Key]:
    """The keys of a dataclass, by their names in a file. What a user's subclass adds is none."""
    own = next((base for base in kind.__mro__ if base.__module__.startswith("batten.")), kind)
    keys, meanings = {}, _meanings(own)
    declared = fields(own) if is_dataclass(own) else ()
    for field in (each for each in declared if not each.name.startswith("_")):
        annotated = get_origin(field.type) is Annotated
        form, key = get_args(field.type) if annotated else (field.type, Key())
        name = key.name or field.name
        keys[name] = replace(
            key,
            check=key.check or _check_of(form),
            label=key.label or name.replace("_", " ").capitalize(),
            name=name,
            attribute=field.name,
            form=form,
            default=field.default if field.default_factory is MISSING else field.default_factory(),
            meaning=meanings.get(field.name, ""),
        )
    return keys


def _meanings(kind: type) -> dict[str, str]:
    """By attribute, from the docstrings of a class and its bases."""
    listed = (cleandoc(base.__doc__ or "").partition("Attributes:")[2] for base in kind.__mro__)
    lines = re.findall(r"\n {4}(\w+): (.*(?:\n {8}.*)*)", "".join(listed))
    return {name: " ".join(text.split()) for name, text in reversed(lines)}


def check_keys(part: Any) -> None:
    """Check and store each field of a frozen dataclass, from its ``__post_init__``."""
    values, faults = vars(part), []
    for attribute, check, default in _checks_of(type(part)):  # type: ignore[arg-type]
        if (value := values[attribute]) is not default:
            try:
                values[attribute] = check(attribute, value)
            except InputError as error:
                faults.append(error)
    if faults:
        refuse(faults)


def forms_of(form: Any) -> tuple[Any, ...]:
    """The types that a union allows, None aside; or else the type itself."""
    union = get_args(form) if get_origin(form) in (Union, UnionType) else (form,)
    return tuple(each for each in union if each is not NoneType)


@cache
def _checks_of(kind: type) -> list[tuple[str, Check, Any]]:
    return [(key.attribute, key.check, key.default) for key in keys_of(kind).values() if key.check]


def _check_of(form: Any) -> Check | None:
    first, *others = forms_of(form)
    if others:
        return None
    if get_origin(first) is Literal:
        return partial(checks.choice, options=get_args(first))
    if first in (float, bool):
        return checks.finite if first is float else checks.flag
    return partial(checks.instance, kind=first) if isinstance(first, type) else None
