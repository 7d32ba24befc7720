"""Reduced models of one beam on any blades. Its parts are solved once, and then only joined."""

import math
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import TypeVar, cast

import numpy as np
from scipy.sparse import csr_array, vstack

from batten._modal.damping.rules import is_by_mode, twist_times
from batten._modal.structures import framed
from batten._response.operating import DrivenSley, OperatingCase
from batten._response.readings.places import reed_arm
from batten._response.steady import DEFAULT_TOLERANCE
from batten._workers import Store
from batten.analytic.layouts import gauges, parts
from batten.analytic.layouts.joining import HostComponent, Supports, blades_of
from batten.analytic.layouts.parts import BladeComponent, Substructure
from batten.analytic.layouts.reduced import Dampers, LayoutModel
from batten.analytic.layouts.running import FellContact, PickLoads
from batten.errors import quietly
from batten.layouts._objective.scaled_joints import ScaledJoints
from batten.layouts._objective.stress_gauges import fatigue_gauges, stress_gauges
from batten.layouts._problem.drawn import alone_at, knots_of
from batten.layouts._problem.task import Task
from batten.model.arrays import Floats, Integers
from batten.model.attachments import Blade
from batten.model.drive import MOST_HARMONICS
from batten.model.families import TRAITS, Family
from batten.model.frame.assembly import segment_at
from batten.model.frame.build import frame_of, pivot_of
from batten.model.frame.members import Frame, Member
from batten.model.frame.plane import moving_freedoms
from batten.model.frame.slices import FORWARD, LENGTHWISE, TWIST, UP, link
from batten.model.inertia import moving_parts
from batten.model.parts import Damping, Fell, Segment
from batten.model.shaft import SUPPORTS
from batten.model.sley import Phase, Sley

_FEWEST_CELLS, _CELLS_A_SPAN, _MOST_CELLS = 96, 14, 360
_FEW_BLADES = 5
"""For any fewer the parts are solved as for these, so that they are solved once."""
_OTHER_PARTS = 0.5
"""Blades and shaft keep their modes up to this share of the highest ω² that the beam keeps."""
_MOST_SHARED, _MOST_RUNS = 150, 32
_Runs = list[tuple[object, DrivenSley]]
"""By their loads. It is no dictionary, since a linkage has no hash."""
_Kept = TypeVar("_Kept")


@dataclass(frozen=True)
class Freed:
    """What the models of a sley with free figures share. They are coarser, and their bearings and
    drives move as their blades do.

    Attributes:
        joints: None if the true ones serve.
        gains: the true stress at each kind of detail in fatigue, over what the models read.
        extent: of the shaft, if it is not the sley's.
    """

    joints: ScaledJoints | None
    gains: Mapping[str, float] = field(default_factory=dict)
    store: Store = field(default_factory=lambda: Store(_MOST_SHARED))
    extent: tuple[float, float] | None = None


