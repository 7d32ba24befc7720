"""Pin a release, so that the tests beside this file hold every later version to it.

    git worktree add ../release COMMIT
    python -m tests.release.pin ../release COMMIT

This writes tests/release/COMMIT/ from the code in that checkout. Never edit those files by hand.
"""

import inspect
import json
import shutil
import sys
import warnings
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

_WIDTH = 200


def pin(checkout, folder):
    sys.path.insert(0, str(checkout))
    import batten
    from tests.release import cases, surface, uses

    assert Path(batten.__file__).is_relative_to(checkout), f"{batten.__file__} is in the way"
    warnings.simplefilter("ignore", batten.BattenWarning)
    (folder / "cases").mkdir(parents=True)
    with chdir(folder / "cases"):
        cases.write_cases(checkout)
    with TemporaryDirectory() as scratch, chdir(scratch):
        shutil.copytree(folder / "cases", ".", dirs_exist_ok=True)
        loaded = {path.name: batten.load(path) for path in sorted(Path().glob("*.toml"))}
        results = uses.results()
        printed = {command: uses.command_json(command) for command in uses.COMMANDS}
        snapshots = {
            "names": _names(surface),
            "options": surface.options(),
            "parts": _parts(surface, results),
            "to_dict": {
                name: surface.keys(result.to_dict())
                for name, result in results.items()
                if hasattr(result, "to_dict")
            },
            "commands": {
                command: {"status": status} | surface.keys(data)
                for command, (status, data) in printed.items()
            },
            "values": {name: surface.values(case) for name, case in loaded.items()},
            "answers": {name: uses.answers(case) for name, case in loaded.items()},
        }
    for name, data in snapshots.items():
        (folder / f"{name}.json").write_text(_text(data) + "\n", encoding="utf-8")


def _names(surface):
    public, found = surface.public_names(), {}
    for name, value in public.items():
        if inspect.isclass(value):
            bases = [b for b in value.__mro__[1:-1] if b in public.values() or _is_builtin(b)]
            found[name] = {"bases": [base.__name__ for base in bases]} | surface.members(value)
            if inspect.isfunction(value.__init__):
                words = surface.parameters(value)
                # A result whose constructor takes something private is for Batten alone to make.
                found[name] |= {} if any(w.startswith("_") for w in words) else {"()": words}
        elif callable(value):
            found[name] = {"()": surface.parameters(value)}
        else:
            found[name] = {} if inspect.ismodule(value) else {"value": surface.values(value)}
    return found


def _is_builtin(kind):
    return kind.__module__ == "builtins"


def _parts(surface, results):
    """What results hold that has no public name, and the attributes of errors."""
    public, found = list(surface.public_names().values()), {}
    seen = {kind for kind in public if inspect.isclass(kind) and ".model." in kind.__module__}
    for name, result in results.items():
        for path, part in surface.parts(result, (name,), seen):
            if type(part) not in public or isinstance(part, BaseException):
                found[".".join(path)] = surface.members(part)
    return found


def _text(data, indent=""):
    """JSON, on one line wherever that is short or holds nothing nested."""
    line, inner = json.dumps(data, ensure_ascii=False), indent + " "
    items = data.values() if isinstance(data, dict) else data if isinstance(data, list) else ()
    if len(line) < _WIDTH or not any(isinstance(item, dict | list) for item in items):
        return line
    if isinstance(data, list):
        return "[\n" + ",\n".join(inner + _text(item, inner) for item in data) + f"\n{indent}]"
    rows = (f"{inner}{_text(key)}: {_text(value, inner)}" for key, value in data.items())
    return "{\n" + ",\n".join(rows) + f"\n{indent}}}"


if __name__ == "__main__":
    pin(Path(sys.argv[1]).resolve(), Path(__file__).resolve().parent / sys.argv[2])
