"""Loading a function that the user names on the command line, as FILE.py:FUNCTION.

This runs the file. Nothing in a case file ever leads here.
"""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

from batten._files.faults import FileError, as_path
from batten.model import checks

_MODULE = "_batten_user_equation"


def split_reference(reference: str) -> tuple[Path, str]:
    """The file, and the function's name or "". A Windows drive's colon is no separator."""
    file, colon, name = reference.rpartition(":")
    if colon and file and (name.strip().isidentifier() or file.lower().endswith(".py")):
        return as_path(file), name.strip()
    return as_path(reference), ""


@contextmanager
def user_function(reference: str) -> Iterator[Callable[[float], Any]]:
    """The function, for as long as its file can import its neighbours.

    What it prints goes to standard error, so that standard output holds the result alone.
    """
    path, name = split_reference(reference)
    module = sys.modules[_MODULE] = ModuleType(_MODULE)  # Dataclasses look their module up.
    module.__file__, folder = str(path), str(path.absolute().parent)
    sys.path.insert(0, folder)
    try:
        with redirect_stdout(sys.stderr):
            _run(path, module)
            yield _function(path, module, name)
    finally:
        del sys.modules[_MODULE]
        if folder in sys.path:
            sys.path.remove(folder)


def _run(path: Path, module: ModuleType) -> None:
    if path.suffix.lower() != ".py":
        raise FileError(path, "this is not a Python file; write FILE.py:FUNCTION")
    try:
        code = compile(path.read_bytes(), str(path), "exec", dont_inherit=True)
    except OSError as error:
        raise FileError(path, f"cannot read the file ({error.strerror}); check the path") from None
    except (SyntaxError, ValueError) as error:
        raise FileError(path, f"this is not valid Python ({error}); correct it") from None
    try:
        exec(code, vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = [frame.lineno for frame in frames if frame.filename == str(path)][-1]
        raise FileError(
            path,
            f"line {line} raised {type(error).__name__} ({error!s:.200}) as the file was loaded; "
            'correct it, or move it under if __name__ == "__main__"',
        ) from None


def _function(path: Path, module: ModuleType, name: str) -> Callable[[float], Any]:
    names = vars(module)
    own = [
        key
        for key, value in names.items()
        if inspect.isfunction(value) and value.__module__ == _MODULE and not key.startswith("_")
    ]
    if not name and len(own) == 1:
        name = own[0]
    if not callable(names.get(name)):
        if not name:
            problem = "name the function after a colon, as FILE.py:FUNCTION"
        else:
            problem = f'"{name}" is not a function' if name in names else f'there is no "{name}"'
        remedy = checks.suggestion(name, own) if own else "define one that takes ω in rad/s"
        raise FileError(path, f"{problem}; {remedy}")
    function: Callable[[float], Any] = names[name]
    return function
