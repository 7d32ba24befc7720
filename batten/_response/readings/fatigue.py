"""From the forces of a cycle to the `Life` of each joint and each part."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from batten._modal.joint_stresses import joint_gauges, segments_at_joint
from batten._response.readings.stresses import DETAILS, ForcesAt, Sites
from batten.analytic.rainflow import ranges_in
from batten.model.arrays import Floats
from batten.model.attachments import Blade
from batten.model.fatigue import (
    ANY_WELD,
    FIVE_YEARS,
    Curve,
    DetailKind,
    Fatigue,
    curve_of,
    knee_of,
    weldable,
    yield_of,
)
from batten.model.frame.assembly import head_of
from batten.model.parts import Segment
from batten.model.section import Material, across_fibres
from batten.model.sley import Sley
from batten.results.joint import BLADE, JOINT_LOADS, JOINT_PARTS, WELD, StressGauges
from batten.results.life import Detail, HotSpot, Life

UNDRAWN = (
    "The joints are not judged in fatigue, and a sley usually cracks there first. Draw the beam "
    "and every blade to have them judged."
)
_REFUSED = "the stress at the joints is not known, as their solid was refused"
_FIBRES = (
    "fatigue is not judged in a material with fibres, whose strength depends on the direction and "
    "on the bond; its stresses are given, but test the joint"
)

_PLAIN_CORNERS = 60
"""A polygon with more, such as a T-slot profile, is meshed less finely at its joints."""

_MIXES = np.radians(np.arange(-75, 91, 15))
_SCREENED_INSTANTS, _FINALISTS = 48, 6


class Cycle(NamedTuple):
    """The forces through a number of picks that repeats.

    Attributes:
        nominal: the site of each part whose stress is highest for its class.
        joints: for the index of each drawn blade, the (instants, 14) loads on its joint.
    """

    sites: Sites
    forces_at: ForcesAt
    nominal: Sequence[int]
    joints: dict[int, Floats]
    picks: int = 1


def life_of(sley: Sley, cycle: Cycle, picks_per_minute: float) -> Life:
    """Of all that the sley's drawing describes."""
    spots, gaps = joint_spots(sley, cycle.joints, picks_per_minute, cycle.picks)
    details = *spots, *_nominal(sley, cycle, _Counter(picks_per_minute, cycle.picks))
    undrawn = len(cycle.joints) < len(sley.blades) or not cycle.joints
    drawn = [blade for blade in sley.blades if blade.drawn]
    materials = [s.material for blade in drawn for s in segments_at_joint(sley, blade)]
    if any(map(across_fibres, filter(None, materials + [blade.material for blade in drawn]))):
        gaps.append(_FIBRES)
    elif not undrawn and (keys := dict.fromkeys(_missing_keys(sley))):
        gaps.append(
            "the strength of a material is not known. Only steel and aluminium have default "
            f'strengths. Under [fatigue], give a stress like "40 MPa" for {", ".join(keys)}'
        )
    notes, is_whole = tuple(_notes(sley)), not (gaps or undrawn)
    safety = sley.fatigue.safety_factor if sley.fatigue else 1.0
    return Life(details, _required(sley), tuple(dict.fromkeys(gaps)), notes, is_whole, safety)


def joint_spots(
    sley: Sley, joints: dict[int, Floats], picks_per_minute: float, picks: int
) -> tuple[list[HotSpot], list[str]]:
    """The worst place in each of a `Cycle`'s joints, and why any has none."""
    counted, worst, gaps = _Counter(picks_per_minute, picks), [], []
    for index, loads in sorted(joints.items()):
        blade, spots = sley.blades[index], list[HotSpot]()
        for segment in segments_at_joint(sley, blade):
            if isinstance(gauges := joint_gauges(sley, blade, segment), str):
                gaps.append(f"{_REFUSED}: {gauges}")
            else:
                spots += _hot_spots(sley, index, segment, gauges, loads, counted)
        worst += [_worst_spot(spots, _required(sley))] if spots else []
    return worst, gaps


def knees_of(given: Fatigue | None, segment: Segment, blade: Blade, gauges: StressGauges) -> Floats:
    """Of the S-N curve at each of a joint's gauges."""
    table = [[knee_of(given, *kind) for kind in row] for row in _kinds(segment, blade)]
    return np.asarray(np.array(table)[1 * (gauges.part == BLADE), 1 * gauges.welded])


def _kinds(segment: Segment, blade: Blade) -> list[list[tuple[DetailKind, Material | None]]]:
    """In the beam and in the blade: clear of a weld, and at one."""
    beam, own = segment.material, blade.material
    return [[("beam", beam), ("joint", beam)], [("blade", own), ("joint", own)]]


