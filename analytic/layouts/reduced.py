"""The modes of one set of blades in any layout."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from batten.analytic.layouts.joining import Blades, HostComponent, Moving, Supports, join
from batten.analytic.layouts.stepping import LOADS
from batten.model.arrays import Floats, Integers
from batten.model.frame.members import Part
from batten.model.frame.slices import FREEDOMS, TWIST
from batten.model.parts import Damping, modal_ratios
from batten.results.frame.modes import is_sway as is_sway

_SECTION = FREEDOMS + 1
"""Gauges at each node, as `gauges.sections` has them."""

Solved = tuple[Floats, Moving]


class Modal(NamedTuple):
    """Modes of unit modal mass, for each layout.

    Attributes:
        eigenvalues, lags: (modes,) ω², and the time by which damping multiplies it, s.
        loads: (LOADS, modes), the last for a unit force per metre on the reed.
        reed, stress: (modes, places).
        weights: (places,) the inverse of the fatigue strength at each place of stress.
        joints: (modes, places) the stresses at the blades' heads and feet, over that strength.
    """

    eigenvalues: Floats
    lags: Floats
    loads: Floats
    reed: Floats
    stress: Floats
    weights: Floats
    joints: Floats


class FatigueGauges(NamedTuple):
    """The last gauges of each track are then its `gauges.sections`.

    Attributes:
        tracks, blades: the inverse of the fatigue strength at each gauge of stress; those of the
            blades are (kinds, gauges).
        joint: gives a kind of blade's (k, 14) stresses over that strength, for a unit of each force
            in its head and of each reading of the beam's section.
        feet: (k, 8) the same of the shaft's section.
    """

    tracks: Floats
    blades: Floats
    joint: Callable[[int], Floats]
    feet: Floats


class Dampers(NamedTuple):
    """A mode's damping is `lag` ω² + 2 ζ ω, and the squares of its twists with these weights.

    Attributes:
        by_mode: what gives each mode its ζ.
        cells: for the twist across each cell of the beam.
        blades: (kinds,) for the twist of a blade, which is its first gauge.
        first_ratio: if it is not 0, the damping is instead in proportion to stiffness, and has this
            ratio in the first mode. Any weights are then stiffnesses, which tell the modes that
            twist from those that bend; each kind has its own first.
    """

    lag: float
    by_mode: Damping
    cells: Floats
    blades: Floats
    first_ratio: float = 0.0

    def of(self, eigenvalues: Floats, twisting: Floats) -> Floats:
        """The damping of modes, given the weighted sum of the squares of their twists."""
        omegas = np.sqrt(eigenvalues)
        if not self.first_ratio:
            own = 2 * modal_ratios(self.by_mode, omegas) * omegas
            return np.asarray(self.lag * eigenvalues + own + twisting)
        twists = twisting > eigenvalues / 2
        kin = np.where(twists[..., None] == twists[:, None], omegas[:, None], np.inf)
        return np.asarray(2 * self.first_ratio * eigenvalues / kin.min(axis=2))


@dataclass(frozen=True, eq=False)
class LayoutModel:
    """A row of positions places the first blades, and the others stay.

    Attributes:
        tracks: the beam, and any shaft. The beam's gauges are the reed, then its sway if it is a
            frame's, then the twists of `dampers`. All further gauges are of stress.
        positions: of every blade, and then of any `supports`, m.
        kinds: (blades, knots) each blade's kind at each knot.
        knots: ascending places, m. A drawn blade's joint changes from one to the next.
        reed_x: where the reed is read, m.
        sways: whether the beam can move lengthwise.
        metal: what multiplies every stiffness of the parts, and so every stress.
    """

    tracks: list[HostComponent]
    blades: Blades
    positions: Floats
    kinds: Integers
    knots: Floats
    reed_x: Floats
    sways: bool
    dampers: Dampers
    fatigue: FatigueGauges | None = None
    supports: Supports | None = None
    metal: float = 1.0

    @property
    def widths(self) -> Floats:
        """Of cloth that each place on the reed stands for, m."""
        return np.convolve(np.diff(self.reed_x), [0.5, 0.5])

    def stiffened(self, part: Part, factor: float) -> "LayoutModel":
        """With that many times the stiffness in one part. Its stresses no longer hold.

        The blades include their joints and rods, and the shaft its bearings and drives.
        """
        tracks, blades = list(self.tracks), self.blades
        if part == "blades":
            softer = {key: getattr(blades, key) / factor for key in ("give", "yielding")}
            blades = blades._replace(eigenvalues=blades.eigenvalues * factor, **softer)
        else:
            tracks[part == "shaft"] = tracks[part == "shaft"].stiffened(factor)
        return replace(self, tracks=tracks, blades=blades)

    def sprung(self, bearings: float, drives: float, metal: float = 1.0) -> "LayoutModel":
        """With so many times the stiffness in the shaft's bearings, in its drives, and in all else
        but the fell. What a spring gains beside the rest is one more tie."""
        model = replace(self, metal=self.metal * metal)
        if len(self.tracks) == 1:
            return model
        shaft = self.tracks[1]
        factors = np.where(shaft.freedoms == TWIST, drives, bearings) / metal
        if held := self.supports:
            return replace(model, supports=held._replace(give=held.give / factors[held.freedoms]))
        nodes, freedoms = np.nonzero(added := shaft.springs * (factors - 1))
        at, places = np.unique(nodes, return_inverse=True)
        held = Supports(places, freedoms, 1 / added[nodes, freedoms]) if len(at) else None
        return replace(model, supports=held, positions=np.append(self.positions, shaft.nodes[at]))

    def solve(self, layouts: Floats, bed: float = 0.0) -> Solved:
        """Ascending ω² and their vectors, with a fell of the stiffness `bed` acting throughout."""
        x = np.tile(self.positions, (len(layouts), 1))
        x[:, : layouts.shape[1]] = layouts
        along = np.interp(x[:, : len(self.kinds)], self.knots, np.arange(len(self.knots)))
        nearest = along.round()
        ends = np.array([nearest, nearest + np.sign(along - nearest)], int)
        pairs = self.kinds[np.arange(len(self.kinds)), ends]
        joined = join(self.tracks, self.blades, x, pairs, np.abs(along - nearest), self.supports)
        stiffness = self.metal * joined.stiffness
        if bed:
            each = joined.moving(0 * stiffness + np.eye(stiffness.shape[1]))
            reed = each.on_track(0, slice(len(self.reed_x)))
            stiffness = stiffness + reed.mT * (bed * self.widths) @ reed
        eigenvalues, vectors = np.linalg.eigh(stiffness)
        return np.maximum(eigenvalues, 0.0), joined.moving(vectors)

    def hz(self, solved: Solved, with_sway: bool) -> Floats:
        """(layouts, modes) ascending. A mode that is left out is put last, at the highest."""
        eigenvalues, moving = solved
        hz = np.sqrt(eigenvalues) / math.tau
        if self.sways and not with_sway:
            row = slice(len(self.reed_x), len(self.reed_x) + 1)
            lengthwise = moving.on_track(0, row)[:, 0] ** 2
            beam = np.square(moving.states[:, : len(self.tracks[0].eigenvalues)]).sum(axis=1)
            hz = np.sort(np.where(is_sway(lengthwise, beam), hz[:, -1:], hz))
        return np.asarray(hz)

    def modal(self, solved: Solved, count: int, *, stressed: bool = True) -> Modal:
        """The lowest `count` modes, and a few that give the static part of all the others."""
        (eigenvalues, moving), places = solved, len(self.reed_x)
        joined, vectors, reed = moving.joined, moving.states, moving.on_track(0, slice(places))
        loads = np.concatenate([joined.loads @ vectors, self.widths[None] @ reed], axis=1)
        if count + LOADS < eigenvalues.shape[1]:
            high = eigenvalues[:, count:, None]
            basis = np.linalg.qr(loads[..., count:].mT / high)[0]
            values, turns = np.linalg.eigh(basis.mT @ (high * basis))
            eigenvalues, mixes = np.hstack([eigenvalues[:, :count], values]), basis @ turns
            vectors, reed, loads = (
                np.concatenate([each[..., :count], each[..., count:] @ mixes], axis=2)
                for each in (vectors, reed, loads)
            )
            moving = joined.moving(vectors)
        motion, none = (*self.damped((eigenvalues, moving)), loads, reed.mT), vectors.mT[..., :0]
        if not stressed:
            return Modal(*motion, none, none[:, 0], none)
        ends = [len(t.gauges) - bool(self.fatigue) * _SECTION * len(t.nodes) for t in self.tracks]
        starts, shape = (places + self.sways + len(self.dampers.cells), 0), vectors.shape
        stress = [moving.on_track(n, slice(starts[n], end)) for n, end in enumerate(ends)]
        stress.append(moving.on_blades(slice(1, None)).reshape(shape[0], -1, shape[2]))
        weights, joints = np.empty((len(vectors), 0)), vectors[:, :0]
        if self.fatigue:
            weights, joints = self._in_fatigue(self.fatigue, ends, moving)
        stresses, joints = self.metal * np.concatenate(stress, axis=1), self.metal * joints
        return Modal(*motion, stresses.mT, weights, joints.mT)

    def damped(self, solved: Solved) -> tuple[Floats, Floats]:
        """The `eigenvalues` and the `lags` of `Modal`."""
        (eigenvalues, moving), cells, blades = solved, self.dampers.cells, self.dampers.blades
        first, twisting = len(self.reed_x) + self.sways, 0 * eigenvalues
        if len(cells):
            twisting += cells @ moving.on_track(0, slice(first, first + len(cells))) ** 2
        if blades.any():
            twists = moving.on_blades(slice(1))[:, :, 0]
            twisting += (blades[moving.joined.kinds, None] * twists**2).sum(axis=1)
        # A loose beam has no steady motion, and gets a very large one.
        eigenvalues = np.maximum(eigenvalues, 1e-12 * eigenvalues[:, -1:])
        lags = self.dampers.of(eigenvalues, twisting) / eigenvalues
        return eigenvalues, np.maximum(lags, 1e-4 * eigenvalues**-0.5)

    def _in_fatigue(
        self, gauges: FatigueGauges, starts: list[int], moving: Moving
    ) -> tuple[Floats, Floats]:
        """The `weights` and `joints` of `Modal`, given where each track's sections start."""
        (count, _, modes), joined, sections = moving.states.shape, moving.joined, []
        for index, (track, start) in enumerate(zip(self.tracks, starts, strict=True)):
            (cell, left), (_, right) = track.beside(joined.x)
            rows = start + _SECTION * cell[..., None] + np.arange(2 * _SECTION)
            both = moving.on_track(index, rows.reshape(count, -1))
            both = both.reshape(*cell.shape, 2, _SECTION, modes)
            sections.append(left * both[:, :, 0] + right * both[:, :, 1])
        loads = np.concatenate([moving.ties[:, :, :6], sections[0]], axis=2)
        rows = np.array([list(map(gauges.joint, kinds)) for kinds in joined.kinds.tolist()])
        feet = []
        for mean in sections[1:]:  # The shaft's forces jump there, by what the foot puts on it.
            jump = np.zeros_like(mean)
            jump[:, :, self.tracks[1].freedoms] = joined.links[1].mT @ moving.ties
            feet = [gauges.feet @ (mean + side * jump) for side in (-0.5, 0.5)]
        joints = np.concatenate([rows @ loads, *feet], axis=2)
        weights = np.tile(gauges.tracks, (count, 1)), gauges.blades[joined.kinds].reshape(count, -1)
        return np.hstack(weights), joints.reshape(count, -1, modes)
