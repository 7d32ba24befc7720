"""`hammer_plan`: where to strike a sley and where to put the sensor, so as to fix its guesses."""

import math
from collections.abc import Iterator

import numpy as np

from batten._hammer.anchors import MODEL_ERROR, Anchor, Problem
from batten._hammer.pairing import Pairs
from batten._hammer.search import CONFIDENCE
from batten._hammer.spectrum import TestedSley
from batten._hammer.unknowns import Free, doubted, unknowns_of
from batten._modal.arguments import phase_of, sley_of
from batten._modal.solve import exact_modes
from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats, frozen
from batten.model.sley import Phase, Sley
from batten.results.hammer_plan import HammerPlan, SetUp
from batten.results.measured import WAYS, Place, listed_modes

_MOST_MODES, _RIGID_MODES = 30, 6
_MOST_SET_UPS, _STRIKES, _CANDIDATES = 4, 6, 60
_SEEN = 0.12
"""A mode is seen if the sensor moves by this share of the most that any place does in any mode."""
_LEVER = 0.05
"""How far above the axis of a plane sley its twist is read, m."""


def hammer_plan(
    case: Sley, free: Free = (), count: int = 8, *, phase: Phase = "free"
) -> HammerPlan:
    """Before a test: which modes tell of each figure, the places at which to see them, and how well
    each figure will then be known.

    Args:
        free, phase: as for `fit`.
        count: how many of the lowest modes the test is to find.
    """
    case, phase = sley_of(case), phase_of(phase)
    count = checks.whole("count", count, 1, _MOST_MODES)
    every = [exact_modes(case, count + _RIGID_MODES, family, phase).hz for family in case.families]
    if not (hz := sorted(each for each in np.concatenate(every).tolist() if each)[:count]):
        raise InputError("the sley has no modes; give its segments inertia", ("segment",))
    tested = TestedSley(case, phase, hz[-1], (), 0.0)
    unknowns = unknowns_of(case, free, phase, tested.shift)
    problem = Problem(
        tested, listed_modes(hz), unknowns, doubted(case, unknowns, phase), MODEL_ERROR
    )
    anchor = Anchor(problem, problem.start)
    modes = np.argsort(anchor.spectrum.hz)[: len(hz)]
    rates = np.abs(anchor.rates[modes])
    worth = 0.1 + (rates / rates.max(axis=0, initial=1e-9)).max(axis=1, initial=0.0) ** 2
    xs = np.unique(
        np.round(np.linspace(0.02, 0.98, _CANDIDATES) * case.length, 2 + (case.length < 1))
    )
    lever = _LEVER * (case.twists and not case.spatial)
    rows = [[Place((x, 0.0, lever), WAYS["forward"]) for x in xs.tolist()]]
    rows += [[Place((x, 0.0, 0.0), WAYS["up"]) for x in xs.tolist()]] * case.spatial
    shapes = np.array([anchor.spectrum.at(row)[modes] for row in rows])
    shapes /= np.abs(shapes).max() or 1.0
    set_ups = list(_set_ups(rows, shapes, worth))
    seen = sorted({index for each in set_ups for index in each.modes})
    white = anchor.whitening(Pairs(tuple(seen), tuple(modes[seen].tolist())))
    told = white @ anchor.rates[modes[seen]]
    reaches = np.sqrt(
        CONFIDENCE * np.diag(np.linalg.inv(told.T @ told + 1e-6 * np.eye(len(unknowns))))
    )
    return HammerPlan(
        case=case,
        hz=frozen(anchor.spectrum.hz[modes]),
        direction=tuple(anchor.spectrum.names[modes].tolist()),
        rates={each.name: frozen(anchor.rates[modes, n]) for n, each in enumerate(unknowns)},
        factors={
            each.name: math.exp(reach) if reach < math.log(10) else None
            for each, reach in zip(unknowns, reaches.tolist(), strict=True)
        },
        set_ups=tuple(set_ups),
    )


def _set_ups(rows: list[list[Place]], shapes: Floats, worth: Floats) -> Iterator[SetUp]:
    """The sensor goes where it sees the most `worth` of modes that have not been seen yet.

    Args:
        shapes: (rows, modes, places).
    """
    sizes, wanted = np.abs(shapes), worth.copy()
    for _ in range(_MOST_SET_UPS):
        scores = wanted @ ((sizes >= _SEEN) * (1 + sizes.clip(max=3 * _SEEN)))
        row, sensor = np.unravel_index(scores.argmax(), scores.shape)
        if scores.max() < min(0.2, worth.max()):
            return
        yield (found := _set_up(rows[row], shapes[row], int(sensor)))
        wanted[[*found.modes]] = 0


def _set_up(places: list[Place], shapes: Floats, sensor: int) -> SetUp:
    """The first strike is beside the sensor. Each other does most to tell its modes apart."""
    seen = np.flatnonzero(np.abs(shapes[:, sensor]) >= _SEEN)
    strikes, own = [sensor], shapes[seen]

    def likeness(place: int) -> float:
        """The noise keeps a place where little moves from counting."""
        read = own[:, [*strikes, place]]
        sizes = np.sqrt((read**2).sum(axis=1) + 0.1**2)
        macs = (read @ read.T / np.outer(sizes, sizes)) ** 2
        return float(np.sum((macs - np.eye(len(own))) ** 2))

    for _ in range(min(len(seen), _STRIKES - 1)):
        apart = [n for n in range(len(places)) if all(abs(n - m) > 4 for m in strikes)]
        strikes.append(min(apart, key=likeness))
    xs = np.array([place.point[0] for place in places])
    chosen = tuple(places[index] for index in sorted(strikes))
    return SetUp(places[sensor], chosen, tuple(seen.tolist()), frozen(xs), frozen(own))
