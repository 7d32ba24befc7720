"""Warnings for modes that beam theory describes poorly."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from batten._modal.solid.doubts import frame_doubts
from batten._modal.structures import structure_of
from batten.errors import Doubt, warn
from batten.model.attachments import Blade, Mass
from batten.model.families import TRAITS, Family
from batten.model.parts import RIGID, Segment
from batten.model.quantities import MM
from batten.model.section import Material, Section
from batten.model.sley import Phase, Sley
from batten.results.modes import Modes

OF_HIGH_MODES = frozenset({"shear-ignored", "short-wave", "wall-modes"})
"""The codes of the doubts that begin at some frequency."""

_SHORTEST_PLAIN_WAVE = 8.0  # in section depths, for Euler-Bernoulli bending
_SHORTEST_WAVE = 3.0  # in section sizes, for any beam theory
_NOTABLE_STIFFENING = 0.1  # 5 % in frequency
_NOTABLE_SHEAR, _MOST_COMPARED = 0.03, 60
_NOTABLE_SKEW = 0.02
_NOTABLY_LOWER = 0.02
_NOTABLE_COUPLING = 0.03  # m e² / Iₚ; frequencies may then move by a tenth


def beam_theory_doubts(
    sley: Sley, family: Family, highest_hz: float, phase: Phase = "free", found: Modes | None = None
) -> list[Doubt]:
    """One for each cause why the theory is doubtful for modes up to `highest_hz`. If they have
    been `found`, they are not solved again, and only their own method is used."""
    doubts = list(_ignored_offsets(sley))
    known = all(
        s.section and s.shear_rigidity and s.rotary_inertia_per_length is not None
        for s in sley.segments
    )
    if known and TRAITS[family].bends and sley.theory != "timoshenko" and highest_hz:
        doubts += _shear_doubts(sley, family, phase, highest_hz, found)
    for number, segment in enumerate(sley.segments, 1):
        own = _segment_doubts(sley, segment, family, math.tau * highest_hz)
        own = (doubt for doubt in own if not (known and doubt.code == "shear-ignored"))
        doubts += [doubt.reworded(f"segment {number}: {doubt}") for doubt in own]
    doubts += frame_doubts(sley, highest_hz) if sley.spatial else ()
    first: dict[str, Doubt] = {}
    return [doubt for doubt in doubts if first.setdefault(doubt.code, doubt) is doubt]


def _shear_doubts(
    sley: Sley, family: Family, phase: Phase, highest_hz: float, found: Modes | None
) -> Iterator[Doubt]:
    """The same modes are solved under Timoshenko's theory."""
    if found is None:
        own = structure_of(sley, family, phase)
        if not (count := int(own.probes(np.array([math.tau * highest_hz * (1 + 1e-6)]))[0][0])):
            return
        plain = own.frequencies(min(count, _MOST_COMPARED))
    else:
        plain = math.tau * found.hz[:_MOST_COMPARED]
    other = structure_of(replace(sley, theory="timoshenko"), family, phase)
    if found is not None and found.method == "fem":
        sheared = other.finite_elements(len(plain), None, None)[0]
    else:
        sheared = other.frequencies(len(plain))
    drops = 1 - sheared[: len(plain)] / np.maximum(plain, 1e-300) - (plain == 0)
    if len(lowered := np.flatnonzero(drops > _NOTABLE_SHEAR)):
        first, worst = lowered[0], drops.argmax()
        more = f", and mode {worst + 1} by {drops[worst]:.0%}" * bool(worst != first)
        yield Doubt(
            "shear-ignored",
            "Euler-Bernoulli theory leaves out shear, which lowers mode "
            f"{first + 1} ({plain[first] / math.tau:,.0f} Hz) by {drops[first]:.1%}{more}; set "
            'theory = "timoshenko"',
        )


