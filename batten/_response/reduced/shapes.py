"""The shapes of any sley, kept for the next analysis of the same one."""

from functools import lru_cache

from batten._response.reduced.frame import frame_shapes
from batten._response.reduced.model import Shapes, Size
from batten._response.reduced.plane import plane_shapes
from batten.model.sley import Phase, Sley
from batten.results.modes import Method

MOST_MODES = 400


class _Same:
    """A sley as a key. Equal sleys may differ in their drawing, so it must be the very one."""

    def __init__(self, case: Sley) -> None:
        self.case = case

    def __hash__(self) -> int:
        return id(self.case)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.case is self.case


def shapes_of(case: Sley, method: Method, phase: Phase, size: Size) -> Shapes:
    """Those of a sley that is held."""
    return _solved(_Same(case), method, phase, size)


@lru_cache(maxsize=6)
def _solved(same: _Same, method: Method, phase: Phase, size: Size) -> Shapes:
    return (frame_shapes if same.case.spatial else plane_shapes)(same.case, method, phase, size)


def first_size(case: Sley) -> Size:
    """Enough, as a rule: a few waves in each span, of each kind that the sley has."""
    spans = len({blade.position for blade in case.blades}) + 1
    modes = 6 * spans + 8 if case.spatial else (4 if case.coupled else 2) * spans
    return Size(min(modes, MOST_MODES // 2), min(4 * spans + 4, 96))
