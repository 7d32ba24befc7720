"""The modes of a drawn sley as a three-dimensional solid."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from batten._modal.arguments import phase_of, sley_of
from batten._modal.solid.doubts import assumed_constants
from batten._modal.solve import frame_modes
from batten._workers import Crew
from batten.errors import BattenError, Doubt, InputError, warn
from batten.model import checks
from batten.model.arrays import Floats, Integers, frozen
from batten.model.sley import Phase, Sley
from batten.results.modes import frame_of_modes
from batten.results.solid import PARTS, SolidModes

if TYPE_CHECKING:
    from batten.fem.solid.mesh.body import MeshedSolid
    from batten.fem.solid.mesh.build import Solid

MOST_SOLID_MODES = 60
FINENESS = 0.3, 4.0
"""Its least and greatest."""

_OTHER_MESHES = 0.6, 0.75, 1.3
"""The shares of the fineness that are tried in turn, for the estimate of the error."""
_LEAST_ERROR, _UNKNOWN_ERROR = 1e-3, 0.05
_PROFILE_ERROR = 0.004
"""A profile's details set its cells across the beam, so the second mesh hardly tests those."""
_NOTABLE_ERROR = 0.01
_SPARE_MODES = 8


def solid_modes(
    case: Sley,
    count: int = 6,
    phase: Phase = "free",
    *,
    fineness: float = 1.0,
    progress: Callable[[int, int], None] | None = None,
) -> SolidModes:
    """The lowest modes of a spatial sley, meshed as a solid, each beside the frame's.

    Args:
        count: how many, rigid-body modes included.
        phase: "free", or "beat-up", when the fell acts.
        fineness: cells are smaller in this proportion, from 0.3 to 4.
        progress: is told how much is done, and of what total.
    """
    from batten._modal.solid.pairing import paired
    from batten.fem.solid.solve.eigen import vibration
    from batten.fem.solid.solve.matrices import strain_energy

    def tell(percent: float) -> None:
        if progress:
            progress(round(percent), 100)

    solid = meshed(case, count, phase, fineness)
    body = solid.body
    tell(2)
    frame = frame_modes(case, count + _SPARE_MODES, phase := phase_of(phase), "fem")
    rigid = int((frame.hz == 0).sum())
    shift = 0.3 * (math.tau * frame.hz[rigid]) ** 2 if rigid else 0.0
    tell(10)

    with Crew() as crew:
        second = crew.offer(partial(_on_another_mesh, case, count, phase, fineness, shift))
        fine = vibration(body, count, shift, lambda share: tell(25 + 70 * share))
        other = second.result()
    pairs = paired(body, fine, frame)
    elastic = np.arange(count) >= rigid
    hz, error = fine.hz * elastic, np.zeros(count)
    error[elastic] = _mesh_error(hz, body, other, elastic, fineness)
    energy, volume = strain_energy(body, pairs.motions)
    energy *= elastic[:, None]
    part = np.array([PARTS.index(member.part) for member in frame_of_modes(frame).members])[
        body.member
    ]
    stations = np.unique(solid.beam.sweep.planes[::2].clip(0, case.length))
    columns = pairs.motions.reshape(count, -1).T.copy()
    sections = [solid.beam.at(x)[:6] @ columns for x in stations]
    tell(100)
    used = body.cells.max() + 1
    return SolidModes(
        *(case, phase, frozen(hz), frozen(error), pairs.direction, pairs.partner),
        frame_hz=tuple(None if i is None else float(frame.hz[i]) for i in pairs.partner),
        mac=frozen(pairs.mac),
        strain_shares=_strain_shares(body, pairs.motions * elastic[:, None, None], energy, part),
        unknowns=body.unknowns,
        nodes=frozen(body.nodes[:used]),
        cells=frozen(body.cells),
        part=frozen(part),
        displacement=frozen(pairs.motions[:, :used]),
        stations=frozen(stations),
        section_motion=frozen(np.transpose(sections, (2, 0, 1))),
        energy_density=frozen(energy / volume),
    )


