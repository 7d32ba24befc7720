"""How far a study has come."""

import os
import threading
import time
from collections.abc import Callable

from batten._workers import checkpoint, foretell
from batten.results.layout import Layout

Progress = Callable[[float, str], object]

_TICKS = 30
"""A search's length is not known ahead; after so many pieces of work it is shown as half done."""
_PIECE = 0.1
"""The seconds of waiting that count as one."""


class Reporter:
    """It tells the caller, and is silent in any job. Its share nears each step ever more slowly.

    Attributes:
        total: the number of steps.
    """

    def __init__(
        self, progress: Progress | None, finished: Callable[[Layout], object] | None
    ) -> None:
        self._progress, self._finished, self._caller = progress, finished, _here()
        self.total, self._done, self._ticks, self._last = 1, 0, 0, 0.0

    def tick(self, name: str) -> None:
        """After a piece of work on the layout of that name."""
        checkpoint()
        if _here() != self._caller:
            return
        if self._progress:
            self._progress((self._done + self._ticks / (_TICKS + self._ticks)) / self.total, name)
        self._ticks, self._last = self._ticks + 1, time.monotonic()

    def waiting(self, name: str) -> None:
        """While a job works on it."""
        if time.monotonic() > self._last + _PIECE:
            self.tick(name)

    def done(self, layout: Layout) -> None:
        """A layout has been found."""
        if _here() != self._caller:
            return
        if self._done + 1 < self.total:
            self._done, self._ticks = self._done + 1, 0
        if self._finished:
            self._finished(layout)

    def favour(self, layout: Layout) -> None:
        """That layout is likely to be chosen."""
        if self._finished and _here() == self._caller:
            foretell(layout)

    def aside(self) -> "Reporter":
        """For another study, whose work counts here, but whose layouts are not told."""
        return Reporter(lambda _, name: self.tick(name), None)

    def finish(self, name: str) -> None:
        """All is done, and that layout is chosen."""
        if self._progress:
            self._progress(1.0, name)


def _here() -> tuple[int, int]:
    return os.getpid(), threading.get_ident()
