"""The paper's three-span model and its five named layouts, as sleys."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from batten.errors import InputError
from batten.model import checks
from batten.model.attachments import Blade
from batten.model.parts import Segment
from batten.model.sley import Sley

_DRIVEN, _UNDRIVEN, _ABSENT = "driven", "undriven", "absent"
_LAYOUTS = {  # The number of spans, the outer blades and the inner ones.
    "two-blades-at-ends": (3, _DRIVEN, _ABSENT),
    "two-blades-set-in": (3, _ABSENT, _DRIVEN),
    "three-blades-two-driven": (2, _DRIVEN, _UNDRIVEN),
    "three-blades-all-driven": (2, _DRIVEN, _DRIVEN),
    "four-blades-two-driven": (3, _UNDRIVEN, _DRIVEN),
}

LAYOUTS = tuple(_LAYOUTS)
"""The names of the paper's five layouts, in its order."""


def three_spans(segments: Sequence[Segment], outer: Blade, inner: Blade) -> Sley:
    """The paper's model: an outer blade at each end, and an inner one at each of two joints.

    Args:
        segments: l₁, l₂ and l₃. Two segments mean l₂ = 0: both inner blades stand between them.
        outer, inner: c₁ and m₁, and c₂ and m₂, with their other springs. Their positions are
            not used.
    """
    checks.instance("outer", outer, Blade)
    checks.instance("inner", inner, Blade)
    joints = _joints(segments)
    if len(joints) not in (3, 4):
        raise InputError("give three segments, or two for l₂ = 0", ("segments",))
    places = (outer, 0.0), (inner, joints[1]), (inner, joints[-2]), (outer, joints[-1])
    return Sley(segments, [replace(blade, position=position) for blade, position in places])


def named_layout(
    name: str, segments: Sequence[Segment], blade: Blade, *, literal: bool = False
) -> Sley:
    """One of the paper's five layouts. An undriven blade keeps all but its `stiffness`.

    Args:
        name: one of `LAYOUTS`.
        segments: l₁, l₂ and l₃; for three blades, the two spans.
        blade: a driven blade. Its position is not used.
        literal: read the paper's conditions to the letter. They leave a slope spring where a
            blade is removed, and two on the middle one of three blades. By default each blade
            that exists has one.
    """
    name = checks.choice("name", name, LAYOUTS)
    checks.instance("blade", blade, Blade)
    (spans, outer, inner), joints = _LAYOUTS[name], _joints(segments)
    if len(joints) != spans + 1:
        raise InputError(f"{name} has {spans} spans; give a segment for each", ("segments",))
    blades = []
    for index, position in enumerate(joints):
        end = index in (0, spans)
        kind = outer if end else inner
        if kind != _ABSENT:
            stiffness = blade.stiffness if kind == _DRIVEN else 0.0
            blades.append(replace(blade, position=position, stiffness=stiffness))
        if literal and (kind == _ABSENT or (spans == 2 and not end)):
            blades.append(Blade(position, slope_stiffness=blade.slope_stiffness))
    return Sley(segments, blades)


def _joints(segments: Sequence[Segment]) -> list[float]:
    return list(accumulate((s.length for s in Sley(segments).segments), initial=0.0))
