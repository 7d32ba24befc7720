"""Warnings for modes that beam theory describes poorly."""

import math
import warnings
from collections.abc import Iterator

from batten.errors import BattenWarning
from batten.model.families import TRAITS, Family
from batten.model.parts import Segment
from batten.model.section import Material, Section
from batten.model.sley import Sley

_SHORTEST_PLAIN_WAVE = 8.0  # in section depths, for Euler-Bernoulli bending
_SHORTEST_WAVE = 3.0  # in section sizes, for any beam theory
_NOTABLE_STIFFENING = 0.1  # 5 % in frequency
_NOTABLE_SKEW = 0.02
_NOTABLE_COUPLING = 0.03  # m e² / Iₚ; frequencies may then move by a tenth


def warn_if_stretched(sley: Sley, family: Family, highest_hz: float) -> None:
    """Warn, once for each cause, if the theory is doubtful for modes up to `highest_hz`."""
    doubts = dict(_ignored_offsets(sley))
    for number, segment in enumerate(sley.segments, 1):
        for cause, text in _segment_doubts(sley, segment, family, math.tau * highest_hz):
            doubts.setdefault(cause, f"segment {number}: {text}")
    for text in doubts.values():
        warnings.warn(text, BattenWarning, stacklevel=3)


def _segment_doubts(
    sley: Sley, segment: Segment, family: Family, omega: float
) -> Iterator[tuple[str, str]]:
    if segment.section is None or segment.material is None:
        return
    if TRAITS[family].bends and segment.bending_rigidity:
        yield from _bending_doubts(segment, segment.section, sley.theory == "timoshenko", omega)
    if TRAITS[family].twists and segment.torsional_rigidity:
        inertia = segment.polar_inertia_per_length or 0.0
        wavenumber = omega * math.sqrt(inertia / segment.torsional_rigidity)
        yield from _short_wave("torsion", wavenumber, segment.section, omega)
        # Between blades the twist varies at least this fast, however low the frequency.
        wavenumber = max(wavenumber, math.pi / sley.length)
        yield from _torsion_doubts(segment.section, segment.material, wavenumber)


def _bending_doubts(
    segment: Segment, section: Section, timoshenko: bool, omega: float
) -> Iterator[tuple[str, str]]:
    mass, rigidity = segment.mass_per_length or 0.0, segment.bending_rigidity or math.inf
    plain = omega * math.sqrt(mass / rigidity)  # k² of Euler-Bernoulli theory
    shear = omega**2 * mass / (segment.shear_rigidity or math.inf)
    rotary = omega**2 * (segment.rotary_inertia_per_length or 0.0) / rigidity
    depth = section.size[0]
    if timoshenko:
        wavenumber = math.sqrt((shear + rotary) / 2 + math.hypot((shear - rotary) / 2, plain))
        yield from _short_wave("bending", wavenumber, section, omega)
    elif math.sqrt(plain) * depth * _SHORTEST_PLAIN_WAVE > math.tau:
        excess = math.sqrt(1 + (shear + rotary) / plain) - 1
        yield (
            "bending",
            f"at {omega / math.tau:,.0f} Hz a bending wave is only "
            f"{math.tau / math.sqrt(plain) / depth:.1f} section depths long, and Euler-Bernoulli "
            f'theory is roughly {excess:.0%} too high there; set theory = "timoshenko"',
        )
    shape = section.properties
    skew = shape.product_moment**2 / (shape.second_moment * shape.vertical_second_moment)
    if skew > _NOTABLE_SKEW:
        yield (
            "askew",
            "the section's principal axes are askew, so it also bends up and down, which is not "
            f"modelled; unless it is held that way, it is up to {skew:.0%} less stiff than assumed",
        )


def _short_wave(
    kind: str, wavenumber: float, section: Section, omega: float
) -> Iterator[tuple[str, str]]:
    size = max(section.size)
    if wavenumber * size * _SHORTEST_WAVE > math.tau:
        yield (
            kind,
            f"at {omega / math.tau:,.0f} Hz a {kind} wave is only "
            f"{math.tau / wavenumber / size:.1f} times the section's size, and the section no "
            "longer keeps its shape; ask for fewer modes, or check them with a solid model",
        )


def _torsion_doubts(
    section: Section, material: Material, wavenumber: float
) -> Iterator[tuple[str, str]]:
    shape = section.properties
    warping = material.youngs_modulus * shape.warping_constant * wavenumber**2
    stiffening = warping / (material.shear_modulus * shape.torsion_constant)
    if stiffening > _NOTABLE_STIFFENING:
        yield (
            "warping",
            "the section's resistance to warping is not modelled, and may raise the torsion "
            f"frequencies by up to about {math.sqrt(1 + stiffening) - 1:.0%}; take them as low "
            "estimates, or use a closed section",
        )
    forward = shape.centroid_offset[0]
    if shape.area * forward**2 > _NOTABLE_COUPLING * shape.polar_moment:
        yield (
            "sideways",
            f"the centroid is {abs(forward) * 1e3:.3g} mm {'ahead of' if forward > 0 else 'behind'}"
            " the shear centre, so twist also bends the beam up and down, which is not modelled; "
            "the results hold if the beam is held that way",
        )


def _ignored_offsets(sley: Sley) -> Iterator[tuple[str, str]]:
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
        yield (
            "offset",
            "the mass is off the beam's axis, which ties bending to torsion and can move "
            f"frequencies by up to about {shift:.0%}; set coupled = true to take it into account",
        )
