"""Local search on the reduced model, with no blade leaving its zone.

The merit is the least of many terms, one for each pair of a crest and a trough of the reed at each
resonance. Each step linearises those that are in play, and raises a floor under them within a
region that grows or shrinks with its success.
"""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import minimize

from batten.layouts._judge import PENALTY, Judge
from batten.layouts._space import Space
from batten.model.arrays import Floats

_WIDEST, _NARROWEST = 0.4, 3e-4
"""Of the region, in spans."""
_ARRIVED = 0.04
"""The distance from a known summit, in spans, at which a descent is taken to be bound for it."""
_PATIENCE = 3


def descend(
    space: Space,
    judge: Judge,
    point: Floats,
    tolerance: float,
    summits: Sequence[Floats] = (),
    radius: float = 0.15,
) -> Floats:
    """Step until a few steps together gain less merit than `tolerance`, or a summit is near."""
    cell = space.zones[space.zone_of(point)]
    merits = [judge.merit(space.positions(point))]
    for _ in range(15 + 3 * space.size):
        nudge = np.where(point > cell.mean(axis=1), -1, 1) * np.clip(radius / 8, 3e-4, 0.02)
        nearby = space.positions(np.vstack([point, point + np.diag(nudge * space.span)]))
        lines = [(terms[0], (terms[1:] - terms[0]).T / nudge) for terms in judge.terms(nearby)]
        while True:
            move, hope = _best_move(space, point, cell, radius, *lines)
            if hope < tolerance / 10 or radius < _NARROWEST:
                return point
            trial = np.clip(point + move * space.span, *cell.T)
            gain = judge.merit(space.positions(trial)) - merits[-1]
            reach = float(np.abs(move).max())
            radius = reach / 2.5 if gain < 0.2 * hope else radius
            radius = (
                min(2 * radius, _WIDEST) if gain > 0.6 * hope and reach > radius / 2 else radius
            )
            if gain > 0:
                break
        point = trial
        merits.append(merits[-1] + gain)
        stalled = len(merits) > _PATIENCE and merits[-1] - merits[-1 - _PATIENCE] < tolerance
        if stalled or space.is_near(point, summits, _ARRIVED):
            break
    return point


def _best_move(
    space: Space,
    point: Floats,
    cell: Floats,
    radius: float,
    reserves: tuple[Floats, Floats],
    conditions: tuple[Floats, Floats],
) -> tuple[Floats, float]:
    """In spans, and the merit that it would gain if the terms were linear.

    The unknowns are the move over the radius, the floor's rise, and the penalty. A little cost on
    the move's size keeps a blade still if it has no part in any term.
    """
    size, (values, rates), (slack, slack_rates) = len(point), reserves, conditions
    floor, penalty = values.min(), -PENALTY * slack.min(initial=0.0)
    unit = radius * max(float(np.abs(rates[values.argmin()]).sum()), 0.1)
    gaps = np.diff(np.eye(size)[np.argsort(point, kind="stable")], axis=0)[
        : size * bool(space.spacing)
    ]
    blocks = (
        (rates * radius / unit, (-1, 0), (values - floor) / unit),
        (PENALTY * slack_rates * radius / unit, (0, 1), PENALTY * slack / unit),
        (gaps, (0, 0), np.maximum(gaps @ point - space.spacing, 0.0) / (radius * space.span)),
    )
    rows = np.vstack([np.column_stack([a, np.tile(b, (len(a), 1))]) for a, b, _ in blocks])
    offsets, cost = np.concatenate([c for *_, c in blocks]), 0.1 / size
    box = np.clip((cell - point[:, None]) / (radius * space.span), -1.0, 1.0)
    constraints: Any = {"type": "ineq", "fun": lambda z: rows @ z + offsets, "jac": lambda _: rows}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        found = minimize(
            lambda z, *_: float(cost * z[:size] @ z[:size] / 2 - z[-2] + z[-1]),
            np.append(np.zeros(size + 1), penalty / unit),
            jac=lambda z, *_: np.append(cost * z[:size], [-1.0, 1.0]),
            method="SLSQP",
            bounds=[*box.tolist(), (None, None), (0, None)],
            constraints=constraints,
            options={"ftol": 1e-4, "maxiter": 20},
        )
    move = np.nan_to_num(found.x[:size]) * radius
    if (gaps @ move / radius + blocks[2][2] < -1e-6).any():
        return 0 * move, 0.0
    missed = -PENALTY * (slack + slack_rates @ move).min(initial=0.0)
    return move, float((values + rates @ move).min() - missed - floor + penalty)