def _segment_doubts(sley: Sley, segment: Segment, family: Family, omega: float) -> Iterator[Doubt]:
    if segment.section is None or segment.material is None:
        return
    if sley.spatial:
        yield from _spatial_doubts(sley, segment, segment.section, omega)
        return
    if TRAITS[family].bends and segment.bending_rigidity:
        yield from _bending_doubts(segment, segment.section, sley.theory == "timoshenko", omega)
        yield from _skew_doubts(segment.section)
    if TRAITS[family].twists and segment.torsional_rigidity:
        inertia = segment.polar_inertia_per_length or 0.0
        wavenumber = omega * math.sqrt(inertia / segment.torsional_rigidity)
        yield from _short_wave("torsion", wavenumber, segment.section, omega)
        # Between blades the twist varies at least this fast, however low the frequency.
        wavenumber = max(wavenumber, math.pi / sley.length)
        yield from _torsion_doubts(segment.section, segment.material, wavenumber)


def _spatial_doubts(
    sley: Sley, segment: Segment, section: Section, omega: float
) -> Iterator[Doubt]:
    """A frame has warping and askew axes, so only the length of its waves is in doubt."""
    yield from _bending_doubts(segment, section, sley.theory == "timoshenko", omega)
    upright = _upright(segment, section)
    yield from _bending_doubts(upright, section, sley.theory == "timoshenko", omega, plane=1)


@lru_cache(maxsize=64)
def _upright(segment: Segment, section: Section) -> Segment:
    """The segment with the numbers of its vertical bending."""
    shape = section.properties
    bending = shape.vertical_second_moment / shape.second_moment
    shear = (shape.vertical_shear_coefficient or shape.shear_coefficient) / shape.shear_coefficient
    return Segment(
        segment.length,
        bending_rigidity=bending * (segment.bending_rigidity or 0.0),
        mass_per_length=segment.mass_per_length,
        shear_rigidity=shear * (segment.shear_rigidity or math.inf),
        rotary_inertia_per_length=bending * (segment.rotary_inertia_per_length or 0.0),
    )


def warn_of_vertical_mode(sley: Sley, first_hz: float, first_of: Callable[[Sley], float]) -> None:
    """Warn if a plane sley's section is so flat that it has a lower mode out of that plane.

    No blades hold it better than clamps do, so that frequency is a bound. Blades that are thin
    along the beam are little better than pins.
    """
    if not first_hz or not all(s.section and s.bending_rigidity for s in sley.segments):
        return
    segments = [_upright(s, s.section) for s in sley.segments if s.section]
    masses = [Mass(fitting.position, mass=fitting.mass) for fitting in sley.masses]

    def first_on(slope: float) -> float:
        blades = [Blade(b.position, stiffness=RIGID, slope_stiffness=slope) for b in sley.blades]
        return first_of(Sley(segments, blades, masses=masses, theory=sley.theory))

    if (pinned := first_on(0.0)) >= first_hz * (1 - _NOTABLY_LOWER):
        return
    if (clamped := first_on(RIGID)) < first_hz:
        verb, where = "must lie", f"That mode is at {clamped:.4g} Hz or less"
    else:
        verb, where = "may lie", f"That mode is at {pinned:.4g} Hz if the blades act as pins"
    warn(
        Doubt(
            "vertical-mode",
            f"this model bends from front to back alone, and a vertical mode {verb} below its "
            f"first frequency of {first_hz:.4g} Hz. {where}. Draw the blades to see every mode",
        ),
        stacklevel=3,
    )


