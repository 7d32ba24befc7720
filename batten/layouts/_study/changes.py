"""What a study has changed or would change besides the blades' places, in words."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from batten._case.free_figures import FreeFigure, free_figures
from batten._case.paths import locate
from batten._case.ranges import setting_text, value_text
from batten.errors import InputError
from batten.layouts._problem.task import Task
from batten.model.requirements import RUNNING
from batten.model.sley import Sley
from batten.results.design import Change
from batten.results.layout import Layout
from batten.results.requirement import SLIGHT, Requirement

_NOTICED = 5e-3
"""A change of weight by less than this share is not named."""
_COSTLY = 0.05
"""Nor is a smaller loss in another figure."""


def changes_in(layout: Layout, task: Task) -> list[Change]:
    """One for each of its `values`."""
    found = []
    for path, value in layout.values.items():
        new = value_text(layout.case, path, value)
        found.append(
            Change(path, _present(task.case, path), new, _end_of_range(layout, task, path))
        )
    return found


def on_changes(changes: Sequence[Change]) -> list[str]:
    """For the verdict."""
    made = [
        f"{each.path} {f'from {each.present} ' * bool(each.present)}to {each.chosen}"
        for each in changes
        if each.present != each.chosen
    ]
    if not made:
        return ["The free figures are best as they are."] * bool(changes)
    return [f"Change {'; '.join(made)}."]


def on_ends(changes: Sequence[Change]) -> list[str]:
    """On the ranges that hold the answer back."""
    ends = [f"{each.path} ({each.end})" for each in changes if each.end]
    return [f"A wider range may give a better result for {', '.join(ends)}."] * bool(ends)


def on_advice(layout: Layout, advice: Sequence[Layout]) -> list[str]:
    """What each single change gives, and what it costs."""
    said = [f"With {other.name}, {'. '.join(_effects(layout, other))}." for other in advice]
    start = "These single changes would help most." if said[1:] else "One change would help."
    return [" ".join([start, *said])] * bool(said)


def options_for(case: Sley, values: Mapping[str, Any]) -> str:
    """Some changes, for the command line."""
    texts = (setting_text(case, *pair).replace('"', "'") for pair in values.items())
    return " ".join(f'--set "{text}"' for text in texts)


def tightest(layout: Layout) -> Requirement | None:
    """On the beam or the frame. A condition counts only if it is missed."""
    own = [r for r in layout.requirements if not (r.solid or (r.is_condition and r.met))]
    return max(own, key=lambda r: r.utilisation, default=None)


def _effects(layout: Layout, other: Layout) -> Iterator[str]:
    """On the tightest limit, or else on the first frequency; and what that costs."""
    old = tightest(layout)
    if not (old and old.key in {*RUNNING, "margin"} and (new := other.requirement(old.key))):
        gain = float(f"{other.fundamental_hz - layout.fundamental_hz:.2g}")
        yield f"the first frequency {_moves(gain)} {abs(gain):g} Hz"
    elif old.key == "margin":
        yield f"the margin is {new.text(new.value)}"
    else:
        more = new.utilisation / old.utilisation - 1
        yield f"the {_name(new)} {_moves(more)} {abs(more):.0%}"
    if (lower := 1 - other.fundamental_hz / layout.fundamental_hz) > _COSTLY:
        yield f"That change lowers the first frequency by {lower:.0%}"
    for own in (r for r in layout.requirements if r.key in RUNNING and r.utilisation > SLIGHT):
        more = (other.requirement(own.key) or own).utilisation / own.utilisation - 1
        if more > _COSTLY:
            yield f"That change raises the {_name(own)} by {more:.0%}"
    name = "inertia" if layout.inertia else "moving_mass"
    if abs(more := getattr(other, name) / getattr(layout, name) - 1) > _NOTICED:
        verb = "raises" if more > 0 else "lowers"
        yield f"That change {verb} the {name.replace('_', ' ')} by {abs(more):.0%}"
    if other.meets and not layout.meets:
        yield "The sley then passes"
    if "skews" in other.flaws and "skews" not in layout.flaws:
        yield "But the pick is then skewed"


def _name(limit: Requirement) -> str:
    return "fatigue stress" if limit.ratio else RUNNING[limit.key].short.lower()


def _moves(change: float) -> str:
    return "rises by" if change > 0 else "falls by"


def _present(case: Sley, path: str) -> str:
    with suppress(InputError):
        values = [entry.value for entry in locate(case, path) if entry.value is not None]
        return " and ".join(dict.fromkeys(value_text(case, path, value) for value in values))
    return ""


def _end_of_range(layout: Layout, task: Task, path: str) -> str:
    """Which end a number is at, if it could go further."""
    for name, given in (task.brief.vary or {}).items():
        with suppress(InputError):
            for figure in free_figures(task.case, {name: given}):
                if figure.path == path and figure.range.spans:
                    return _end(figure, layout.values[path], task.case)
    return ""


def _end(figure: FreeFigure, value: Any, case: Sley) -> str:
    span = figure.range.spans[0]
    if not isinstance(value, float) or span.low == span.high or not value:
        return ""
    if figure.is_place and not 0 < value < case.length:
        return ""
    at = [math.isclose(value, end, rel_tol=1e-3) for end in (span.low, span.high)]
    return "at its least" if at[0] else "at its greatest" * at[1]
