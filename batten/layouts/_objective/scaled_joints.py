"""Joints of any size, from the few that have been solved as solids.

A solid takes seconds, and a search tries hundreds of sizes. So it is given a joint that is known,
with each flexibility and the stress under each load scaled. The factors follow powers of the sizes,
bent so that they pass through every joint that has been solved.
"""

import math
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from batten._modal.joints import metal_scale, placed, welded
from batten._workers import side_by_side
from batten.layouts._objective.stress_gauges import telling_gauges
from batten.model.arrays import Floats
from batten.model.attachments import Blade
from batten.model.frame.assembly import drawing_of, segment_at
from batten.model.frame.members import Joint
from batten.model.parts import Segment
from batten.model.sley import Sley

_SMALL = 1e-3
"""Above this size, m, a joint's figures go as its powers."""
_POWERS, _NOISE = 10.0, 1e-4
"""The variances of the exponents and of a solid's own error, over that of all else."""
_FLOOR = 0.02
"""The share of a figure of the first joint below which it is taken to be noise."""


class _Drawing(NamedTuple):
    """Of a joint. Those of one `kind` differ only in their `sizes`."""

    kind: tuple[Any, ...]
    sizes: tuple[tuple[str, float], ...]


class ScaledJoints:
    """It changes as it is used, so each search has a `copy` of its own.

    Args:
        stressed: whether their stresses are wanted.
    """

    def __init__(self, sley: Sley, *, stressed: bool) -> None:
        self._length, self._fatigue, self._stressed = sley.length, sley.fatigue, stressed
        self._solved: dict[_Drawing, Floats] = {}
        self._known: dict[tuple[Any, ...], tuple[Segment, Blade]] = {}
        self._factors: dict[_Drawing, Floats] = {}

    def copy(self) -> "ScaledJoints":
        """With all that it has learnt."""
        other = copy(self)
        other._solved, other._known, other._factors = dict(self._solved), dict(self._known), {}
        return other

    def learn(self, sleys: Iterable[Sley]) -> None:
        """Solve their joints. Those of the last sley are the ones that are scaled from now on."""
        joints = {
            self._drawing(*pair): pair
            for sley in sleys
            for pair in ((segment_at(sley.segments, b.position), b) for b in sley.blades if b.drawn)
        }
        new = [drawing for drawing in joints if drawing not in self._solved]
        found = side_by_side(lambda drawing: self._figures(*joints[drawing]), new)
        self._solved |= zip(new, found, strict=True)
        self._known |= {drawing.kind: pair for drawing, pair in joints.items()}
        self._factors = {}

    def joint(self, segment: Segment, blade: Blade) -> Joint:
        """In place of the true one."""
        like, factors = self._like(segment, blade)
        joint, softer = welded(self._length, *like).joint, _scale(like[0]) / _scale(segment)
        roots = np.sqrt(softer * factors[:6])
        return Joint(
            joint.compliance * np.outer(roots, roots),
            joint.warping_link,
            joint.warping_stiffness * factors[6] / softer,
        )

    def gauges(self, segment: Segment, blade: Blade) -> Floats:
        """In place of its `telling_gauges`."""
        like, factors = self._like(segment, blade)
        rows = telling_gauges(self._length, *like, self._fatigue)
        return rows * factors[7:] if self._stressed else rows

    def _like(self, segment: Segment, blade: Blade) -> tuple[tuple[Segment, Blade], Floats]:
        """The known joint at the same place, and the factors on its figures."""
        if (drawing := self._drawing(segment, blade)).kind not in self._known:
            self._solved[drawing] = self._figures(segment, blade)
            self._known[drawing.kind] = segment, blade
        known, like = self._known[drawing.kind]
        if drawing not in self._factors:
            logs = self._foretold([drawing, self._drawing(known, like)])
            self._factors[drawing] = np.exp((logs[0] - logs[1]).clip(-7, 7))
        return (known, replace(like, position=blade.position)), self._factors[drawing]

    def _foretold(self, wanted: list[_Drawing]) -> Floats:
        """The logarithms of their figures over those of the first of their kind, by kriging."""
        solved = [drawing for drawing, figures in self._solved.items() if figures[:6].any()]
        firsts = {drawing.kind: drawing for drawing in reversed(solved)}
        if wanted[0].kind not in firsts:  # Its solid was refused, and it is rigid.
            return np.zeros((len(wanted), len(self._solved[next(iter(self._solved))])))
        every = [*solved, *wanted]
        names = sorted({name for drawing in every for name, _ in drawing.sizes})

        def place(drawing: _Drawing) -> Floats:
            return np.array([dict(drawing.sizes).get(name, 0.0) for name in names])

        x = np.array([place(each) - place(firsts[each.kind]) for each in every])
        alike = np.array([[a.kind == b.kind for b in solved] for a in every])
        near = np.exp(-np.square(x[:, None] - x[: len(solved)]).sum(axis=2) / 2)
        kernel = _POWERS * x @ x[: len(solved)].T + alike * near
        own = np.array([self._solved[each] for each in solved])
        first = np.array([self._solved[firsts[each.kind]] for each in solved]) + 1e-300
        logs = np.log((np.minimum(own, 1e3 * first) / first + _FLOOR) / (1 + _FLOOR)) * own.any(
            axis=0
        )
        weights = np.linalg.solve(kernel[: len(solved)] + _NOISE * np.eye(len(solved)), logs)
        return np.asarray(kernel[len(solved) :] @ weights)

    def _figures(self, segment: Segment, blade: Blade) -> Floats:
        """Far from the beam's ends."""
        blade, scale = replace(blade, position=self._length / 2), _scale(segment)
        joint = welded(self._length, segment, blade).joint
        figures: list[Any] = [np.diag(joint.compliance) * scale, [joint.warping_stiffness / scale]]
        if self._stressed:
            figures.append(
                np.abs(telling_gauges(self._length, segment, blade, self._fatigue)).max(0)
            )
        return np.asarray(np.abs(np.concatenate(figures)))

    def _drawing(self, segment: Segment, blade: Blade) -> _Drawing:
        drawn = placed(self._length, segment, blade)[0]
        known = drawn.blade
        parts: dict[str, Any] = {"beam": drawn.section, "post": known.section, "pad": known.pad}
        parts |= {"head": known.size(), "foot": known.size(0.0), "forward": known.forward}
        leaves = [*_leaves("", parts | {"bulkhead": known.bulkhead, "weld": known.weld})]
        sizes = [(name, math.asinh(x / _SMALL)) for name, x in leaves if isinstance(x, float)]
        kind = drawn.material, known.material, *(x for _, x in leaves if not isinstance(x, float))
        return _Drawing(kind, tuple(sizes))


def _scale(segment: Segment) -> float:
    return metal_scale(drawing_of(segment)[1])


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """The sizes in a part, and all else that it is made of."""
    if is_dataclass(value):
        yield name, type(value)
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, tuple) and all(isinstance(item, float) for item in value):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        yield from (leaf for key, item in value.items() for leaf in _leaves(f"{name}.{key}", item))
    else:
        yield name, value
