"""A sley's modes as a hammer test would see them, and their rates with its unknown figures."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from batten._case.paths import with_values
from batten._hammer.places import readings
from batten._hammer.unknowns import Unknown, Values
from batten._modal.joints import JOINT_STEP, shapes_a_joint
from batten._modal.solve import count_modes, exact_modes
from batten._modal.structures import structure_of
from batten._workers import checkpoint
from batten.errors import InputError
from batten.model.arrays import Floats
from batten.model.attachments import Mass
from batten.model.frame.members import Frame, Member
from batten.model.quantities import HZ
from batten.model.sley import Phase, Sley
from batten.results.frame.field import MOTION
from batten.results.frame.modes import FrameModes
from batten.results.measured import Place
from batten.results.modes import Modes, field_of_modes, frame_of_modes

_MOST_MODES, _SPARE = 150, 2
_ABOVE = 1.25
"""Modes are solved to this many times the highest measured frequency, as they may come down."""
_STEP = 1e-3


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The elastic modes of each family, one family after another."""

    families: tuple[Modes, ...]

    @cached_property
    def _elastic(self) -> np.ndarray:
        return np.concatenate([modes.hz for modes in self.families]) > 0

    def _joined(self, parts: Iterator[np.ndarray]) -> np.ndarray:
        return np.asarray(np.concatenate(list(parts))[self._elastic])

    @cached_property
    def hz(self) -> Floats:
        return self._joined(modes.hz for modes in self.families)

    @cached_property
    def numbers(self) -> np.ndarray:
        """Of each in its family, from 1."""
        return self._joined(np.arange(len(modes)) + 1 for modes in self.families)

    @cached_property
    def shares(self) -> dict[str, Floats]:
        """Of each mode's kinetic energy, by direction."""
        if isinstance(frame := self.families[0], FrameModes):
            return {name: share[self._elastic] for name, share in frame.kinetic_shares.items()}
        twist = self._joined(modes.torsion_share for modes in self.families)
        return {"front-back": 1 - twist, "twist": twist}

    @cached_property
    def names(self) -> np.ndarray:
        """Each one's direction."""
        if isinstance(frame := self.families[0], FrameModes):
            return np.compress(self._elastic, frame.direction)
        return np.where(self.shares["twist"] > 0.5, "twist", "front-back")

    def at(self, places: Sequence[Place], *, rigid: bool = False) -> Floats:
        """(modes, places) the shapes, of unit modal mass; the `rigid` motions too, if asked."""
        parts = (readings(frame_of_modes(m), field_of_modes(m), places) for m in self.families)
        return np.concatenate(list(parts)) if rigid else self._joined(parts)

    def products(self, columns: Sequence[Sequence[Place]], *, rigid: bool = False) -> Floats:
        """(modes, columns) the product of the shapes at the one or two places of each column."""
        read = self.at([place for each in columns for place in each], rigid=rigid)
        starts = np.cumsum([0, *map(len, columns)])[:-1]
        return np.asarray(np.multiply.reduceat(read, starts, axis=1)) if columns else read

    def shifts(self, sley: Sley) -> Floats:
        """The logarithm of each frequency of a changed sley, over its own here."""
        found = (exact_modes(sley, len(m), m.family, m.phase).hz for m in self.families)
        pairs = zip(found, self.families, strict=True)
        hz = self._joined(np.concatenate([new, old.hz[len(new) :]]) for new, old in pairs)
        return np.log(np.where(hz > 0, hz / self.hz, 1.0))

    def small_shifts(self, sley: Sley) -> Floats:
        """The same for a small change. One of springs alone is read from the shapes."""
        parts = []
        for modes in self.families:
            old, new = frame_of_modes(modes), structure_of(sley, modes.family, modes.phase).frame
            if not _differ_in_springs(old, new):
                return self.shifts(sley)
            gains, pieces = np.zeros(len(modes)), field_of_modes(modes).members
            for before, after, piece in zip(old.members, new.members, pieces, strict=True):
                if (added := _finite(after) - _finite(before)).any():
                    motion = piece.at(before.stations, "right")[:, MOTION]
                    gains += np.einsum("ni,min->m", added, motion**2)
            parts.append(gains)
        return np.asarray(self._joined(iter(parts)) / (2 * (math.tau * self.hz) ** 2))


