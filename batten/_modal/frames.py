"""A spatial sley's frame, and its modes by either solver."""

import math
from collections.abc import Iterable
from copy import copy
from functools import partial

from batten._modal.joints import joints_of
from batten.model.arrays import Floats, frozen
from batten.model.frame.build import frame_of
from batten.model.frame.members import Frame
from batten.model.sley import Phase, Sley
from batten.results.frame.field import FrameField
from batten.results.frame.modes import FrameModes


def framed(sley: Sley, phase: Phase, extra: Iterable[float] = ()) -> Frame:
    """The frame with the joints that the sley asks for, and stations at `extra` places too."""
    return frame_of(sley, phase, joints_of(sley), extra)


def exact_modes(case: Sley, count: int, phase: Phase) -> FrameModes:
    """For arguments that are already checked."""
    from batten.analytic.frame.spectrum import frequencies

    frame = framed(case, phase)
    omegas = frequencies(frame, count)
    hz, find_shapes = frozen(omegas / math.tau), partial(_exact_shapes, frame, omegas)
    return FrameModes(case, "spatial", phase, "exact", hz, count, find_shapes, _frame=frame)


def _exact_shapes(frame: Frame, omegas: Floats) -> FrameField:
    from batten.analytic.frame.shapes import shapes

    return shapes(frame, omegas)


def fem_modes(
    case: Sley, count: int, phase: Phase, elements: int | None, degree: int
) -> FrameModes:
    """Likewise by finite elements."""
    from batten.fem.frame.modal import eigenpairs

    frame = framed(case, phase)
    pairs = eigenpairs(frame, count, elements, degree)
    hz, shapes = frozen(pairs.omegas / math.tau), partial(copy, pairs.field)
    return FrameModes(
        case, "spatial", phase, "fem", hz, count, shapes, pairs.elements, _frame=frame
    )
