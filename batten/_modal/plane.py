"""The plane beam on springs that stands for a drawn sley."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from batten._modal.arguments import sley_of
from batten._modal.solve import fem_modes, frame_modes
from batten._modal.structures import deflections
from batten.errors import Doubt, InputError, warn
from batten.model import checks, limits
from batten.model.arrays import Floats
from batten.model.attachments import SPRINGS, Blade, Mass
from batten.model.drive import Drive
from batten.model.frame.loads import FrameLoads
from batten.model.frame.members import Frame, Leg, Member
from batten.model.frame.plane import PLANE_FREEDOMS
from batten.model.frame.slices import FREEDOMS, TWIST, WARPING
from batten.model.inertia import moving_parts
from batten.model.quantities import HZ, PERCENT
from batten.model.sley import Sley
from batten.results.field import Field
from batten.results.frame.field import MOTION, masses_of
from batten.results.frame.modes import FrameModes
from batten.results.frame.plane import PlaneModel
from batten.results.modes import frame_of_modes

_LIMP = 1e10
"""A beam this much softer than the real one carries nothing from blade to blade."""
_UNHELD = 1e-6
_NOTED, _FAR = 0.1, 0.2
_MORE_MODES = 12
_ROUGH = "Use the frame's frequencies. The plane model's springs are only approximate"
_IN_THE_PLANE = "position", "mass", "rotary_inertia", "polar_inertia", "mass_offset"


def plane_model(case: Sley, count: int = 6) -> PlaneModel:
    """The springs and inertia that stand for each drawn blade in the published plane model, and
    how far that model is from the lowest `count` modes of the space frame.

    Each spring is the load on the beam's axis over its motion, with all blades loaded alike and
    the joint, the shaft and the drive giving too. Under a force the head is free to tilt; under a
    torque it is held from moving forward. Each inertia has the blade's energy in that shape.
    A difference of over 10 % is warned of.
    """
    count = checks.whole("count", count, 1, limits.MODES)
    if not any(blade.drawn for blade in sley_of(case).blades):
        raise InputError("no blade is drawn; give length, sizes and material", ("blade",))
    spatial = frame_modes(case, count, "free")
    springs = _spring_blades(case, frame_of_modes(spatial))
    blades = [springs.get(index) or _flattened(blade) for index, blade in enumerate(case.blades)]
    masses = [replace(mass, polar_inertia=_polar(mass), forward_offset=0.0) for mass in case.masses]
    plane = replace(
        case,
        blades=blades,
        masses=masses,
        rocking_shaft=None,
        spatial=False,
        coupled=False,
        design=None,
        uncertain=None,
        drive=_with_radius(case),
    )
    model = checked = _beside(plane, spatial)
    if "front-back" not in spatial.direction:
        checked = _beside(plane, frame_modes(case, count + _MORE_MODES, "free"))
    warn(*_doubts(checked), stacklevel=2)
    return model


def _with_radius(case: Sley) -> Drive | None:
    """A swing needs the radius that the drawn blades gave."""
    if case.drive and case.drive.is_angle:
        return replace(case.drive, radius=case.drive.radius or moving_parts(case).radius)
    return case.drive


def _beside(plane: Sley, spatial: FrameModes) -> PlaneModel:
    in_plane = max(spatial.direction.count("front-back"), 1)
    # Finite elements spare a first run the compiling of the plane solver.
    return PlaneModel(plane, spatial, fem_modes(plane, in_plane, "bending", "free", None, None))


def _doubts(model: PlaneModel) -> Iterator[Doubt]:
    """Of the mode that is furthest out."""
    gaps = [abs(gap or 0.0) for gap in model.difference]
    mode = int(np.argmax(gaps))
    if gaps[mode] > _NOTED and (plane := model.plane_hz[mode]) is not None:
        frame = float(model.frame.hz[mode])
        yield Doubt(
            "plane-unlike-frame",
            f"the plane model gives {HZ(plane)} for mode {mode + 1}. "
            f"That is {PERCENT(gaps[mode])} {'above' if plane > frame else 'below'} the frame's "
            f"{HZ(frame)}. {_ROUGH}",
            "caution" if gaps[mode] > _FAR else "note",
        )
    if all(hz is None for hz in model.plane_hz):
        text = f"none of the frame's first {len(model.frame)} modes is from front to back"
        yield Doubt("plane-unlike-frame", f"the plane model only bends, but {text}. {_ROUGH}")


def _polar(part: Blade | Mass) -> float:
    return max(part.polar_inertia, part.mass * (part.mass_offset**2 + part.forward_offset**2))


def _flattened(blade: Blade) -> Blade:
    """Without its drawing, and without what acts out of the plane."""
    kept = {key: getattr(blade, key) for key in (*_IN_THE_PLANE, *SPRINGS[:3])}
    kept["polar_inertia"] = _polar(blade)
    return Blade(**kept)


def _spring_blades(case: Sley, frame: Frame) -> dict[int, Blade]:
    def on_heads(member: Member) -> Floats:
        loads = np.zeros((3, len(member.stations), FREEDOMS))
        if member.part == "beam":
            loads[:, [leg.head_station for leg in frame.legs]] = np.eye(FREEDOMS)[
                PLANE_FREEDOMS, None
            ]
        return loads

    loads = FrameLoads(lambda _, s: np.zeros((3, len(s), FREEDOMS)), on_heads)
    beam, *legs = deflections(replace(frame, beam=_limp(frame)), loads, 0.0, "exact").members
    heads = beam.at(frame.beam.stations, "right")[:, PLANE_FREEDOMS]
    return {
        leg.blade: _spring_blade(case.blades[leg.blade], leg, heads[..., leg.head_station], piece)
        for leg, piece in zip(frame.legs, legs, strict=False)
    }


def _limp(frame: Frame) -> Member:
    """A beam that carries nothing, but resists warping at each head as the real one does.

    A flexible joint lets the section move as it warps, so free warping would leave it loose. By
    Vlasov, a length l with a free end resists with √(EC·GJ) tanh(l √(GJ/EC)).
    """
    beam = frame.beam
    springs, places = beam.springs.copy(), beam.stations
    for station in (leg.head_station for leg in frame.legs):
        sides = places[station], places[-1] - places[station]
        for stretch, length in enumerate(sides, station - 1):
            if length and beam.warps[stretch]:
                twisting, warping = 1 / beam.compliance[stretch].diagonal()[[TWIST, WARPING]]
                decay = np.sqrt(twisting / warping)
                springs[station, WARPING] += warping * decay * np.tanh(decay * length)
    return replace(beam, compliance=beam.compliance * _LIMP, springs=springs)


def _spring_blade(blade: Blade, leg: Leg, flexibility: Floats, piece: Field) -> Blade:
    """`flexibility` is (loads, motions) of its head, and `piece` its shape under each load."""
    mixes = np.eye(3)
    mixes[2, 0] = -flexibility[2, 0] / flexibility[0, 0]
    motions = np.diag(mixes @ flexibility)
    s, inertia = map(np.concatenate, zip(*masses_of(leg.member, piece), strict=True))
    shapes = np.tensordot(mixes / motions[:, None], piece.at(s, "right")[:, MOTION], 1)
    mass, rotary, polar = np.einsum("min,nij,mjn->m", shapes, inertia, shapes).tolist()
    stiffness, slope, twist = np.maximum(1 / motions, 0.0).tolist()
    own = _flattened(blade)
    return replace(
        own,
        stiffness=stiffness if stiffness * leg.member.stations[-1] ** 2 > _UNHELD * twist else 0.0,
        slope_stiffness=slope,
        twist_stiffness=twist,
        mass=own.mass + mass,
        rotary_inertia=own.rotary_inertia + rotary,
        polar_inertia=own.polar_inertia + polar,
        mass_offset=own.mass * own.mass_offset / (own.mass + mass or 1.0),
    )