def meshed(case: Sley, count: int, phase: Phase, fineness: float) -> "Solid":
    """The solid that `solid_modes` solves, for arguments that are not yet checked."""
    _check_drawing(sley_of(case))
    count = checks.whole("count", count, 1, MOST_SOLID_MODES)
    solid = _solid(case, count, phase_of(phase), fineness_of("fineness", fineness))
    warn(*assumed_constants(case), stacklevel=3)
    return solid


def fineness_of(key: str, given: object) -> float:
    """A fineness that is within its bounds."""
    low, high = FINENESS
    if not low <= (fineness := checks.positive(key, given)) <= high:
        raise InputError(f"{fineness:g} is out of range; give from {low:g} to {high:g}", (key,))
    return fineness


def _solid(case: Sley, count: int, phase: Phase, fineness: float) -> "Solid":
    from batten.fem.solid.mesh.build import solid_of

    return solid_of(case, phase, fineness, max(count, 6))


def _check_drawing(case: Sley) -> None:
    if case.spatial:
        return
    lacks = []
    if bare := [n for n, s in enumerate(case.segments, 1) if not (s.section and s.material)]:
        which = "each segment" if len(bare) == len(case.segments) else f"segment {bare[0]}"
        lacks.append(f"give {which} a section and a material in place of its rigidities")
    if case.blades:
        lacks.append(
            "give each blade its length, front_to_back, thickness and material in place of its "
            "springs (`batten new air-jet-sley` writes an example). To keep the springs, set "
            "spatial = true, and add springs for the other directions"
        )
    else:
        lacks.append("set spatial = true")
    cause = "this case's blades are springs" if case.blades else "this case is a plane model"
    remedies = ". ".join(each[0].upper() + each[1:] for each in lacks)
    raise InputError(f"the solid model needs a drawn sley, but {cause}. {remedies}")


class _OtherMesh(NamedTuple):
    hz: Floats
    unknowns: int
    share: float


def _on_another_mesh(
    case: Sley, count: int, phase: Phase, fineness: float, shift: float
) -> _OtherMesh | None:
    """The first that can be solved."""
    from batten.fem.solid.solve.eigen import vibration

    for share in _OTHER_MESHES:
        with suppress(BattenError):
            body = _solid(case, count, phase, share * fineness).body
            return _OtherMesh(vibration(body, count, shift).hz, body.unknowns, share)
    return None


def _mesh_error(
    hz: Floats, body: "MeshedSolid", other: _OtherMesh | None, elastic: np.ndarray, fineness: float
) -> Floats:
    """Of the `elastic` modes, by Richardson's rule for an error that falls as the square of the
    cells' size. A mesh that could not be made much coarser or finer tells less."""
    fine = hz[elastic]
    if other is None:
        text = (
            "no second mesh could be solved, so the solid's mesh error is unknown. It is taken as "
            f"{_UNKNOWN_ERROR:.0%}; compare it with a run at another fineness"
        )
        warn(Doubt("coarse-mesh", text), stacklevel=3)
        return np.full(len(fine), _UNKNOWN_ERROR)
    gain, least = other.share**-2, _PROFILE_ERROR / fineness
    if not body.extrusion:
        low, high = sorted((1.1 if other.share < 1 else 0.9, gain))
        gain, least = min(max(body.unknowns / other.unknowns, low), high), _LEAST_ERROR
    error = np.abs((other.hz[elastic] / fine - 1) / (gain - 1)).clip(least)
    if error.max(initial=0.0) > _NOTABLE_ERROR:
        warn(
            Doubt(
                "coarse-mesh",
                f"the solid's mode at {fine[error.argmax()]:.4g} Hz may have a mesh error of "
                f"{error.max():.1%}; raise the fineness",
            ),
            stacklevel=3,
        )
    return np.asarray(error)


def _strain_shares(
    body: "MeshedSolid", motions: Floats, energy: Floats, part: Integers
) -> dict[str, Floats]:
    parts = {name: energy[:, part == index].sum(axis=1) for index, name in enumerate(PARTS)}
    parts["springs"] = ((body.springs @ motions.reshape(len(motions), -1).T) ** 2).sum(axis=0) / 2
    total = np.sum(list(parts.values()), axis=0)
    return {name: frozen(each / np.where(total > 0, total, 1)) for name, each in parts.items()}
