"""Where stresses are read, and the search for the worst of them."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from batten._response.readings.places import Places
from batten.model.arrays import Floats, Integers
from batten.model.attachments import Blade
from batten.model.fatigue import DetailKind, knee_of
from batten.model.frame.members import Frame, Member, Part
from batten.model.frame.slices import FREEDOMS, TWIST, YAW
from batten.model.section import Material
from batten.model.sley import Sley
from batten.model.stress import CORNERS, member_stress
from batten.results.stress import Spot, Stress

ForcesAt = Callable[[Integers | slice, Integers], Floats]
"""Gives (instants, sites, 7) the forces in the chosen sections at the chosen instants."""

DETAILS: dict[str, DetailKind] = {
    "joint": "joint",
    "foot": "connection",
    "step": "connection",
    "beam": "beam",
    "blades": "blade",
    "shaft": "shaft",
}
"""Whose class in fatigue each kind of place has."""

_ALONG_A_BLADE = 17
_SCREENED_INSTANTS, _FINALISTS, _IN_PLAY = 60, 4, 0.6


class Sites(NamedTuple):
    """Sections of a sley, a row for each.

    Attributes:
        member, s, left: its member's place in `Frame.members`, the place on that, and whether it
            is just left of it.
        part, x, blade: for a `Spot`; the blade is 0 elsewhere.
        rows: (sites, CORNERS + 1, 7) as `stress_rows` gives them.
        joined: whether it is at a blade's foot, or at a step from one section to another.
        material, knee: its own, and the knee of that part's S-N curve.
    """

    member: Integers
    s: Floats
    left: np.ndarray
    part: np.ndarray
    x: Floats
    blade: Integers
    rows: Floats
    joined: np.ndarray
    material: np.ndarray
    knee: Floats

    def spot(self, index: int) -> Spot:
        """Where one of them is."""
        x, blade = float(self.x[index]), int(self.blade[index])
        return Spot(x, blade, float(self.s[index])) if blade else Spot(x)


def sites_of(sley: Sley, places: Places, frame: Frame) -> Sites:
    """Along every member, and on both sides of each of its stations; on the beam, at `beam_x`.
    There are none unless every segment has a section."""
    if not all(segment.section for segment in sley.segments):
        return _sites(sley, 0, "beam", np.empty(0), 0, np.empty((0, CORNERS + 1, FREEDOMS)), [], [])

    def rows(member: Member, s: Floats, blade: Blade | None = None) -> Floats:
        return np.array([member_stress(sley, member, place, blade)[1] for place in s.tolist()])

    segments = sley.segments
    ends = np.cumsum(lengths := [segment.length for segment in segments])
    middles = (places.x[:-1] + places.x[1:]) / 2
    beside = np.concatenate([middles, middles[-1:], middles[places.at_stations[1:] - 1]])
    own = np.searchsorted(ends[:-1], beside)
    on_beam = rows(frame.beam, ends - np.divide(lengths, 2))[own]
    steps = [
        x for x, (a, b) in zip(ends, pairwise(segments), strict=False) if a.section != b.section
    ]
    materials, lefts = [segments[index].material for index in own], len(places.stations) - 1
    sites = [_sites(sley, 0, "beam", places.beam_x, lefts, on_beam, steps, materials)]
    kinds = {}
    for index, leg in enumerate(frame.legs, 1):
        blade, s = sley.blades[leg.blade], _both_sides(leg.member.stations, _ALONG_A_BLADE)
        if leg.kind not in kinds:
            kinds[leg.kind] = rows(leg.member, s, blade)
        lefts, materials = len(leg.member.stations) - 1, [blade.material] * len(s)
        on_leg = _sites(sley, index, "blades", s, lefts, kinds[leg.kind], [0.0], materials)
        x, number = np.full(len(s), blade.position), np.full(len(s), leg.blade + 1)
        sites.append(on_leg._replace(x=x, blade=number))
    if (shaft := frame.shaft) and sley.rocking_shaft:
        s, feet = _both_sides(shaft.stations, 65), [blade.position for blade in sley.blades]
        same, lefts = np.repeat(rows(shaft, s[:1]), len(s), axis=0), len(shaft.stations) - 1
        materials = [sley.rocking_shaft.material] * len(s)
        sites.append(_sites(sley, len(sites), "shaft", s, lefts, same, feet, materials))
    return Sites(*map(np.concatenate, zip(*sites, strict=True)))


def plane_sections(moment: Floats, torque: Floats) -> Floats:
    """A plane beam's forces among a slice's seven."""
    forces = np.zeros((*moment.shape, FREEDOMS))
    forces[..., YAW], forces[..., TWIST] = moment, -torque
    return forces


def stresses_of(
    sites: Sites, forces_at: ForcesAt, instants: int, telling: Sequence[int] | Integers
) -> tuple[tuple[Stress, ...], list[int]]:
    """The worst of each part over so many instants, and its site that is worst for its class.

    Every site is screened at even instants and the `telling` ones, and the worst are followed
    through the whole cycle. The instants of their extremes then join a second screening, of
    the sites that are still in play.
    """
    screened = np.union1d(np.arange(0, instants, instants // _SCREENED_INSTANTS), telling)
    found, weakest = [], []
    for part in dict.fromkeys(sites.part.tolist()):
        own, when = np.flatnonzero(sites.part == part), screened
        best: dict[int, Floats] = {}
        rows = sites.rows[:, _distinct(sites.rows[own])]
        seen = np.empty((0, len(own), FREEDOMS))
        for _ in range(2):
            seen = np.vstack([seen, forces_at(when, own)])
            rough = _equivalents(rows[own], seen)[0]
            rough = np.vstack([rough, rough[1] / sites.knee[own]])
            worst = own[np.argsort(-rough, axis=1, kind="stable")[:, :_FINALISTS]]
            if not len(new := np.setdiff1d(worst, list(best))):
                break
            kept = (rough >= _IN_PLAY * rough.max(axis=1, keepdims=True)).any(axis=0)
            own, seen = own[kept], seen[:, kept]
            sizes, when = _equivalents(rows[new], forces_at(slice(None), new))
            best |= zip(new.tolist(), sizes.T, strict=True)
        places = sorted(best)
        sizes = np.array([best[place] for place in places])
        peak, alternating = np.argmax(sizes >= sizes.max(axis=0) * (1 - 1e-4), axis=0)
        weakest.append(places[(sizes[:, 1] / sites.knee[places]).argmax()])
        most = sizes.max(axis=0).tolist()
        spots = sites.spot(places[peak]), sites.spot(places[alternating])
        found.append(Stress(part, most[0], spots[0], most[1], spots[1]))
    return tuple(found), weakest


def _distinct(rows: Floats) -> list[int]:
    """The corners, of which a section may have fewer than all; and the shear."""
    return [*sorted({rows[:, n].tobytes(): n for n in range(CORNERS)}.values()), CORNERS]


def _equivalents(rows: Floats, forces: Floats) -> tuple[Floats, Integers]:
    """(2, sites) the peak and the alternating stress, and the instants that they come from."""
    stress = rows @ np.ascontiguousarray(forces.transpose(1, 2, 0))
    normal, shear = stress[:, :-1], stress[:, -1]
    squares = np.maximum(normal.max(axis=1), -normal.min(axis=1)) ** 2 + 3 * shear**2
    swings = np.ptp(stress, axis=2) / 2
    alternating = swings[:, :-1].max(axis=1) ** 2 + 3 * swings[:, -1] ** 2
    hardest = np.vstack([normal[np.arange(len(rows)), swings[:, :-1].argmax(axis=1)], shear])
    instants = [squares.argmax(axis=1), hardest.argmax(axis=1), hardest.argmin(axis=1)]
    # Out of phase, the two amplitudes can add up to more than is ever reached.
    peak = squares.max(axis=1)
    return np.sqrt([peak, np.minimum(alternating, peak)]), np.unique(np.concatenate(instants))


def _both_sides(stations: Floats, count: int) -> Floats:
    even = np.linspace(stations[0], stations[-1], count)[:-1]
    return np.concatenate([even, stations[1:-1], stations[1:]])


def _sites(
    sley: Sley,
    member: int,
    part: Part,
    s: Floats,
    lefts: int,
    rows: Floats,
    joins: Sequence[float],
    materials: Sequence[Material | None],
) -> Sites:
    """The last `lefts` are read on the left."""
    each = np.ones(len(s), int)
    left = np.arange(len(s)) >= len(s) - lefts
    joined = np.abs(s[:, None] - joins).min(axis=1, initial=1.0) < 1e-7
    knees = {
        material: knee_of(sley.fatigue, DETAILS[part], material) for material in set(materials)
    }
    metal = np.array(materials, object), np.array([knees[material] for material in materials])
    return Sites(member * each, s, left, np.full(len(s), part), s, 0 * each, rows, joined, *metal)