class SubstructureLibrary:
    """It solves each part when a model first needs it.

    Args:
        case: a sley with the beam, the shaft and the running conditions.
        most: the most blades that a model will have.
        families: those of a plane sley that are wanted; by default all.
        stays: whether the blades are never moved, so that only their own joints are needed.
        shared: where other libraries too may find its beam and its shaft.
    """

    def __init__(
        self,
        case: Sley,
        most: int,
        families: Sequence[Family] = (),
        *,
        stays: bool = False,
        freed: Freed | None = None,
        shared: Store | None = None,
    ) -> None:
        most = max(most, _FEW_BLADES * (not freed))
        self.case, self._most, self._stays, self._freed = case, most, stays, freed
        self._joints = freed.joints if freed else None
        self._families = families or case.families
        self._motions = {motion for f in self._families for motion in TRAITS[f].motions}
        self._moving = moving_freedoms(self._families)
        self._cells = int(np.clip(_CELLS_A_SPAN * (most + 1), _FEWEST_CELLS, _MOST_CELLS))
        self._cells //= 2 if freed else 1
        self._store = freed.store if freed else Store()
        self._shared = self._store if freed else shared or self._store

    def model(
        self,
        blades: Sequence[Blade],
        *,
        fine: bool = False,
        stressed: bool = False,
        fatigue: bool = False,
    ) -> LayoutModel:
        """A `fine` model has twice the modes. Only a `stressed` one can give `fatigue`."""
        case, (beam, *others) = self.case, self._tracks
        nodes = gauges.reed_nodes(beam.grid, case.fell_extent)
        reed_line = link(0.0, reed_arm(case))[FORWARD]
        knots = (
            np.unique([b.position for b in blades])
            if self._stays
            else knots_of(case, blades, 4 if self._joints else 2)
        )
        fittings, kinds = self._kinds(blades, knots)
        dampers = self._dampers(case, [blade for blade, _ in fittings])

        def stresses(body: Substructure, blade: Blade | None = None) -> csr_array:
            return self._stresses(body, blade) if stressed else csr_array((0, body.grid.moves.size))

        def host(body: Substructure, kept: int) -> HostComponent:
            def made() -> HostComponent:
                rows = [stresses(body), *([gauges.sections(body.grid)] if fatigue else [])]
                if body is beam:
                    rows[:0] = [
                        gauges.along(beam.grid, nodes, reed_line),
                        *([gauges.sway(beam.grid)] if self._moving[LENGTHWISE] else []),
                        gauges.twist_of_cells(beam.grid, len(dampers.cells)),
                    ]
                return HostComponent(body, kept, vstack(rows, "csr"))

            key = body, kept, stressed, fatigue, len(dampers.cells), reed_arm(case)
            return self._once(made, *key, long=True)

        tracks = [host(beam, self._kept(len(blades)) * (1 + fine))]
        top = _OTHER_PARTS * tracks[0].eigenvalues[-1]
        for shaft in others:
            least = len(blades) + 6 + len(self._supports()[0])
            kept = max(int((shaft.component.eigenvalues < top).sum()), least)
            tracks.append(host(shaft, kept))
        reads = [
            np.vstack([np.eye(f.body.grid.moves.size)[TWIST], stresses(f.body, blade).toarray()])
            for blade, f in fittings
        ]
        places, supports = self._supports()
        telling = self._joints.gauges if self._joints else None
        gains = self._freed.gains if self._freed else {}
        return LayoutModel(
            tracks,
            blades_of([fitting for _, fitting in fittings], reads, tracks, top),
            np.array([*(blade.position for blade in blades), *places]),
            kinds,
            knots,
            beam.grid.nodes[nodes],
            bool(self._moving[LENGTHWISE]),
            dampers,
            fatigue_gauges(case, self._tracks, fittings, self._stresses, telling, gains)
            if fatigue
            else None,
            supports,
        )

    def damped(self, model: LayoutModel, sley: Sley) -> LayoutModel | None:
        """One of its models, with the damping of a sley that has the same blades. None if it
        lacks the gauges for that."""
        kinds = range(len(model.dampers.blades))
        blades = [sley.blades[(model.kinds == kind).any(axis=1).argmax()] for kind in kinds]
        dampers = self._dampers(sley, blades)
        fits = len(dampers.cells) == len(model.dampers.cells)
        return replace(model, dampers=dampers) if fits else None

    def _kept(self, blades: int) -> int:
        """Of the beam's modes: a few half waves to a span, in each way that it moves."""
        ways = len(self._motions & {"deflection", "twist", "vertical"})
        return round((blades + 4) * (0.8 + 1.1 * ways))

    @cached_property
    def _shift(self) -> float:
        """Roughly the free beam's lowest ω²; so roughly that a changed sley mostly has the same."""
        segments, length, quotients = self.case.segments, self.case.length, []
        for rigidity, inertia, factor in (
            ("bending_rigidity", "mass_per_length", 500 / length**4),
            ("torsional_rigidity", "polar_inertia_per_length", 10 / length**2),
        ):
            if heaviest := max(getattr(segment, inertia) or 0.0 for segment in segments):
                quotients.append(factor * getattr(segments[0], rigidity) / heaviest)
        return float(4.0 ** round(math.log(min(quotients), 4)))

    @cached_property
    def _tracks(self) -> list[Substructure]:
        case, size = self.case, (self._cells, 2 * self._kept(self._most), self._shift)
        whole = cache(lambda: self._framed(_weighty(case)))

        def beam() -> Substructure:
            fell = replace(case.fell or Fell(), stiffness=1.0)
            bare = self._framed(replace(case, blades=(), rocking_shaft=None, fell=fell), "beat-up")
            return parts.substructure_of(whole(), bare.beam, *size, self._moving)

        def shaft() -> Substructure:
            member = cast(Member, whole().shaft)
            if self._freed:
                member = parts.unsupported(member, self._freed.extent)
            cells = self._cells if self._freed else self._cells * 3 // 4
            return parts.substructure_of(whole(), member, cells, *size[1:])

        tracks = [self._once(beam, size, self._beam, case.masses, case.fell_extent, long=True)]
        if case.rocking_shaft:
            extent = self._freed and self._freed.extent
            tracks.append(
                self._once(shaft, size, case.rocking_shaft, extent, case.length, long=True)
            )
        return tracks

    @cached_property
    def _beam(self) -> object:
        """Segments with the same numbers are equal, whatever their sections."""
        return self.case.segments, tuple(segment.section for segment in self.case.segments)

    def _once(self, make: Callable[[], _Kept], *key: object, long: bool = False) -> _Kept:
        """It is kept under all that it depends on. What is `long` is of the beam or the shaft."""
        case = self.case
        key += make.__name__, self.pivot, self._shift, case.theory, case.joints, *self._families
        return (self._shared if long else self._store).get(key, make)

    def _supports(self) -> tuple[Sequence[float], Supports | None]:
        """The bearings and then the drives, if they can move."""
        if not (self._freed and (shaft := self.case.rocking_shaft)):
            return (), None
        bearings, drives = map(shaft.stiffnesses, SUPPORTS)
        thrust = int(
            np.abs(
                np.subtract(
                    shaft.bearings, -1e9 if shaft.thrust_bearing is None else shaft.thrust_bearing
                )
            ).argmin()
        )
        springs = [(n, way, k) for n, k in enumerate(bearings) for way in (FORWARD, UP)]
        springs += [(n, TWIST, k) for n, k in enumerate(drives, len(bearings))]
        places, ways, stiffnesses = np.transpose([*springs, (thrust, LENGTHWISE, bearings[thrust])])
        supports = Supports(places.astype(int), ways.astype(int), 1 / stiffnesses)
        return (*shaft.bearings, *shaft.drives), supports

    def _kinds(
        self, blades: Sequence[Blade], knots: Floats
    ) -> tuple[list[tuple[Blade, BladeComponent]], Integers]:
        """The distinct fittings, each after its blade in place, and (blades, knots) the index of
        each blade's among them. Where a blade cannot stand, it has that of the nearest knot."""
        found: dict[BladeComponent, Blade] = {}
        kinds = []
        for blade in blades:
            kind, own = replace(blade, position=0.0), {}
            for x in knots.tolist() if blade.drawn else [self.case.length / 2]:
                if fitting := self._fitting(kind, x):
                    own[x] = fitting
            if not own and (fitting := self._fitting(kind, blade.position)):
                own[blade.position] = fitting
            found |= {fitting: replace(kind, position=x) for x, fitting in own.items()}
            indices = np.array([list(found).index(fitting) for fitting in own.values()])
            kinds.append(indices[np.abs(knots[:, None] - list(own)).argmin(axis=1)])
        return [(blade, fitting) for fitting, blade in found.items()], np.array(kinds)

    def _fitting(self, blade: Blade, x: float) -> BladeComponent | None:
        """None where the blade cannot stand."""
        case, shaft = self.case, self.case.rocking_shaft
        key = blade, self._beam, shaft and (shaft.rod_height, shaft.rod_stiffness)

        def fitting() -> BladeComponent | None:
            if not (sley := alone_at(case, blade, x)):
                return None
            frame = replace(self._framed(_weighty(sley)), pivot=self.pivot)
            # Under one segment, a blade differs from place to place only in its joint.
            bodies = self._once(dict[Segment, Substructure], *key)
            like = bodies.get(segment := segment_at(case.segments, x))
            found = parts.blade_component(frame, 0, x, self._shift, like)
            bodies[segment] = found.body
            return found

        return self._once(fitting, *key, x)

    @cached_property
    def pivot(self) -> tuple[float, float] | None:
        """As its frame has it."""
        case = self.case
        return pivot_of(case) if case.spatial else self._framed(case).pivot

    def _framed(self, sley: Sley, phase: Phase = "free") -> Frame:
        if self._joints and sley.joints == "flexible":
            return frame_of(sley, phase, self._joints.joint)
        return framed(sley, phase, families=self._families)

    def _dampers(self, case: Sley, blades: Sequence[Blade]) -> Dampers:
        damping, beam = case.damping or Damping(), self._tracks[0]
        assert beam.member is not None
        nodes = beam.grid.nodes
        springs = np.nan_to_num(np.array([blade.twist_stiffness for blade in blades]), posinf=0.0)
        compliance = beam.member.slices((nodes[1:] + nodes[:-1]) / 2).compliance[:, TWIST, TWIST]
        compliance = compliance[compliance > 0]
        cells = 1 / (compliance * np.diff(nodes)[: len(compliance)])
        if damping.ratio and not is_by_mode(case):
            apart = len(self._families) > 1
            return Dampers(
                0.0, Damping(), cells[: len(cells) * apart], springs * apart, damping.ratio
            )
        (of_beam, of_springs), time = twist_times(case, compliance), damping.bending
        weights = (of_beam - time) * cells if (of_beam - time).any() else cells[:0]
        return Dampers(time, damping, weights, (of_springs - time) * springs)

    def _stresses(self, body: Substructure, blade: Blade | None = None) -> csr_array:
        if not body.member:
            return csr_array((0, body.grid.moves.size))
        every = 1 if self._freed and body.member.part == "shaft" else None
        return self._once(
            lambda: stress_gauges(self.case, body, blade, every), "stress", body, long=not blade
        )


