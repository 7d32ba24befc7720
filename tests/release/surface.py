"""What a program can see of Batten, as plain data: names, signatures, options, keys and values."""

import inspect
import io
import math
import runpy
import warnings
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from unittest import mock

import typer.main

import batten

FIRST = "[]"
"""In a path, this stands for the items of a list."""


def run(*arguments):
    """The exit status, output and messages of ``python -m batten``, run in this process."""
    out, err, status = io.StringIO(), io.StringIO(), 0
    argv = mock.patch("sys.argv", ["batten", *map(str, arguments)])
    with argv, redirect_stdout(out), redirect_stderr(err), warnings.catch_warnings():
        try:
            runpy.run_module("batten", run_name="__main__")
        except SystemExit as stop:
            status = stop.code or 0
    return status, out.getvalue(), err.getvalue()


def options():
    """{command: {argument's number or option: [what it takes, its default or "required"]}}."""
    with mock.patch("typer.main.get_command", wraps=typer.main.get_command) as build:
        run("--version")
    program = typer.main.get_command(*build.call_args.args)
    return {name: _options(each) for name, each in ({"": program} | program.commands).items()}


def _options(command):
    found = {}
    for number, item in enumerate(command.params, 1):
        is_option = item.param_type_name == "option"
        takes = "flag" if is_option and item.is_flag else "values" if item.multiple else "value"
        names = [*item.opts, *item.secondary_opts] if is_option else [f"argument {number}"]
        found |= {name: [takes, "required" if item.required else item.default] for name in names}
    return found


def public_names(module=batten):
    """{dotted name: object} of everything that the package and its subpackages export."""
    found = {}
    for name in module.__all__:
        value = getattr(module, name)
        found |= public_names(value) if inspect.ismodule(value) else {}
        found[f"{module.__name__}.{name}"] = value
    return found


def parameters(function):
    """A signature as words, such as ["case", "count=6", "*", "degree=None"]."""
    words = []
    for p in inspect.signature(function).parameters.values():
        if p.kind is p.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        if p.name != "self":
            words.append(str(p.replace(annotation=p.empty)) + "/" * (p.kind is p.POSITIONAL_ONLY))
    return words


def breaks(old, new):
    """Why a call that suited the `old` parameters may fail or differ with the `new` ones."""
    (old_order, old_named), (new_order, new_named) = _split(old), _split(new)
    faults = [
        f"{name} is no longer parameter {place + 1}"
        for place, name in enumerate(old_order)
        if new_order[place : place + 1] != [name]
    ]
    for name, default in old_named.items():
        if name not in new_named:
            faults.append(f"{name} is gone")
        elif default and new_named[name] != default:
            faults.append(f"{name} no longer defaults to {default}")
    added = [name for name in new_named if name not in old_named and not name.startswith("*")]
    return faults + [f"{name} is newly required" for name in added if not new_named[name]]


def _split(words):
    """The names that may be given by position, and every name's default."""
    pairs = [word.partition("=")[::2] for word in words]
    end = next((n for n, word in enumerate(words) if word.startswith("*")), len(words))
    return [name for name, _ in pairs[:end]], {name: text for name, text in pairs if name != "*"}


def members(thing):
    """The public attributes of a class or an object, and the parameters of its methods."""
    kind = thing if inspect.isclass(thing) else type(thing)
    own = [base for base in kind.__mro__ if base.__module__.startswith("batten")]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    names |= set() if thing is kind else set(getattr(thing, "__dict__", ()))
    special = "__bool__", "__call__", "__getitem__", "__iter__", "__len__", "_repr_html_"
    names = sorted(name for name in names if not name.startswith("_") or name in special)
    methods = [name for name in names if inspect.isroutine(getattr(kind, name, None))]
    methods = [name for name in methods if callable(getattr(kind, name))]  # No cached property.
    return {"attributes": [name for name in names if name not in methods]} | {
        f"{name}()": parameters(getattr(kind, name)) for name in methods
    }


def follow(thing, path):
    """The object at the end of a path of attributes, taking the first item of any collection."""
    for step in path:
        if step != FIRST:
            thing = getattr(thing, step)
        else:
            thing = next(iter(thing.values() if isinstance(thing, Mapping) else thing))
    return thing


def parts(thing, path, seen):
    """A path to one object of each of Batten's classes that can be reached and was not `seen`."""
    if type(thing).__module__.startswith("batten"):
        if type(thing) in seen:
            return
        seen.add(type(thing))
        yield path, thing
        steps = members(thing)["attributes"]
    else:
        steps = [FIRST] if isinstance(thing, Mapping | list | tuple) and thing else []
    for step in steps:
        with suppress(batten.BattenError):
            yield from parts(follow(thing, [step]), (*path, step), seen)


def keys(data, path="$"):
    """{path: keys} of every object in JSON data. The key of a list ends in []."""
    found = {}
    if isinstance(data, dict):
        names = [key + FIRST * isinstance(value, list | tuple) for key, value in data.items()]
        found[path] = names
        for key, value in data.items():
            found |= keys(value, f"{path}.{key}")
    elif isinstance(data, list | tuple):
        for item in data:
            for where, names in keys(item, path + FIRST).items():
                found[where] = list(dict.fromkeys([*found.get(where, ()), *names]))
    return found


def values(model):
    """Every value of a model, as JSON data."""
    if is_dataclass(model):
        public = [field.name for field in fields(model) if not field.name.startswith("_")]
        return {"is": type(model).__name__} | {key: values(getattr(model, key)) for key in public}
    if isinstance(model, Mapping):
        return {"items": [[key, values(value)] for key, value in model.items()]}
    if isinstance(model, list | tuple):
        return [values(item) for item in model]
    return model.name if isinstance(model, Path) else "rigid" if model == math.inf else model
