"""Which files a case draws on, so that no output replaces one."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_OPENED: ContextVar[list[Path] | None] = ContextVar("opened", default=None)


@contextmanager
def files_opened() -> Iterator[list[Path]]:
    """Give a list that grows by each file which is read inside the block, or one around it."""
    files = opened()
    token = _OPENED.set(files)
    try:
        yield files
    finally:
        _OPENED.reset(token)


def opened() -> list[Path]:
    """The files read so far inside `files_opened`; none outside it."""
    return list(_OPENED.get() or ())


def opening(path: Path) -> Path:
    """Note that a file is about to be read."""
    if (files := _OPENED.get()) is not None:
        files.append(path)
    return path