def _finite(member: Member) -> Floats:
    return np.nan_to_num(member.springs, posinf=0.0)


def _differ_in_springs(old: Frame, new: Frame) -> bool:
    """And in nothing else."""

    def rest(frame: Frame) -> list[np.ndarray]:
        keys = "origin", "stations", "compliance", "inertia", "bed", "point_inertia"
        links = "head_link", "foot_link", "joint_compliance", "foot_compliance"
        arrays = [getattr(member, key) for member in frame.members for key in keys]
        arrays += (np.isinf(member.springs) for member in frame.members)
        return arrays + [getattr(leg, key) for leg in frame.legs for key in links]

    first, second = rest(old), rest(new)
    return len(first) == len(second) and all(map(np.array_equal, first, second))


class TestedSley:
    """A case as it stood in the test: at rest, and with the sensor on it.

    Args:
        top_hz: the highest frequency of interest.
        sensors: a sensor that was moved is shared out among its places.
    """

    def __init__(
        self, case: Sley, phase: Phase, top_hz: float, sensors: Sequence[Place], mass: float
    ) -> None:
        self.case = replace(case, design=None, uncertain=None, drive=None, damping=None)
        self.phase, self._top_hz, self._sensors = phase, top_hz, []
        for x, y, z in (place.point for place in sensors if mass):
            share, x = mass / len(sensors), float(np.clip(x, 0, case.length))
            polar = 0.0 if case.spatial else share * z**2
            self._sensors.append(
                Mass(x, mass=share, mass_offset=z, forward_offset=y, polar_inertia=polar)
            )
        self.given = self.spectrum({})

    def sley(self, values: Values) -> Sley:
        """With some figures changed."""
        sley = self.bare(values)
        return replace(sley, masses=(*sley.masses, *self._sensors)) if self._sensors else sley

    def bare(self, values: Values) -> Sley:
        """The same without the sensor."""
        return with_values(self.case, values)

    def spectrum(self, values: Values, above: float = _ABOVE) -> Spectrum:
        """Its modes up to so many times the highest frequency of interest, and a few more."""
        checkpoint()
        sley = self.sley(values)
        counts = {f: count_modes(sley, above * self._top_hz, f, self.phase) for f in sley.families}
        if (total := sum(counts.values())) > _MOST_MODES and above == _ABOVE:
            raise InputError(
                f"the case has {total:,} modes up to the highest measured one, {HZ(self._top_hz)}; "
                "check the units of both, or leave out the high modes",
                ("band",),
            )
        found = (exact_modes(sley, n + _SPARE, f, self.phase) for f, n in counts.items())
        return Spectrum(tuple(modes for modes in found if len(modes)))

    def shift(self, values: Values) -> float:
        """The greatest share by which some values change a frequency."""
        within = self.given.hz <= max(_ABOVE * self._top_hz, self.given.hz.min())
        return float(np.abs(self.given.shifts(self.sley(values)))[within].max())

    def rates(self, spectrum: Spectrum, values: Values, unknown: Unknown, level: float) -> Floats:
        """Of the logarithm of each frequency with one level. `values` are those of the spectrum."""
        meshed = any(shapes_a_joint(self.case, span.where) for span in unknown.spans)
        for step in (JOINT_STEP, -JOINT_STEP) if meshed else (_STEP, -_STEP):
            with suppress(InputError):
                sley = self.sley(values | unknown.values(level + step))
                return spectrum.small_shifts(sley) / step
        return np.zeros(len(spectrum.hz))