class SurrogateContext:
    """What the reduced models of one task share: their parts, and the loads of a pick.

    Nothing is solved until it is needed.

    Args:
        sley: the task's beam on some layout of the blades in question.
        most, stays, freed: as for a `SubstructureLibrary`.

    Attributes:
        scales: those that each `SurrogateEvaluator` starts with, where they are not 1.
    """

    def __init__(
        self, task: Task, sley: Sley, most: int, *, stays: bool = False, freed: Freed | None = None
    ) -> None:
        self.task, self.sley, self.scales = task, sley, dict[str, float]()
        self._most, self._stays, self._freed = most, stays, freed
        self._runs = freed.store.get("runs", _Runs) if freed else _Runs()
        self.is_freed = bool(freed)
        self.whole = SubstructureLibrary(sley, most, stays=stays, freed=freed, shared=task.parts)
        self.of_family: dict[Family, SubstructureLibrary] = {
            family: self.whole
            if len(sley.families) == 1
            else SubstructureLibrary(sley, most, [family], freed=freed, shared=task.parts)
            for family, _ in task.settings
        }

    def for_task(self, task: Task) -> "SurrogateContext":
        """With the same parts, for the same sley under another brief."""
        context = copy(self)
        context.task = task
        return context

    def for_sley(
        self, sley: Sley, *, stays: bool = False, extent: tuple[float, float] | None = None
    ) -> "SurrogateContext":
        """Of any other sley. Its parts are cut as these are, so those that are alike are not
        solved again."""
        freed = self._freed and replace(self._freed, extent=extent)
        stays |= self._stays
        context = SurrogateContext(self.task, sley, self._most, stays=stays, freed=freed)
        context._runs = self._runs
        return context

    def running_as(self, sley: Sley) -> "SurrogateContext":
        """With the same parts, and the loads of another sley."""
        context = copy(self)
        context.sley = sley
        if context._loads != self._loads:
            vars(context).pop("pick", None)
        return context

    @property
    def _loads(self) -> object:
        return self.sley.drive, self.sley.fell, self.sley.damping and self.sley.damping.fell

    @property
    def touches(self) -> bool:
        """Whether the reed's contact with the fell is followed."""
        return bool(self.sley.fell and self.sley.fell.in_contact)

    @cached_property
    def pick(self) -> PickLoads:
        """Of a task that has a drive. The first sley is checked for running too."""
        key = self._loads, self.whole.pivot, reed_arm(self.sley), self.sley.fell_extent
        if (setting := next((run for own, run in self._runs if own == key), None)) is None:
            with quietly():
                setting = (
                    DrivenSley(self.sley)
                    if self._runs
                    else OperatingCase(self.sley, "exact", "free", DEFAULT_TOLERANCE)
                )
            self._runs[:] = [*self._runs[-_MOST_RUNS:], (key, setting)]
        speeds = self.task.speeds
        assert speeds is not None
        cycle, cloth, orders = setting.cycle, setting.cloth, np.arange(MOST_HARMONICS + 1)
        from_beat_up = np.exp(1j * orders * cycle.beat_up_angle)
        travel = np.append(cycle.travel, 0)[np.minimum(orders, len(cycle.travel))] * from_beat_up
        if cloth is None:
            pulse = cycle.loads(orders, 1.0).line_force * from_beat_up
            return PickLoads(travel, pulse, FellContact(), 0.0, setting.lever)
        force = 0.0 if cloth.penetration else cycle.beat_up_force
        depth = cloth.penetration or force / (cloth.stiffness * np.ptp(self.sley.fell_extent))
        contact = FellContact(cloth.stiffness, cloth.damping, depth, force)
        bounce = self._bounce(contact) * 60 / (math.tau * speeds[0])
        return PickLoads(travel, 0 * travel, contact, bounce, cloth.lever)

    def _bounce(self, contact: FellContact) -> float:
        """The rate, 1/s, at which the fell alone could throw the lightest segment back."""
        sley = self.sley
        arm = sley.fell.arm if sley.fell else 0.0
        lightness = max(
            1 / (segment.mass_per_length or moving_parts(sley).mass / sley.length)
            + (arm - segment.mass_offset) ** 2 / (segment.polar_inertia_per_length or math.inf)
            for segment in sley.segments
        )
        return math.sqrt(contact.stiffness * lightness) + contact.damping * lightness


def _weighty(sley: Sley) -> Sley:
    """A free part with no mass at all would have no modes, so it gets a trace."""
    blades = [
        replace(blade, material=replace(blade.material, density=1.0))
        if blade.material and not blade.material.density
        else blade
        for blade in sley.blades
    ]
    if (shaft := sley.rocking_shaft) and not shaft.material.density:
        shaft = replace(shaft, material=replace(shaft.material, density=1.0))
    return replace(sley, blades=blades, rocking_shaft=shaft)
