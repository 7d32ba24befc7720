"""Independent work side by side.

A job changes nothing but caches, and its warnings are raised where its result is taken. So the
answer is the same on any number of cores, and wherever a job is run.
"""

import math
import os
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache, partial, wraps
from pathlib import Path
from typing import Any, Generic, Self, TypeVar, cast
from weakref import WeakValueDictionary

from batten._workers.jobs import Ending, Forked, Inline, Threaded, Work, checkpoint
from batten.errors import warn

__all__ = [
    "Crew",
    "Job",
    "Store",
    "checkpoint",
    "cores",
    "foretell",
    "foretold_to",
    "kept_once",
    "side_by_side",
]

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_Function = TypeVar("_Function", bound=Callable[..., Any])

_GLANCE = 0.1
"""Seconds between two looks up from a wait. On Windows, Ctrl-C is heard only then."""
_MOST_THREADS = 3
"""More would only queue for the GIL."""
_LISTENER = ContextVar[Callable[[Any], object] | None]("listener", default=None)


def cores() -> int:
    """How many this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def _idle_cores() -> float:
    """Of the whole machine, beside the caller's; below 0 if work is waiting for one. Those that the
    caller's own jobs use count too, since what it must wait for is more pressing."""
    with suppress(OSError, ValueError, IndexError):
        running = Path("/proc/loadavg").read_text().split()[3].partition("/")[0]
        return (os.cpu_count() or 1) - int(running) + Forked.at_work()
    return math.inf


class Job(Generic[_Result]):
    """Work that a `Crew` has started."""

    def __init__(self, runner: Inline | Threaded | Forked) -> None:
        self._runner = runner
        self._ending: Ending | None = None

    def has_ended(self, seconds: float) -> bool:
        """Whether it does within that time."""
        checkpoint()
        self._ending = self._ending or self._runner.look(seconds)
        if self._ending and not isinstance(self._ending.error, Exception | None):
            raise self._ending.error
        return self._ending is not None

    def result(self, meanwhile: Callable[[], object] = lambda: None) -> _Result:
        """Wait for it. Its warnings and any error are raised here."""
        while not self.has_ended(_GLANCE):
            meanwhile()
        value, error, doubts = cast(Ending, self._ending)
        warn(*doubts, stacklevel=2)
        doubts.clear()
        if error:
            raise error
        return cast(_Result, value)


class Crew(ExitStack):
    """A block in which jobs may be started. Those that are unfinished at its end are dropped."""

    def __enter__(self) -> Self:
        self.enter_context(_SETTINGS.held())
        return self

    def start(self, work: Callable[[], _Result], *, urgent: bool = True) -> Job[_Result]:
        """One that is not `urgent` gives way to the others, where the system allows."""
        self.callback((runner := _runner(work, urgent=urgent)).drop)
        return Job(runner)

    def offer(self, work: Callable[[], _Result]) -> Job[_Result]:
        """Start it if a core is idle. Otherwise the caller does it later, in the same memory."""
        return self.start(work) if _idle_cores() > 0 else Job(Inline(work))

    def prepare(self, work: Callable[[], object]) -> None:
        """Start work that only fills files for later. In a thread it would gain nothing."""
        if Forked.is_safe():
            self.start(work, urgent=False)


def _runner(work: Work, *, urgent: bool) -> Inline | Threaded | Forked:
    with suppress(OSError, RuntimeError):  # The system has no more to give.
        if cores() > 1:
            return Forked(work, urgent=urgent) if Forked.is_safe() else Threaded(work)
    return Inline(work)


def side_by_side(
    work: Callable[[_Item], _Result],
    items: Iterable[_Item],
    *,
    take: Callable[[_Item, _Result], object] = lambda *_: None,
    meanwhile: Callable[[_Item], object] = lambda _: None,
) -> list[_Result]:
    """`map`, on all cores. While they are all busy, the caller does the work itself.

    Args:
        take: is given each item and its result, in order, as soon as can be.
        meanwhile: is called now and then with the item that is awaited.
    """
    wanted, jobs, results = list(items), dict[int, Job[_Result]](), list[_Result]()
    with Crew() as crew:
        most = min(len(wanted), cores() if Forked.is_safe() else min(cores(), _MOST_THREADS))
        for index, item in enumerate(wanted):
            while index in jobs or (most > 1 and index + 1 < len(wanted) and _idle_cores() > 0):
                busy = sum(not job.has_ended(0.0) for job in jobs.values())
                room = max(min(most - busy, _idle_cores() + 1), not jobs)
                for new in range(index + len(jobs), len(wanted))[: int(room)]:
                    own = partial(work, wanted[new])
                    # With no more to hand out, the caller is free to work.
                    jobs[new] = crew.start(own) if new + 1 < len(wanted) else Job(Inline(own))
                if jobs[index].has_ended(_GLANCE / 10):
                    break
                meanwhile(item)
            results.append(jobs.pop(index).result() if index in jobs else work(item))
            take(item, results[-1])
    return results


@contextmanager
def foretold_to(listener: Callable[[Any], object]) -> Iterator[None]:
    """A block whose work may `foretell` its result, so that the listener can start on that."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def foretell(likely: object) -> None:
    """Tell any listener."""
    if listener := _LISTENER.get():
        listener(likely)


def kept_once(most: int) -> Callable[[_Function], _Function]:
    """`lru_cache` for costly work: a second thread waits for the first one's result."""

    def decorate(function: _Function) -> _Function:
        cached, guard = lru_cache(most)(function), threading.Lock()
        locks = WeakValueDictionary[tuple[Any, ...], Any]()

        @wraps(function)
        def call(*arguments: Any) -> Any:
            with guard:
                lock = locks.setdefault(arguments, threading.RLock())
            with lock:
                return cached(*arguments)

        return cast(_Function, call)

    return decorate


class Store:
    """Things that have been made; only so many of the last to be used, if that is given."""

    def __init__(self, most: float = math.inf) -> None:
        self._most, self._kept, self._guard = most, dict[object, Any](), threading.Lock()

    def get(self, key: object, make: Callable[[], _Result]) -> _Result:
        """It is made if it is not there."""
        found: _Result = self._kept.get(key, self)
        found = make() if found is self else found
        with self._guard:
            self._kept[key] = found = self._kept.pop(key, found)
            if len(self._kept) > self._most:
                del self._kept[next(iter(self._kept))]
        return found


class _Settings:
    """Those of the whole process, while any crew is at work.

    BLAS's own threads would only spin on matrices so small, and they change its rounding. Libraries
    that filter warnings for a moment can, in two threads at once, leave their filters behind.
    """

    def __init__(self) -> None:
        self._guard, self._holders, self._undo = threading.Lock(), 0, ExitStack()

    @contextmanager
    def held(self) -> Iterator[None]:
        import scipy.linalg  # noqa: F401  (SciPy has a BLAS of its own, which must be loaded.)
        from threadpoolctl import threadpool_limits

        with self._guard:
            if not self._holders:
                self._undo.enter_context(threadpool_limits(1, "blas"))
                self._undo.enter_context(warnings.catch_warnings())
                Forked.make_safe()
            self._holders += 1
        try:
            yield
        finally:
            with self._guard:
                self._holders -= 1
                if not self._holders:
                    self._undo.close()


_SETTINGS = _Settings()
