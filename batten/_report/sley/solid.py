"""The check of a drawn sley's frame against its solid."""

import logging
from dataclasses import replace

from batten._modal.solid.doubts import unchecked
from batten._report.draft import Draft
from batten._report.sley.solved import Solved
from batten.errors import Doubt, InputError, warn
from batten.model.design import DesignBrief
from batten.model.quantities import HZ, PERCENT
from batten.model.sley import Sley
from batten.results.layout import Layout
from batten.results.solid import SolidModes
from batten.results.table import Table
from batten.results.verdict import Finding

_LOG = logging.getLogger("batten")
_CLOSE = 0.05
"""The most that a frame's frequency may be off the solid's, and raise no doubt."""
_MODES = 6


def solve_solid(draft: Draft, solved: Solved) -> None:
    """Of the recommended layout, or else of the present one. A study's own solid is used again."""
    from batten._modal.solid.modes import solid_modes

    if not _wanted(solved.case):
        return
    layout = _checked(solved)
    with draft.attempt("The check as a solid"):
        if not (solid := layout and layout.solid):
            if layout and any(doubt.code == "unchecked" for doubt in layout.doubts):
                return
            _LOG.info("Checking %s as a solid…", _whose(solved))
            try:
                solid = solid_modes(layout.case if layout else solved.case, _MODES)
            except InputError as error:
                warn(unchecked(_whose(solved), error))
                return
        solved.solid = solid
        for doubt in _doubts(solid):
            warn(Doubt("frame-unlike-solid", f"in {_whose(solved)}, {doubt}"))


def solid_tables(solved: Solved) -> list[Table]:
    """Its modes beside the frame's."""
    if not solved.solid:
        return []
    first, *others = solved.solid.tables()
    return [replace(first, title=f"{first.title}: {_whose(solved)}"), *others]


def solid_finding(solved: Solved) -> Finding:
    """How near the frame is to the solid."""
    label, solid = "Frame and solid", solved.solid
    if not _wanted(solved.case):
        detail = "A solid needs drawn blades. With solid = false in [design], it is left out."
        return Finding(label, "Not compared", detail)
    if solid is None:
        return Finding(label, "Not compared", "The solid could not be solved.", "caution")
    errors = [abs(error) for error in solid.frame_error if error is not None]
    first = int((solid.hz > 0).argmax())
    detail = (
        f"The first {len(solid)} modes of {_whose(solved)} were compared. The solid's lowest mode "
        f"is at {HZ(solid.hz[first])} ({solid.direction[first]}). The error of its mesh is about "
        f"{PERCENT(solid.mesh_error.max())}. "
    )
    detail += "The running figures come from the frame." * bool(solved.response)
    value = f"Within {PERCENT(max(errors))}" if errors else "No mode in common"
    return Finding(label, value, detail.strip(), "caution" if _doubts(solid) else "passed")


def _wanted(case: Sley) -> bool:
    brief = case.design or DesignBrief()
    return brief.solid and any(blade and blade.drawn for blade in (*case.blades, brief.blade))


def _checked(solved: Solved) -> Layout | None:
    """The study's choice, if it is recommended or was solved as a solid."""
    study = solved.study
    return study.chosen if study and (study.recommended or study.chosen.solid) else None


def _whose(solved: Solved) -> str:
    if (layout := _checked(solved)) is None or layout is solved.layout:
        return "the present layout"
    return f"the {'recommended' if layout.meets else 'nearest'} layout"


def _doubts(solid: SolidModes) -> list[str]:
    pairs = list(zip(solid.hz.tolist(), solid.frame_error, solid.partner, strict=True))
    hz, error = max(((hz, error or 0.0) for hz, error, _ in pairs), key=lambda pair: abs(pair[1]))
    doubts = [
        f"the frame is {abs(error):.0%} {'above' if error > 0 else 'below'} the solid's mode at "
        f"{HZ(hz)}, so its figures are rough; a bulkhead at each blade stiffens thin walls"
    ] * (abs(error) > _CLOSE)
    walls = [hz for hz, _, partner in pairs if partner is None]
    return doubts + [
        f"the solid has a mode of its walls at {HZ(hz)}, which the frame lacks" for hz in walls[:1]
    ]
