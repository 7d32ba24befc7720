"""Which rows of a matrix the true modes do not satisfy."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from batten.analytic.paper.beam import Beam, beam_of, covers
from batten.analytic.paper.equation import Equation
from batten.analytic.paper.slips import three_spans_of
from batten.errors import InputError
from batten.model.arrays import Floats, Numbers
from batten.model.families import TRAITS, Quantity
from batten.results.modes import Modes
from batten.results.verification import WrongRow

_LEAST_RESIDUAL = 1e-6
_FLOOR = 1e-3
"""Each unknown counts as at least this share of its usual size, so that a row with a single term
that should be zero is not held against its own rounding error."""


def wrong_rows(
    matrix_at: Callable[[float], Numbers], modes: Modes, tolerance: float
) -> tuple[list[WrongRow], list[str]]:
    """Put each true mode's coefficients into the matrix. Returns the rows that fail, and notes."""
    elastic = np.flatnonzero(modes.hz > 0)
    matrices = [matrix_at(float(omega)) for omega in modes.omega[elastic]]
    size = len(matrices[0])
    if size == 1 or not covers(modes.case, modes.family):
        return [], []
    beams = list(_beams(modes))
    fitting = [beam for beam in beams if all(len(matrix) == beam.size for matrix in matrices)]
    if not fitting:
        return [], [_size_note(beams[0], size)]
    with np.errstate(all="ignore"):
        stack = np.array(matrices, complex)
        readings = [r for beam in fitting for r in _residuals(stack, beam, modes, elastic)]
    limit = max(_LEAST_RESIDUAL, tolerance)
    residuals = min(readings, key=lambda r: np.count_nonzero(r.max(axis=0) > limit))
    rows = [
        WrongRow(row + 1, float(column.max()), int(elastic[np.argmax(column)]) + 1)
        for row, column in enumerate(residuals.T)
        if column.max() > limit
    ]
    if not rows:
        return [], ["The true modes satisfy every row: look for a row or a factor that vanishes."]
    if 3 * len(rows) > 2 * size:
        names = ", ".join(fitting[0].unknowns[:6])
        return rows, [
            f"Most rows fail. Check the data, and that the columns are {names} and so on, with x "
            "measured from each span's left end.",
            _assumption(fitting[0]),
        ]
    return rows, [_assumption(fitting[0])]


def _assumption(beam: Beam) -> str:
    shape = "the Krylov functions S, T, U and V" if beam.bends else "sin qx and cos qx"
    others = "sin, cos, sinh and cosh" if beam.bends else "other functions"
    return (
        f"The row check assumes that the unknowns multiply {shape}. If yours multiply {others}, "
        "the roots are still judged rightly, but the rows named mean nothing."
    )


def _size_note(beam: Beam, size: int) -> str:
    return (
        f"Rows were not checked one by one: the matrix has {size}, and that needs the "
        f"{beam.size} unknowns {beam.unknowns[0]} to {beam.unknowns[-1]} of this sley's spans."
    )


def _beams(modes: Modes) -> Iterator[Beam]:
    """The ways to cut the sley into spans: at every change, or as the paper does."""
    yield beam_of(modes.case, modes.family, modes.phase)
    if TRAITS[modes.family].bends:
        with suppress(InputError):
            yield three_spans_of(modes.case, modes.phase).beam


def _residuals(stack: Numbers, beam: Beam, modes: Modes, elastic: np.ndarray) -> Iterator[Floats]:
    """(modes, rows) each row's sum over the size of its terms, for each reading of the unknowns."""
    powers = np.array(beam.powers)
    derivatives = _derivatives(beam, modes)[elastic][:, :, powers]
    numbers = np.array([Equation(beam).wave_numbers(omega**2) for omega in modes.omega[elastic]])
    gradients = np.maximum(np.abs(numbers), 1 / modes.case.length)[:, :, None] ** powers
    usual = np.abs(derivatives / gradients).max(axis=(1, 2), keepdims=True) * gradients
    sizes = np.abs(derivatives) + _FLOOR * usual
    below_cut_off = np.where(numbers < 0, -numbers * np.exp(1j * np.pi / len(powers)), 1.0)
    for k in (np.where(numbers > 0, numbers, other) for other in (1.0, below_cut_off)):
        yield _relative(stack, derivatives, sizes, k[:, :, None] ** powers)
    yield _relative(stack, derivatives, sizes, np.ones(1))


def _relative(stack: Numbers, derivatives: Floats, sizes: Floats, scales: Numbers) -> Floats:
    column = len(stack), -1, 1
    sums = np.abs(stack @ (derivatives / scales).reshape(column))
    terms = np.abs(stack) @ np.abs(sizes / scales).reshape(column)
    return np.asarray(np.nan_to_num(sums / terms)[:, :, 0])


def _derivatives(beam: Beam, modes: Modes) -> Floats:
    """(modes, spans, order) X, X′, … at the left end of each span."""
    bending: list[Quantity] = ["deflection", "slope", "moment", "shear"]
    torsion: list[Quantity] = ["twist", "torque"]
    quantities = bending if beam.bends else torsion
    left, right = (
        np.stack([modes.shape(beam.positions[:-1], q, side) for q in quantities], axis=2)
        for side in ("left", "right")
    )
    # A span of no length lies between the two halves of a blade.
    empty = np.array([span.length == 0 for span in beam.spans])
    states = np.where(empty[:, None], (left + right) / 2, right)
    states[:, :, len(quantities) // 2 :] /= np.array([[span.rigidity] for span in beam.spans])
    return states
