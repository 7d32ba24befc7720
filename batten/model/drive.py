"""How a sley is driven: the loom's speed, the sley's motion and the beat-up force.

A motion is a function of the main shaft's angle, which turns once a pick. It is positive toward
the fell, as the deflection is, unless the drive is to `reverse` it. It is the sword's angle (rad)
if the drive has a `radius` or is `angular`, and otherwise the beam's travel (m).
"""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from batten.errors import InputError
from batten.model import checks
from batten.model.cam import Cam, CamLaw, items_of, motion_quantity
from batten.model.keys import Key, check_keys
from batten.model.quantities import (
    ANGLE,
    DIRECTION,
    FORCE,
    LENGTH,
    LINE_FORCE,
    LOOM_SPEED,
    NUMBER,
)

if TYPE_CHECKING:
    from batten.model.linkage.description import Linkage

MOST_HARMONICS = 8192
_SHORTEST_BEAT_UP, _PULSE = math.radians(1), math.radians(30)
_FORCE = replace(FORCE, name="a force (or one per length of cloth)")


def speed_range(key: str, given: object) -> tuple[float, float]:
    """Check a least and a greatest speed."""
    if len(speeds := items_of(given)) != 2:
        raise InputError("give the least and the greatest speed, such as [200, 450]", (key,))
    least, greatest = (checks.positive(key, speed) for speed in speeds)
    if least >= greatest:
        raise InputError(f"{least:g} is not below {greatest:g}; give the lower speed first", (key,))
    return least, greatest


_SPEED_RANGE = Key(LOOM_SPEED, speed_range)


@dataclass(frozen=True)
class Harmonic:
    """One term of a motion: amplitude × cos(order × shaft angle + phase).

    Attributes:
        order: the cycles in one turn of the shaft.
        amplitude: half the term's stroke, m or rad.
        phase: the term's phase, rad.
    """

    order: Annotated[int, Key(NUMBER, partial(checks.whole, least=1, most=MOST_HARMONICS // 4))]
    amplitude: Annotated[float, Key(motion_quantity, takes="m or rad")]
    phase: Annotated[float, Key(DIRECTION)] = 0.0

    def __post_init__(self) -> None:
        check_keys(self)


@dataclass(frozen=True)
class LinkageMotion:
    """A motion taken from a linkage's output; the linkage's own shaft speed plays no part.

    Attributes:
        output: its name; it may be left out if the linkage has only one.
        source: the linkage's case file, by which a saved sley refers to it.
    """

    linkage: "Linkage"
    output: str | None = None
    source: Path | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        from batten.model.linkage.description import Linkage, outputs_of

        checks.instance("linkage", self.linkage, Linkage)
        names = [output.name for output in outputs_of(self.linkage)]
        if self.output is None and len(names) == 1:
            checks.store(self, "output", names[0])
        if self.output not in names:
            problem = "missing" if self.output is None else f'the linkage has no "{self.output}"'
            raise InputError(
                f"{problem}; {checks.suggestion(self.output or '', names)}", ("output",)
            )

    @property
    def is_angle(self) -> bool:
        """Whether the output is an angle, not a length."""
        from batten.model.linkage.description import outputs_of

        return next(o.is_angle for o in outputs_of(self.linkage) if o.name == self.output)


@dataclass(frozen=True)
class Drive:
    """The loom's speed, the sley's motion (in one form only) and the beat-up force.

    Attributes:
        picks_per_minute: the loom's speed.
        motion: a `LinkageMotion`, a `Cam`, a `CamLaw`, or a list of `Harmonic` terms.
        radius: from the rocking shaft to the beam's axis, m. With it the motion is an angle;
            without it, a length. Drawn blades supply it, and the motion's unit then decides. It
            must match a `rocking_shaft` within 1 %.
        angular: that the motion is an angle, although the radius is left to the drawn blades.
        reverse: whether the motion, as given, grows away from the fell.
        beat_up_force: the peak of the cloth's whole force on the reed, spread evenly along the
            fell, N.
        beat_up_force_per_length: that peak for each metre of cloth, N/m, in place of the whole.
        beat_up_duration: the shaft angle over which that force rises and falls as a squared cosine,
            if contact is off, rad.
        beat_up_angle: the shaft angle of the force's peak, rad. By default where the sley is
            furthest forward (the middle of a dwell there).
        speed_range: the lowest and highest speed, for the sweep and the critical speeds.
    """

    picks_per_minute: Annotated[float, Key(LOOM_SPEED, checks.positive, label="Speed")]
    motion: LinkageMotion | Cam | CamLaw | Sequence[Harmonic] = ()
    _: KW_ONLY
    radius: Annotated[float | None, Key(LENGTH, checks.positive, usual=(0.03, 3.0))] = None
    angular: bool = False
    reverse: bool = False
    beat_up_force: Annotated[float, Key(_FORCE, checks.non_negative, label="Beat-up force")] = 0.0
    beat_up_force_per_length: Annotated[
        float, Key(LINE_FORCE, checks.non_negative, label="Beat-up force")
    ] = 0.0
    beat_up_duration: Annotated[float, Key(ANGLE, checks.positive, label="Beat-up over")] = _PULSE
    beat_up_angle: Annotated[float | None, Key(DIRECTION, label="Beat-up at")] = None
    speed_range: Annotated[tuple[float, float] | None, _SPEED_RANGE] = None

    def __post_init__(self) -> None:
        check_keys(self)
        if self.beat_up_force and self.beat_up_force_per_length:
            raise InputError("it is given per length too; keep one", ("beat_up_force",))
        if not _SHORTEST_BEAT_UP * (1 - 1e-9) <= self.beat_up_duration <= math.tau * (1 + 1e-9):
            raise InputError(
                f"{math.degrees(self.beat_up_duration):.4g}° is not from 1° to 360°; a bare number "
                'is in radians, so write degrees like "30 deg"',
                ("beat_up_duration",),
            )
        checks.store(self, "angular", self.angular and not self.radius)
        self._check_motion()

    @property
    def is_angle(self) -> bool:
        """Whether the motion is the sword's angle, and not the beam's travel."""
        return self.angular or self.radius is not None

    def whole_force(self, cloth_width: float) -> float:
        """The peak of the beat-up force on a cloth of this width (m), N."""
        return self.beat_up_force + self.beat_up_force_per_length * cloth_width

    def _check_motion(self) -> None:
        if isinstance(self.motion, LinkageMotion):
            if self.motion.is_angle and not self.is_angle:
                problem = "missing: the output is an angle; give the beam's distance from the pivot"
                raise InputError(problem, ("radius",))
            if not self.motion.is_angle and self.is_angle:
                key = "angular" if self.angular else "radius"
                raise InputError("the output is a length already; remove this", (key,))
        elif not isinstance(self.motion, Cam | CamLaw):
            terms = items_of(self.motion)
            for term in terms:
                checks.instance("motion", term, Harmonic)
            checks.store(self, "motion", terms)
            if not terms and not self.whole_force(1.0):
                raise InputError(
                    "nothing loads the sley; give a linkage, a cam, a table or harmonics for its "
                    "motion, or a beat_up_force"
                )
