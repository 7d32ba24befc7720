"""The errors and the warning that Batten raises."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, Literal, Self

Location = tuple[str | int, ...]
_MOST_FAULTS = 30


def dotted(where: Location) -> str:
    """A location as a path, with its numbers counted from 1."""
    return ".".join(str(step + 1) if isinstance(step, int) else step for step in where)


class BattenError(Exception):
    """Base of every error that Batten raises on purpose."""


class InputError(BattenError, ValueError):
    """The input is wrong; the message names the cause and the remedy.

    `where` locates the fault in a case file's terms, such as ``("blade", 2, "position")``
    with the index counted from 0. `problem` is the message without that location. `others` are
    further faults that were found at the same time; the text has a line for each.
    """

    others: tuple["InputError", ...] = ()

    def __init__(self, problem: str, where: Location = ()) -> None:
        super().__init__(problem, where)
        self.problem = problem
        self.where = where

    def __str__(self) -> str:
        return "\n".join(fault._line() for fault in (self, *self.others))

    def _line(self) -> str:
        place = "".join(f" {p + 1}" if isinstance(p, int) else f", {p}" for p in self.where)
        return f"{place.removeprefix(', ')}: {self.problem}" if place else self.problem


class PathError(InputError):
    """A wrong path, or a change that makes the case impossible. It spells `where` as a path."""

    def _line(self) -> str:
        return f"{dotted(self.where)}: {self.problem}" if self.where else self.problem


class Outlines(str):
    """The problem of a drawing whose outlines are to be chosen from, with what a picture needs.

    Attributes:
        lines, outlines: arrays (n, 2) of all that is drawn, and of the outlines in their order.
    """

    name: str
    unit: str
    lines: list[Any]
    outlines: list[Any]


class SolverError(BattenError, RuntimeError):
    """The input is valid, but no trustworthy answer could be computed for it."""


class Faults(list[InputError]):
    """Gathers the faults of an input, so that all of them are told at once."""

    @contextmanager
    def noted(self) -> Iterator[None]:
        """Note the faults of the block, and go on after it."""
        try:
            yield
        except InputError as error:
            self.extend((error, *error.others))

    def check(self) -> None:
        """Raise them, if there are any."""
        refuse(self)


def refuse(faults: Iterable[InputError]) -> None:
    """Raise some faults as one error, if there are any."""
    if distinct := list({fault._line(): fault for fault in faults}.values()):
        distinct[0].others = tuple(distinct[1:_MOST_FAULTS])
        raise distinct[0] from None


@contextmanager
def restated(change: Callable[[InputError], InputError]) -> Iterator[None]:
    """Change each fault that is raised inside."""
    try:
        yield
    except InputError as error:
        refuse(map(change, (error, *error.others)))


Weight = Literal["note", "caution"]
"""A caution may change an answer, and so keeps a verdict from being green. A note cannot."""

WEIGHTS: dict[str, Weight] = {
    # Of the input.
    "implausible-value": "caution",
    "odd-drawing": "caution",
    "guessed-input": "caution",
    "guessed-encoding": "note",
    "idle-key": "note",
    "passed-over": "note",
    # Of the model.
    "shear-ignored": "caution",
    "short-wave": "caution",
    "wall-modes": "caution",
    "warping-ignored": "caution",
    "askew-section": "caution",
    "sideways-centroid": "caution",
    "mass-offset": "caution",
    "vertical-mode": "caution",
    "assumed-material": "caution",
    "rigid-joint": "caution",
    "stiff-joint": "caution",
    "shared-wall": "caution",
    "pad-stiffening": "caution",
    "stepped-walls": "caution",
    "frame-unlike-solid": "caution",
    "plane-unlike-frame": "caution",
    "beyond-linear": "caution",
    # Of strength.
    "short-life": "caution",
    "past-yield": "caution",
    "life-unknown": "caution",
    # Of the drive and the cloth.
    "cam-table": "caution",
    "drive-direction": "caution",
    "drive-forces": "caution",
    "reed-line": "caution",
    "stiff-fell": "caution",
    "irregular-motion": "caution",
    "another-motion": "caution",
    "skewed-pick": "caution",
    "no-contact": "caution",
    "partial-contact": "caution",
    "constant-contact": "caution",
    # Of a linkage.
    "assembly": "caution",
    "singular-position": "caution",
    "poor-fit": "caution",
    # Of a hammer test.
    "misfit": "caution",
    "undetermined": "caution",
    "rival-explanation": "caution",
    "left-out": "note",
    # Of the arithmetic.
    "coarse-mesh": "caution",
    "not-converged": "caution",
    "solvers-differ": "caution",
    "unchecked": "caution",
    # Of what was asked for.
    "fewer-modes": "note",
    "layout-left-out": "note",
    "tolerance-limited": "note",
    "no-3d": "note",
    "other": "caution",
}
"""The weight of each code."""


class Doubt(str):
    """The text of a warning, with its `code` and its `weight`; by default that of the code."""

    code: str
    weight: Weight

    def __new__(cls, code: str, text: str, weight: Weight | None = None) -> Self:
        doubt = super().__new__(cls, text)
        doubt.code, doubt.weight = code, weight or WEIGHTS[code]
        return doubt

    def __reduce__(self) -> tuple[type, tuple[str, str, Weight]]:
        return Doubt, (self.code, str(self), self.weight)

    def reworded(self, text: str) -> "Doubt":
        """The same doubt in other words."""
        return Doubt(self.code, text, self.weight)


def doubt_of(message: object) -> Doubt:
    """That of any warning or text. One that has no code is an "other"."""
    text = message.args[0] if isinstance(message, Warning) and message.args else message
    return text if isinstance(text, Doubt) else Doubt("other", str(message))


def cautions(doubts: Iterable[str]) -> list[str]:
    """Those that may bear on an answer."""
    return [doubt for doubt in doubts if doubt_of(doubt).weight == "caution"]


class BattenWarning(UserWarning):
    """The answer stands, with a doubt that the message explains."""

    @property
    def code(self) -> str:
        """The kind of doubt, such as "implausible-value". Unlike the message, it never changes."""
        return doubt_of(self).code

    @property
    def weight(self) -> Weight:
        """A "caution" if the answer may be affected, and else a "note"."""
        return doubt_of(self).weight


_HELD: ContextVar[list[Doubt] | None] = ContextVar("held", default=None)


def warn(*doubts: Doubt, stacklevel: int = 1) -> None:
    """Raise each as a warning. `stacklevel` counts from the caller, as in `warnings.warn`."""
    if (held := _HELD.get()) is not None:
        held.extend(doubts)
        return
    for doubt in doubts:
        warnings.warn(doubt, BattenWarning, stacklevel=stacklevel + 1)


@contextmanager
def held_back(doubts: list[Doubt]) -> Iterator[None]:
    """A block whose warnings go into a list. Unlike Python's filters, it binds one thread alone."""
    token = _HELD.set(doubts)
    try:
        yield
    finally:
        _HELD.reset(token)


def quietly() -> AbstractContextManager[None]:
    """A block whose warnings are dropped, since they are of a trial and not of the user's case."""
    return held_back([])
