"""All that is computed on a sley, from which its verdict and its chapters are drawn."""

import logging
from dataclasses import dataclass, field
from itertools import product

from batten._modal.compare import compare
from batten._modal.solve import modes
from batten._report.draft import Draft, Omission
from batten.errors import Doubt, quietly
from batten.model.drive import LinkageMotion
from batten.model.sley import Sley
from batten.results.comparison import Comparison
from batten.results.cures import Cures
from batten.results.design import Study
from batten.results.layout import Layout
from batten.results.life import NOT_JUDGED, OF_STRENGTH, Life, worst_of
from batten.results.linkage.forces import Forces
from batten.results.modes import METHODS, Modes
from batten.results.requirement import Requirement
from batten.results.response import Response
from batten.results.solid import SolidModes
from batten.results.speed_sweep import SpeedSweep

OF_ONE_LAYOUT = OF_STRENGTH | {"skewed-pick"}
"""The codes of doubts that count only for the sley that is to be built."""
_LOG = logging.getLogger("batten")
_STEPS = 21
"""Even speeds of a sweep, which adds those of its strongest resonances."""
_APART = 0.1
"""So many half-widths from its top, a resonance is only 0.5 % lower."""
_ABOUT, _STEPS_ABOUT = 0.1, 7
"""With no range of speeds, resonances are sought within this share of the loom's."""
_LINKAGE_STEPS = 720
_COARSE = 1e-2


def straddles(layout: Layout) -> bool:
    """Whether a cam table leaves a layout's deviation on either side of its limit."""
    wanted, bounds = layout.requirement("max_deviation"), layout.deviation_range
    return bool(wanted and bounds and bounds[0] <= wanted.limit < bounds[1])


@dataclass
class Solved:
    """A result is None if the case has no data for it, or if it could not be computed.

    Attributes:
        name: "present", or "recommended".
        exact, compared: of each family and phase.
        mismatch: the relative difference of the response from that by finite elements. Only the
            sley that is shown in full has it.
        sweep: over the drive's range, or else about its speed.
        forces: in the linkage that drives it.
        layout: the case's own, judged by its brief.
        built: the recommended sley, if it is another than this one.
        to_build: the recommended one rounded and judged again, if it has little reserve.
        solid, cures: of the recommended layout, or else of the present one.
    """

    case: Sley
    name: str = "present"
    exact: list[Modes] = field(default_factory=list)
    compared: list[Comparison] = field(default_factory=list)
    response: Response | None = None
    mismatch: float | None = None
    sweep: SpeedSweep | None = None
    forces: Forces | None = None
    study: Study | None = None
    layout: Layout | None = None
    built: "Solved | None" = None
    to_build: Layout | None = None
    solid: SolidModes | None = None
    cures: Cures | None = None
    omissions: list[Omission] = field(default_factory=list)

    @property
    def free(self) -> list[Modes]:
        """The families that have a mode in the free phase, from the one with the lowest."""
        found = (modes for modes in self.exact if modes.phase == "free" and len(modes))
        return sorted(found, key=lambda modes: modes.hz[0])

    @property
    def ranged(self) -> SpeedSweep | None:
        """The sweep, if it is over a range that the case asks for."""
        return self.sweep if self.case.drive and self.case.drive.speed_range else None

    @property
    def life(self) -> Life:
        """At the worst of the speeds that are judged."""
        if self.layout and self.layout.life.details:
            return self.layout.life
        return worst_of([r.life for r in (self.response, self.ranged) if r] or [NOT_JUDGED])

    @property
    def flaws(self) -> list[Doubt]:
        """The doubts `OF_ONE_LAYOUT`. The present sley's have findings of their own."""
        if (built := self.study and self.study.recommended) and built is not self.layout:
            own = (doubt for doubt in built.doubts if doubt.code in OF_ONE_LAYOUT)
            return [doubt.reworded(f"in the recommended layout, {doubt}") for doubt in own]
        judged = self.layout or self.ranged or self.response
        skewed = (
            doubt for doubt in (judged.doubts if judged else ()) if doubt.code == "skewed-pick"
        )
        is_other = self.study and self.study.chosen is not self.layout
        whose = "in the present layout, " if is_other else ""
        return [doubt.reworded(f"{whose}{doubt}") for doubt in (*self.life.doubts, *skewed)]

    @property
    def straddled(self) -> bool:
        """Whether its layout `straddles`."""
        return bool(self.layout and straddles(self.layout))

    def requirement(self, key: str) -> Requirement | None:
        """How its layout does on one key of the brief."""
        return self.layout.requirement(key) if self.layout else None


def solved_of(case: Sley, count: int, name: str = "present") -> Solved:
    """Its modes by both methods, and if it has a drive what it does when it runs."""
    draft, solved = Draft(), Solved(case, name)
    _LOG.info("Finding the modes of the %s sley…", name)
    for family, phase in product(case.families, case.phases):
        with draft.attempt(f"The {family} modes, {phase} phase"):
            exact = modes(case, count, family, "exact", phase)
            with draft.attempt(f"The finite-element check of the {family} modes, {phase} phase"):
                solved.compared.append(compare(case, count, family, phase))
                exact = solved.compared[-1].exact
            solved.exact.append(exact)
    if case.drive:
        _LOG.info("Running the %s sley…", name)
        _run(draft, solved, count)
    whose = f", of the {name} sley" * (name != "present")
    solved.omissions = [Omission(each.part + whose, each.reason) for each in draft.omissions]
    return solved


def mismatch_of(case: Sley) -> float:
    """The relative difference of the response by finite elements from the exact one.

    At one resolution they agree however coarse that is. So a fine one is needed only if they stop
    at different ones.
    """
    from batten._response.steady import DEFAULT_TOLERANCE, response

    with quietly():  # The same doubts would come again, in other digits.
        for tolerance in (_COARSE, DEFAULT_TOLERANCE):
            exact, fem = (response(case, method=each, tolerance=tolerance) for each in METHODS)
            if (mismatch := exact.difference(fem)) <= exact.agreement:
                break
    return mismatch


def _run(draft: Draft, solved: Solved, count: int) -> None:
    from batten._response.drive_forces import drive_forces
    from batten._response.operating import drive_of
    from batten._response.speeds import swept
    from batten._response.steady import response

    case, drive = solved.case, drive_of(solved.case)
    with draft.attempt("The running response"):
        solved.response = response(case)
    if solved.response and drive.speed_range:
        with draft.attempt("The response against speed"):
            solved.sweep = swept(case, None, _STEPS, count, apart=_APART)
    elif solved.response:
        near = drive.picks_per_minute * (1 - _ABOUT), drive.picks_per_minute * (1 + _ABOUT)
        with draft.attempt("The resonances near the loom's speed"), quietly():
            # Doubts of speeds that the case does not ask about are not its own.
            solved.sweep = swept(case, near, _STEPS_ABOUT, count, apart=_APART)
    if isinstance(drive.motion, LinkageMotion):
        with draft.attempt("The forces in the drive"):
            solved.forces = drive_forces(case, _LINKAGE_STEPS, running=solved.response)
