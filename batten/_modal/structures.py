"""The solvers of a plane beam and of a space frame, behind one interface.

Both give their states as fields on a `Frame`, so that nothing which follows need tell them apart.
Each method imports only the solver that it needs. Frequencies are circular, rad/s.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from batten._modal.joints import joints_of
from batten.errors import SolverError
from batten.model.arrays import Floats, Integers
from batten.model.attachments import Mass
from batten.model.excitation import Excitation, carried_by
from batten.model.families import TRAITS, Family
from batten.model.frame.build import frame_of
from batten.model.frame.loads import SWING_LOADS, FrameLoads, patch_loads, swing_loads, together
from batten.model.frame.members import Frame
from batten.model.frame.motions import free_motions
from batten.model.frame.plane import plane_frame
from batten.model.geometry import geometry_of
from batten.model.motions import is_held, make_solvable
from batten.model.sley import Phase, Sley
from batten.results.field import Field, Piecewise, as_polynomials
from batten.results.frame.field import FrameField, plane_field
from batten.results.frame.modes import FrameModes
from batten.results.modes import Method, Modes

_BATCH_STATIONS = 2_000
"""Frequencies × stations that are solved at once, which bounds the memory."""


class MeshModes(NamedTuple):
    """The lowest modes by finite elements, and the size of the mesh."""

    omegas: Floats
    field: FrameField
    elements: int


def framed(
    sley: Sley, phase: Phase, extra: Iterable[float] = (), families: Sequence[Family] = ()
) -> Frame:
    """Any sley as a frame, with stations at `extra` places too; a plane one in some `families`."""
    if sley.spatial:
        return frame_of(sley, phase, joints_of(sley), extra)
    return plane_frame(sley, families or sley.families, phase, extra)


@dataclass
class SpaceFrame:
    """One phase of a spatial sley."""

    sley: Sley
    family: Family
    phase: Phase
    result: ClassVar[type[Modes]] = FrameModes

    @cached_property
    def frame(self) -> Frame:
        """Its members."""
        return framed(self.sley, self.phase)

    @property
    def is_held(self) -> bool:
        """Whether every rigid motion strains something."""
        return not free_motions(self.frame).size

    def frequencies(self, count: int) -> Floats:
        """The lowest, exactly."""
        from batten.analytic.frame.spectrum import frequencies

        return frequencies(self.frame, count)

    def shapes(self, omegas: Floats, *, orthonormal: bool = True) -> FrameField:
        """Those of the lowest exact frequencies. If they must be `orthonormal`, their modal mass
        is 1."""
        from batten.analytic.frame.shapes import shapes

        return shapes(self.frame, omegas, orthonormal=orthonormal)

    def probes(self, omegas: Floats) -> tuple[Integers, Floats]:
        """The number of modes below each frequency, and log |determinant| there."""
        from batten.analytic.frame.spectrum import probes

        return probes(self.frame, omegas)

    def finite_elements(self, count: int, elements: int | None, degree: int | None) -> MeshModes:
        """The lowest modes, on a mesh that is chosen for them unless its size is given."""
        from batten.fem.frame import modal

        pairs = modal.eigenpairs(self.frame, count, elements, degree)
        return MeshModes(pairs.omegas, pairs.field, pairs.elements)

    def static_shapes(self, edges: Floats, omega: float, method: Method) -> FrameField:
        """Under the swing's two loads, and under an even load between each two edges."""
        loads = together([swing_loads(self.frame), patch_loads(self.frame, edges)])
        return deflections(framed(self.sley, self.phase, edges), loads, omega, method)