def _bending_doubts(
    segment: Segment, section: Section, timoshenko: bool, omega: float, plane: int = 0
) -> Iterator[Doubt]:
    mass, rigidity = segment.mass_per_length or 0.0, segment.bending_rigidity or math.inf
    plain = omega * math.sqrt(mass / rigidity)  # k² of Euler-Bernoulli theory
    shear = omega**2 * mass / (segment.shear_rigidity or math.inf)
    rotary = omega**2 * (segment.rotary_inertia_per_length or 0.0) / rigidity
    depth = section.size[plane]
    if timoshenko:
        wavenumber = math.sqrt((shear + rotary) / 2 + math.hypot((shear - rotary) / 2, plain))
        yield from _short_wave("bending", wavenumber, section, omega)
    elif math.sqrt(plain) * depth * _SHORTEST_PLAIN_WAVE > math.tau:
        excess = math.sqrt(1 + (shear + rotary) / plain) - 1
        yield Doubt(
            "shear-ignored",
            f"at {omega / math.tau:,.0f} Hz a bending wave is only "
            f"{math.tau / math.sqrt(plain) / depth:.1f} section depths long, and Euler-Bernoulli "
            f'theory is roughly {excess:.0%} too high there; set theory = "timoshenko"',
        )


def _skew_doubts(section: Section) -> Iterator[Doubt]:
    shape = section.properties
    skew = shape.product_moment**2 / (shape.second_moment * shape.vertical_second_moment)
    if skew > _NOTABLE_SKEW:
        yield Doubt(
            "askew-section",
            "the section's principal axes are inclined, so it also bends up and down. That is not "
            f"modelled. Unless the beam is held vertically, it is up to {skew:.0%} less stiff than "
            "assumed. A spatial case takes that into account",
        )


def _short_wave(kind: str, wavenumber: float, section: Section, omega: float) -> Iterator[Doubt]:
    size = max(section.size)
    if wavenumber * size * _SHORTEST_WAVE > math.tau:
        yield Doubt(
            "short-wave",
            f"at {omega / math.tau:,.0f} Hz a {kind} wave is only "
            f"{math.tau / wavenumber / size:.1f} times the section's size, and the section no "
            "longer keeps its shape; ask for fewer modes, or check them with a solid model",
        )


def _torsion_doubts(section: Section, material: Material, wavenumber: float) -> Iterator[Doubt]:
    shape = section.properties
    warping = material.youngs_modulus * shape.warping_constant * wavenumber**2
    stiffening = warping / (material.shear_modulus * shape.torsion_constant)
    if stiffening > _NOTABLE_STIFFENING:
        yield Doubt(
            "warping-ignored",
            "the section's resistance to warping is not modelled, and may raise the torsion "
            f"frequencies by up to about {math.sqrt(1 + stiffening) - 1:.0%}; take them as low "
            "estimates, or draw the blades for a space frame",
        )
    forward = shape.centroid_offset[0]
    if shape.area * forward**2 > _NOTABLE_COUPLING * shape.polar_moment:
        yield Doubt(
            "sideways-centroid",
            f"the centroid is {MM(abs(forward))} {'ahead of' if forward > 0 else 'behind'}"
            " the shear centre, so twist also bends the beam up and down, which is not modelled. "
            "The results are valid if the beam is held vertically",
        )


def _ignored_offsets(sley: Sley) -> Iterator[Doubt]:
    """With ε = Σm e² / ΣIₚ, coupling moves a frequency by a factor of about 1/√(1 ± √ε) at most."""
    if len(sley.families) == 1:
        return
    parts = [(p.mass, p.mass_offset, p.polar_inertia) for p in (*sley.blades, *sley.masses)]
    for segment in sley.segments:
        mass, inertia = segment.mass_per_length or 0.0, segment.polar_inertia_per_length or 0.0
        parts.append((mass * segment.length, segment.mass_offset, inertia * segment.length))
    offset = sum(mass * arm**2 for mass, arm, _ in parts)
    polar = sum(inertia for *_, inertia in parts)
    if offset > _NOTABLE_COUPLING * polar > 0:
        shift = 1 - 1 / math.sqrt(1 + math.sqrt(offset / polar))
        yield Doubt(
            "mass-offset",
            "the mass is off the beam's axis, which couples bending to torsion and can move "
            f"frequencies by up to about {shift:.0%}; set coupled = true to take it into account",
        )
