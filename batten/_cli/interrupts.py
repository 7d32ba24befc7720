"""Ctrl-C, which must end a command at whatever moment it comes.

Python drops one that falls in a finaliser or in a callback from C. One that falls in Numba's calls
to LLVM can leave a module to be freed twice. Either is sent again a moment later.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from traceback import walk_stack
from types import FrameType
from typing import Any

_MOMENT = 0.02
"""In seconds."""


def _send_again() -> None:
    timer = threading.Timer(_MOMENT, signal.raise_signal, [signal.SIGINT])
    timer.daemon = True
    timer.start()


def _answer(_: int, frame: FrameType | None) -> None:
    modules = (str(caller.f_globals.get("__name__")) for caller, _ in walk_stack(frame))
    if not any(module.startswith("llvmlite.binding") for module in modules):
        raise KeyboardInterrupt
    _send_again()


@contextmanager
def ctrl_c_heard() -> Iterator[None]:
    """A program that has its own answer to the signal keeps it."""
    usual = sys.unraisablehook

    def hook(lost: Any) -> None:
        if isinstance(lost.exc_value, KeyboardInterrupt):
            _send_again()
        else:
            usual(lost)

    with ExitStack() as undo:
        is_main = threading.current_thread() is threading.main_thread()
        if is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            undo.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, _answer))
            undo.callback(setattr, sys, "unraisablehook", usual)
            sys.unraisablehook = hook
        yield
