"""A whole sley, and the checks that span its parts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Annotated, Any, Literal, cast, get_args

from batten.errors import InputError, Location, refuse
from batten.model import checks, limits
from batten.model.attachments import Blade, Mass
from batten.model.design import DesignBrief
from batten.model.drive import Drive
from batten.model.families import FAMILIES, TRAITS, Family
from batten.model.fatigue import Fatigue
from batten.model.frame.assembly import check_assembly, check_drawn_beam
from batten.model.keys import Key, check_keys
from batten.model.parts import Damping, Fell, Segment
from batten.model.ranges import range_table
from batten.model.shaft import RockingShaft

Phase = Literal["free", "beat-up"]
Theory = Literal["euler-bernoulli", "timoshenko"]
Joints = Literal["flexible", "rigid"]

PHASES: tuple[Phase, ...] = get_args(Phase)


class _Unstated(str):
    """A default that can be told from the same word when it is given."""


_PLAIN_THEORY = cast(Theory, _Unstated("euler-bernoulli"))

SAME_PLACE = 1e-12
"""Positions closer than this share of the beam's length differ by rounding alone, and are one."""


@dataclass(frozen=True)
class Sley:
    """A stepped beam on blades. Its ends are free unless a blade stands there.

    Vary one with `batten.changed`, or with `dataclasses.replace`.

    Attributes:
        segments: the uniform lengths of the beam, from left to right.
        blades: the blades, in any order.
        masses: the fittings on the beam.
        fell: the cloth's resistance at beat-up.
        damping: the sley's damping.
        drive: the loom's speed and the sley's motion.
        design: what to study, and the limits to meet.
        theory: the beam theory. Timoshenko's adds shear and rotary inertia. By default "timoshenko"
            in a space frame, else "euler-bernoulli".
        coupled: whether offsets couple bending and torsion into one family of modes.
        title: the text shown above results.
        spatial: whether the sley is a space frame, which moves in every direction. Drawn blades
            make it one.
        rocking_shaft: the shaft that carries the drawn blades.
        joints: whether the beam's walls deform where a drawn blade meets them.
        fatigue: the fatigue strength of the metal.
        uncertain: the ranges of parameters that are not known exactly. In Python each path has
            ``{"from": …, "to": …}``, ``"30 %"`` or a list of choices, as in a file.
    """

    segments: Annotated[Sequence[Segment], Key(name="segment")]
    blades: Annotated[Sequence[Blade], Key(name="blade")] = ()
    _: KW_ONLY
    masses: Annotated[Sequence[Mass], Key(name="mass")] = ()
    fell: Fell | None = None
    damping: Damping | None = None
    drive: Drive | None = None
    design: DesignBrief | None = None
    theory: Theory = _PLAIN_THEORY
    coupled: bool = False
    title: str = ""
    spatial: bool = False
    rocking_shaft: RockingShaft | None = None
    joints: Joints = "flexible"
    fatigue: Fatigue | None = None
    uncertain: Annotated[Mapping[str, Any] | None, Key(check=range_table)] = None

    def __post_init__(self) -> None:
        self._store_parts("segments", "segment", Segment, limits.SEGMENTS)
        self._store_parts("blades", "blade", Blade, limits.ATTACHMENTS)
        self._store_parts("masses", "mass", Mass, limits.ATTACHMENTS)
        check_keys(self)
        if self.rocking_shaft or any(blade.drawn for blade in self.blades):
            checks.store(self, "spatial", True)
        if self.theory is _PLAIN_THEORY:
            checks.store(self, "theory", "timoshenko" if self.spatial else "euler-bernoulli")
        if not self.segments:
            raise InputError("the sley has no beam; add at least one segment", ("segment",))
        if self.spatial:
            check_drawn_beam(self.segments)
        self._check_segments()
        refuse([*self._off_the_beam(), *self._wrong_inertias()])
        if self.spatial:
            check_assembly(self.segments, self.blades, self.rocking_shaft)

    @cached_property
    def length(self) -> float:
        """The beam's whole length, m."""
        return math.fsum(segment.length for segment in self.segments)

    @cached_property
    def families(self) -> tuple[Family, ...]:
        """The families of modes that this sley has data for."""
        if self.spatial or self.coupled:
            return ("spatial",) if self.spatial else ("coupled",)
        first = self.segments[0]
        rigidities = first.bending_rigidity, first.torsional_rigidity
        return tuple(f for f, given in zip(FAMILIES, rigidities, strict=False) if given)

    @property
    def bends(self) -> bool:
        """Whether the beam deflects in some family."""
        return any(TRAITS[family].bends for family in self.families)

    @property
    def twists(self) -> bool:
        """Whether the beam twists in some family."""
        return any(TRAITS[family].twists for family in self.families)

    @property
    def phases(self) -> tuple[Phase, ...]:
        """The phases that differ: beat-up needs a fell with a stiffness."""
        return PHASES if self.fell and self.fell.stiffness is not None else ("free",)

    @property
    def fell_extent(self) -> tuple[float, float]:
        """Where the cloth starts and ends, m; the whole beam if there is no fell."""
        if self.fell is None:
            return 0.0, self.length
        end = self.length if self.fell.end is None else min(self.fell.end, self.length)
        return max(self.fell.start, 0.0), end

    def _store_parts(self, field: str, table: str, kind: type, most: int) -> None:
        given = getattr(self, field)
        if not hasattr(given, "__iter__"):
            raise InputError(f"give a list of {kind.__name__} objects", (field,))
        parts = tuple(given)
        if len(parts) > most:
            raise InputError(f"{len(parts):,} is too many; the limit is {most:,}", (table,))
        for index, part in enumerate(parts):
            if not isinstance(part, kind):
                raise InputError(f"give a {kind.__name__}, not {part!r}", (table, index))
        checks.store(self, field, parts)

    def _check_segments(self) -> None:
        needed = {}
        for key in ("bending_rigidity", "torsional_rigidity"):
            if any(getattr(segment, key) for segment in self.segments):
                needed[key] = "other segments have it; give it for all of them or for none"
            elif self.coupled:
                needed[key] = "a coupled case bends and twists; add it, or set coupled = false"
        if self.theory == "timoshenko" and "bending_rigidity" in needed:
            for key in ("shear_rigidity", "rotary_inertia_per_length"):
                needed[key] = 'Timoshenko theory needs it; add it, or use "euler-bernoulli"'
        for index, segment in enumerate(self.segments):
            for key, reason in needed.items():
                if getattr(segment, key) is None:
                    raise InputError(f"missing: {reason}", ("segment", index, key))

    def _off_the_beam(self) -> Iterator[InputError]:
        for table, parts in (("blade", self.blades), ("mass", self.masses)):
            for index, part in enumerate(parts):
                yield from self._off(part.position, (table, index, "position"))
        if self.fell is not None:
            ends = (self.fell.start, "start"), (self.fell.end or 0.0, "end")
            yield from (off := [fault for x, key in ends for fault in self._off(x, ("fell", key))])
            start, end = self.fell_extent
            if end - start <= SAME_PLACE * self.length and not off:
                yield InputError(
                    f"the fell runs from {start:g} m to {end:g} m; put its end beyond its start",
                    ("fell", "end"),
                )

    def check_position(self, position: float, where: Location) -> None:
        """Refuse a position that is off the beam by more than rounding."""
        refuse(self._off(position, where))

    def _off(self, position: float, where: Location) -> Iterator[InputError]:
        slack = SAME_PLACE * self.length
        if not -slack <= position <= self.length + slack:
            yield InputError(
                f"{position:.13g} m is off the beam; "
                f"give a position from 0 to {self.length:.13g} m",
                where,
            )

    def _wrong_inertias(self) -> Iterator[InputError]:
        if not self.twists:
            return
        for index, segment in enumerate(self.segments):
            yield from _too_little(
                segment.polar_inertia_per_length or 0.0,
                (segment.mass_per_length or 0.0) * segment.mass_offset**2,
                ("segment", index, "polar_inertia_per_length"),
            )
        for table, parts in (("blade", self.blades), ("mass", self.masses)):
            for index, part in enumerate(parts):
                if self.spatial and not part.polar_inertia:
                    continue
                least = part.mass * (part.mass_offset**2 + self.spatial * part.forward_offset**2)
                yield from _too_little(part.polar_inertia, least, (table, index, "polar_inertia"))


def _too_little(given: float, least: float, where: Location) -> Iterator[InputError]:
    if given < least * (1 - 1e-12):
        yield InputError(
            f"{given:g} is less than mass × mass_offset² = {least:.12g}; polar inertia is taken "
            "about the beam's axis, so add that much to the inertia about the mass centre",
            where,
        )