@dataclass
class PlaneBeam:
    """One family and phase of a plane sley. Its methods are those of a `SpaceFrame`."""

    sley: Sley
    family: Family
    phase: Phase
    result: ClassVar[type[Modes]] = Modes

    @cached_property
    def frame(self) -> Frame:
        return framed(self.sley, self.phase, families=[self.family])

    @property
    def is_held(self) -> bool:
        return is_held(geometry_of(self.sley, self.family, self.phase))

    def frequencies(self, count: int) -> Floats:
        """A sley with massless segments may have fewer."""
        from batten.analytic.beam.spectrum import frequencies

        sley, limit = self._solvable
        return frequencies(sley, self.family, self.phase, count, limit)

    def shapes(self, omegas: Floats, **_: bool) -> FrameField:
        from batten.analytic.beam.shapes import shapes

        return plane_field(shapes(self._solvable[0], self.family, self.phase, omegas))

    def probes(self, omegas: Floats) -> tuple[Integers, Floats]:
        from batten.analytic.beam.spectrum import probes

        return probes(self._solvable[0], self.family, self.phase, omegas)

    def finite_elements(self, count: int, elements: int | None, degree: int | None) -> MeshModes:
        from batten.fem.beam import modal

        sley, limit = self._solvable
        if limit == 0:
            none = Piecewise(np.array([0.0, sley.length]), np.arange(6), np.zeros((0, 6, 1, 1)))
            return MeshModes(np.empty(0), plane_field(none), 0)
        geometry = geometry_of(sley, self.family, self.phase)
        pairs = modal.eigenpairs(
            geometry, int(min(count, limit)), elements, degree or modal.DEFAULT_DEGREE
        )
        field = plane_field(pairs.model.field(pairs.motions, pairs.forces))
        return MeshModes(modal.circular_frequencies(pairs), field, len(pairs.model.stretch))

    def static_shapes(self, edges: Floats, omega: float, method: Method) -> FrameField:
        patches, sley = np.column_stack([edges[:-1], edges[1:]]), self.sley
        cases = np.eye(SWING_LOADS + len(patches), dtype=complex)
        loads = Excitation(
            omegas=np.zeros(len(cases)),
            acceleration=cases[0],
            carried=carried_by(sley.drive.radius if sley.drive else None),
            line_force=cases[SWING_LOADS:].sum(axis=0),
            patches=np.pad(patches, ((SWING_LOADS, 0), (0, 0))),
        )
        marked = replace(sley, masses=[*sley.masses, *map(Mass, edges[1:-1])], damping=None)
        batches = replace(self, sley=marked).respond(loads, method)
        return plane_field(as_polynomials([field for _, field in batches]))

    def respond(self, loads: Excitation, method: Method) -> Iterator[tuple[slice, Field]]:
        """The beam's own steady states under harmonic loads, with its fell acting. They come in
        batches, each with its slice of the loads."""
        if method == "exact":
            from batten.analytic.beam.harmonic import respond
        else:
            from batten.fem.beam.harmonic import respond

        sley = self.sley
        stations = 12 + len(sley.segments) + len(sley.blades) + len(sley.masses)
        size = max(1, _BATCH_STATIONS // stations)
        for start in range(0, len(loads.omegas), size):
            part = slice(start, start + size)
            batch = replace(
                loads,
                omegas=loads.omegas[part],
                acceleration=loads.acceleration[part],
                line_force=loads.line_force[part],
                patches=None if loads.patches is None else loads.patches[part],
            )
            field = respond(sley, self.family, batch)
            if not np.isfinite(field.at(field.breaks[:1], "right")).all():
                problem = "the response is unbounded at one of the frequencies; add [damping]"
                raise SolverError(problem)
            yield part, field

    @cached_property
    def _solvable(self) -> tuple[Sley, float]:
        return make_solvable(self.sley, self.family, self.phase)


Structure = PlaneBeam | SpaceFrame


def structure_of(sley: Sley, family: Family, phase: Phase) -> Structure:
    """The one that a family belongs to."""
    return (SpaceFrame if TRAITS[family].spatial else PlaneBeam)(sley, family, phase)


def lowest_modes(
    structure: Structure, count: int, method: Method, *, orthonormal: bool = True
) -> tuple[Floats, FrameField]:
    """The lowest frequencies, and their shapes in a form that is quick to read."""
    if method == "fem":
        return structure.finite_elements(count, None, None)[:2]
    omegas = structure.frequencies(count)
    members = structure.shapes(omegas, orthonormal=orthonormal).members
    return omegas, FrameField(
        [m if isinstance(m, Piecewise) else as_polynomials([m]) for m in members]
    )


def deflections(frame: Frame, loads: FrameLoads, omega: float, method: Method) -> FrameField:
    """A space frame's static deflections, as finely resolved as modes up to `omega` are."""
    if method == "fem":
        from batten.fem.frame.static import deflect
    else:
        from batten.analytic.frame.static import deflect
    return deflect(frame, loads, omega)
