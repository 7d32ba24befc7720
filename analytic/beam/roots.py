"""A chain's natural frequencies."""

import math

from batten.analytic.beam import chain as col
from batten.analytic.beam.chain import Freedoms, rigid_body_modes
from batten.analytic.beam.sweep import probe
from batten.analytic.compiled import pasted, shared
from batten.analytic.roots import GOLDEN, find_roots
from batten.model.arrays import Floats


@pasted
def fill_roots(chain: Floats, freedoms: Freedoms, stack: Floats, out: Floats) -> None:
    """Write the lowest circular frequencies into `out`. The chain must have that many."""
    rigid, guess = rigid_body_modes(chain, freedoms), _first_guess(chain, freedoms)
    find_roots(probe, chain, freedoms, rigid, guess, len(freedoms), stack, out)


@shared
def _first_guess(chain: Floats, freedoms: Freedoms) -> float:
    """Dunkerley's sum for a rigid beam on its springs, and for an average span between them."""
    length, inverse_square = chain[len(chain) - 1, col.POSITION], 0.0
    for freedom in freedoms:
        if freedom == col.SLOPE:
            continue
        bends = freedom == col.DEFLECTION
        compliance_column = col.BENDING_COMPLIANCE if bends else col.TWIST_COMPLIANCE
        inertia, springs, supports, compliance = 0.0, 0.0, 0, 0.0
        for row in chain:
            inertia += (
                row[col.INERTIA + freedom] + row[col.LENGTH] * row[col.LINE_INERTIA + freedom]
            )
            springs += row[col.SPRING + freedom]
            supports += row[col.SPRING + freedom] > 0
            compliance += row[col.LENGTH] * row[compliance_column]
        reach = length / (math.pi * max(supports - 1, 1))
        inverse_square += inertia * compliance / length**2 * (reach**4 if bends else reach**2)
        inverse_square += inertia / springs if springs > 0 else 0.0
    # The odd factor keeps trials off the exact roots of textbook beams, where signs are noise.
    return math.sqrt(GOLDEN / inverse_square) if inverse_square > 0 else GOLDEN
