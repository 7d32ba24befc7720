"""One job: in the caller's own thread, in another, or in a copy of the process.

A copy is the quickest, since threads must share the GIL. It is made only where that is certain to
be safe: on Linux, in a process that has one thread. Neither way starts Python afresh, so a script
needs no guard and a job need not be pickled.
"""

import gc
import logging
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar, copy_context
from logging.handlers import QueueHandler
from multiprocessing import Pipe
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from batten.errors import BattenError, Doubt, held_back

Work = Callable[[], Any]

_DISMISSED: ContextVar[tuple[Callable[[], bool], ...]] = ContextVar("dismissed", default=())
_HUMBLE = 10
"""The niceness of a copy that is not urgent."""
_COPIES = set[int]()
"""The process numbers of this process's own copies."""


class _Dropped(BaseException):
    """Ends a job whose result is no longer wanted."""


def checkpoint() -> None:
    """End the job that calls this, if it was dropped. Long work calls it now and then."""
    if any(is_dismissed() for is_dismissed in _DISMISSED.get()):
        raise _Dropped


class Ending(NamedTuple):
    """What a job returned or raised, and the warnings that it held back."""

    value: Any
    error: BaseException | None
    doubts: list[Doubt]


def _run(work: Work) -> Ending:
    with held_back(doubts := list[Doubt]()):
        try:
            return Ending(work(), None, doubts)
        except BaseException as error:
            return Ending(None, error, doubts)


class Inline:
    """It is run when it is first looked at."""

    def __init__(self, work: Work) -> None:
        self._work = work

    def look(self, _: float) -> Ending | None:
        """Its ending, if that comes within so many seconds."""
        return _run(self._work)

    def drop(self) -> None:
        """End it, if it has not ended."""


class Threaded:
    """Its methods are those of `Inline`."""

    def __init__(self, work: Work) -> None:
        self._ending: Ending | None = None
        self._dropped, self._ended = threading.Event(), threading.Event()
        threading.Thread(target=copy_context().run, args=(self._serve, work)).start()

    def look(self, seconds: float) -> Ending | None:
        return self._ending if self._ended.wait(seconds) else None

    def drop(self) -> None:
        self._dropped.set()
        self._ended.wait()

    def _serve(self, work: Work) -> None:
        _DISMISSED.set((*_DISMISSED.get(), self._dropped.is_set))
        self._ending = _run(work)
        self._ended.set()


class Forked:
    """Likewise. If the copy is lost, or its result cannot be sent, the work is done again here. So
    it is after an error that was not meant, whose traceback would be lost."""

    def __init__(self, work: Work, *, urgent: bool) -> None:
        self._work, (self._news, outlet), parent = work, Pipe(duplex=False), os.getpid()
        # Ctrl-C is for the first process alone to answer.
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            if not (pid := os.fork()):
                self._serve(outlet.send_bytes, parent, urgent=urgent)
            self._pid = pid
            _COPIES.add(pid)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
            outlet.close()

    @staticmethod
    def is_safe() -> bool:
        """Whether no other thread could hold a lock that the copy would wait for."""
        with suppress(OSError):
            return sys.platform == "linux" and len(list(Path("/proc/self/task").iterdir())) == 1
        return False

    @staticmethod
    def make_safe() -> None:
        """End the idle threads of OpenBLAS, if they may be the only others. It ends them at any
        fork, and starts them again when it is given more work than one thread's."""
        if sys.platform == "linux" and threading.active_count() == 1 and not Forked.is_safe():
            with suppress(OSError), warnings.catch_warnings(action="ignore"):
                if not (pid := os.fork()):
                    os._exit(0)
                os.waitpid(pid, 0)

    @staticmethod
    def at_work() -> int:
        """How many of this process's own copies are running, and do not wait."""
        count = 0
        for pid in _COPIES.copy():  # Another thread may drop one meanwhile.
            with suppress(OSError):
                count += Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("R")
        return count

    def look(self, seconds: float) -> Ending | None:
        while self._news.poll(seconds):
            try:
                news = pickle.loads(self._news.recv_bytes())
            except Exception:
                news = None
            if isinstance(news, logging.LogRecord):
                logging.getLogger(news.name).handle(news)
            elif isinstance(news, Warning):
                warnings.warn(news, stacklevel=2)
            else:
                self.drop()
                sound = news and isinstance(news.error, BattenError | None)
                return news if sound else _run(self._work)
        return None

    def drop(self) -> None:
        if not self._news.closed:
            self._news.close()
            _COPIES.discard(self._pid)
            with suppress(OSError):
                os.kill(self._pid, signal.SIGKILL)
                os.waitpid(self._pid, 0)

    def _serve(self, send: Callable[[bytes], None], parent: int, *, urgent: bool) -> None:
        def tell(news: object) -> None:
            send(pickle.dumps(news, pickle.HIGHEST_PROTOCOL))

        try:
            gc.freeze()  # To scan the old objects would copy every page that has one.
            self._news.close()
            _COPIES.clear()
            os.nice(0 if urgent else _HUMBLE)
            _DISMISSED.set((lambda: os.getppid() != parent,))
            relay: Any = SimpleNamespace(put_nowait=tell)
            log = logging.getLogger("batten")
            log.handlers, log.propagate = [QueueHandler(relay)], False
            logging.raiseExceptions = False
            warnings.showwarning = lambda message, *_, **__: tell(message)
            tell(_run(self._work))
        finally:
            os._exit(0)