def _missing_keys(sley: Sley) -> Iterator[str]:
    """Those of `[fatigue]` that a drawn sley's materials leave to the user."""
    joints = [(each, blade) for blade in sley.blades for each in segments_at_joint(sley, blade)]
    kinds = [kind for joint in joints for row in _kinds(*joint) for kind in row]
    at_joints = {material for _, material in kinds}
    kinds += [("connection", blade.material) for blade in sley.blades]
    for segment in sley.segments:
        kinds.append(("beam", segment.material))
        if len({each.section for each in sley.segments}) > 1:
            kinds.append(("connection", segment.material))
    if shaft := sley.rocking_shaft:
        kinds += [("shaft", shaft.material), ("connection", shaft.material)]
    yield from (f"{kind}_class" for kind, metal in kinds if not curve_of(sley.fatigue, kind, metal))
    if not all(yield_of(sley.fatigue, material) for material in at_joints):
        yield "yield_strength"


def _notes(sley: Sley) -> Iterator[str]:
    joints = {n: segments_at_joint(sley, b) for n, b in enumerate(sley.blades, 1) if b.drawn}
    if not joints:
        yield UNDRAWN
    elif springs := [n for n, blade in enumerate(sley.blades, 1) if not blade.drawn]:
        yield f"Fatigue is not judged at {_named(sley, springs)}. Draw every blade."
    if any(blade.head_stiffness or blade.foot_stiffness for blade in sley.blades):
        yield "A bolted head or foot is judged as if it were welded. Its bolts are not judged."
    elif not all(
        weldable(own[0].material, sley.blades[n - 1].material) for n, own in joints.items()
    ):
        yield (
            "The beam and its blades are of different metals, so they would be bolted. Each joint "
            "is judged as if it were welded, and its bolts are not judged."
        )
    corners = [len(getattr(own[0].section, "points", ())) for own in joints.values()]
    if max(corners, default=0) > _PLAIN_CORNERS:
        yield (
            "This profile is very detailed, so the stress at a joint may be a third too low. "
            "To allow for that, give [fatigue] a safety_factor of 1.5."
        )
    if stepped := [number for number, segments in joints.items() if len(segments) > 1]:
        yield (
            f"The beam has a step close to {_named(sley, stepped)}. Such a joint is judged as if "
            "the weaker section ran right through it."
        )


def _named(sley: Sley, numbers: Sequence[int]) -> str:
    places = " and ".join(f"{sley.blades[number - 1].position:.3f}" for number in numbers)
    return f"the blade{'s' * (len(numbers) > 1)} at x = {places} m"


class _Counter(NamedTuple):
    picks_per_minute: float
    picks: int

    def __call__(self, history: Floats, curve: Curve | None) -> dict[str, Any]:
        """A smaller cycle counts for its share of the greatest, to the power of the S-N slope."""
        whole, slope = float(np.ptp(history)), (curve or ANY_WELD).slope
        cycles = float(np.sum((ranges_in(history) / whole) ** slope)) / self.picks if whole else 1.0
        speed = self.picks_per_minute
        return {"range": whole, "cycles": cycles, "curve": curve, "picks_per_minute": speed}


def _hot_spots(
    sley: Sley, index: int, segment: Segment, gauges: StressGauges, loads: Floats, counted: _Counter
) -> Iterator[HotSpot]:
    """Each metal is read apart, at its welds and clear of them."""
    blade, rows = sley.blades[index], gauges.rows.reshape(-1, JOINT_LOADS)
    bounds, directions = _bounds(rows, loads), gauges.rows.shape[1]
    for in_blade, welded in product((False, True), repeat=2):
        own = ((gauges.part == BLADE) == in_blade) & (gauges.welded == welded)
        if not own.any():
            continue
        kind, metal = _kinds(segment, blade)[in_blade][welded]
        row, peak = _worst(rows, loads, np.where(own.repeat(directions), bounds, -1))
        at = row // directions
        x, forward, up = gauges.points[at].tolist()
        yield HotSpot(
            part="joint",
            where=_where(f"blade {index + 1}", head_of([segment], blade)[0], gauges, at),
            x=blade.position,
            segment=next(n for n, each in enumerate(sley.segments, 1) if each is segment),
            blade=index + 1,
            peak=peak,
            metal=JOINT_PARTS[gauges.part[at]],
            point=(blade.position + x, forward, up),
            yield_ratio=peak / (yield_of(sley.fatigue, metal) or math.inf),
            loads=loads,
            **counted(loads @ rows[row], curve_of(sley.fatigue, kind, metal)),
        )


def _worst_spot(spots: Sequence[HotSpot], hours: float) -> HotSpot:
    """A place whose strength is not known is given if its range is the greatest, unless another is
    known to fall short."""
    worst = max(spots, key=lambda spot: spot.stress_ratio(hours))
    if worst.stress_ratio(hours) <= 1 and not all(spot.curve for spot in spots):
        worst = max(spots, key=lambda spot: spot.range)
    peaks = {key: max(getattr(spot, key) for spot in spots) for key in ("peak", "yield_ratio")}
    return replace(worst, **peaks)


def _required(sley: Sley) -> float:
    return (sley.design and sley.design.min_life) or FIVE_YEARS


def _bounds(rows: Floats, loads: Floats) -> Floats:
    """(2, rows) what each one's range and its greatest size cannot exceed. They are close, since a
    few patterns make up nearly all of the loads, and these are the sums of their effects."""
    effects = np.abs(rows[:: 1 + len(rows) // 200]).mean(axis=0, dtype=float).clip(1e-30)
    patterns = np.linalg.eigh((scaled := loads * effects).T @ scaled)[1].T
    high, low = (shares := patterns @ scaled.T).max(axis=1), shares.min(axis=1)
    sizes = (patterns / effects * (effects > 1e-30)).astype(rows.dtype) @ rows.T
    extremes = np.array([high - low, np.maximum(high, -low)], rows.dtype)
    return np.asarray(extremes @ np.abs(sizes, out=sizes))


def _worst(rows: Floats, loads: Floats, bounds: Floats) -> tuple[int, float]:
    """The row with the greatest range, and the greatest stress of any.

    Those whose `bounds` leave them a chance are screened at even instants, and at the extremes of
    the likeliest. The worst are then followed through the whole cycle.
    """
    whole = rows[bounds.argmax(axis=1)] @ loads.T
    reached = 0.999 * np.array([[np.ptp(whole, axis=1).max()], [np.abs(whole).max()]])
    live = np.flatnonzero((bounds >= np.minimum(reached, bounds.max())).any(axis=0))
    when = np.arange(0, len(loads), len(loads) // _SCREENED_INSTANTS)
    for _ in range(2):
        when = np.union1d(when, [whole.argmax(axis=1), whole.argmin(axis=1)])
        seen = loads[when].astype(rows.dtype) @ rows[live].T
        high, low = seen.max(axis=0), seen.min(axis=0)
        measures = np.array([high - low, np.maximum(high, -low)])
        chosen = live[np.unique(np.argsort(-measures, axis=1, kind="stable")[:, :_FINALISTS])]
        whole = rows[chosen] @ loads.T
    return int(chosen[np.ptp(whole, axis=1).argmax()]), float(np.abs(whole).max())


def _where(name: str, middle: float, gauges: StressGauges, at: int) -> str:
    part, beside = (
        BLADE if each[at] == WELD else each[at] for each in (gauges.part, gauges.beside)
    )
    ahead = gauges.points[at, 1] - middle
    way = gauges.ways[at, :3] if part == BLADE else gauges.ways[at, 3:]
    if abs(way[0]) > 0.7:
        side = f"{'right' if gauges.points[at, 0] > 0 else 'left'} face"
    else:
        side = f"{'front' if ahead > 0 else 'back'} edge"
    if not gauges.welded[at]:
        return f"in the {JOINT_PARTS[part]} at {name}'s head, clear of the welds"
    if part == BLADE:
        return f"in {name}'s head, at its {side}"
    if beside == BLADE:
        return f"in the {JOINT_PARTS[part]}, at {name}'s {side}"
    return f"in the {JOINT_PARTS[part]}, where it meets the {JOINT_PARTS[beside]} at {name}"


def _nominal(sley: Sley, cycle: Cycle, counted: _Counter) -> Iterator[Detail]:
    """The weakest foot, the weakest step, and the rest of each part."""
    sites = cycle.sites
    for name, parts in (("foot", ("blades", "shaft")), ("step", ("beam",))):
        if len(own := np.flatnonzero(sites.joined & np.isin(sites.part, parts))):
            yield _weakest(sley, cycle, own, name, counted)
    for site in cycle.nominal:
        yield _weakest(sley, cycle, np.array([site]), str(sites.part[site]), counted)


def _weakest(sley: Sley, cycle: Cycle, own: np.ndarray, name: str, counted: _Counter) -> Detail:
    """The stress is σ cos a + k τ sin a, at the fibre and the angle a that give the greatest range.
    With k = √3 that is von Mises' stress. A weld is as strong in shear as in tension: k = 1."""
    sites, joined = cycle.sites, name in ("foot", "step")
    stress = sites.rows[own] @ cycle.forces_at(slice(None), own).transpose(1, 2, 0)
    shear = stress[:, -1] * (1.0 if joined else math.sqrt(3))
    curves = [curve_of(sley.fatigue, DETAILS[name], material) for material in sites.material[own]]
    normal = stress[np.arange(len(own)), np.ptp(stress[:, :-1], axis=2).argmax(axis=1)]
    mixed = np.column_stack([np.cos(_MIXES), np.sin(_MIXES)]) @ np.stack([normal, shear], axis=1)
    shares = np.ptp(mixed, axis=2) / [[(curve or ANY_WELD).knee] for curve in curves]
    best, mix = np.unravel_index(np.argmax(shares >= shares.max() * (1 - 1e-6)), shares.shape)
    spot, part = sites.spot(own[best]), sites.part[own[best]]
    where = f"in {spot}" if spot.blade else f"in the {part}, at {spot}"
    if joined and spot.blade:
        where = f"in the connection at blade {spot.blade}'s foot"
    elif joined:
        where += ", at a blade's foot" if name == "foot" else ", at its step"
    return Detail(
        part=name,
        where=where,
        x=spot.x,
        blade=spot.blade,
        peak=float(np.hypot(np.abs(stress[best, :-1]).max(axis=0), shear[best]).max()),
        **counted(mixed[best, mix], curves[best]),
    )
