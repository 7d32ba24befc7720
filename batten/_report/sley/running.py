"""The chapters on a sley that runs."""

import logging
from functools import partial

from batten import plot
from batten._report.draft import Draft
from batten._report.pictures import panels, picture
from batten._report.sley.resonance import mattering
from batten._report.sley.solved import Solved
from batten.errors import quietly

_LOG = logging.getLogger("batten")
_STEPS = 21
"""Even speeds of a sweep, which adds those of its strongest resonances."""
_ABOUT, _STEPS_ABOUT = 0.1, 7
"""With no range of speeds, resonances are sought within this share of the loom's."""


def add_running(draft: Draft, solved: Solved) -> None:
    """The drive's motion, the response at the loom's speed by both methods, and the balance."""
    from batten._response.balance import counterweights
    from batten._response.steady import response

    case = solved.case
    draft.begin("Running")
    if case.drive and case.drive.motion != ():
        with draft.attempt("The drive's motion"):
            caption = (
                "What the drive does to the beam's axis. It should be at the front at beat-up."
            )
            draft.add(panels(partial(plot.drive_motion, case), caption, [1.9, 1.9], sharex=True))
    with draft.attempt("The running response"):
        solved.response = result = response(case)
        headlines, *loads = result.tables()
        caption = (
            "The reed, from the straight line that fits it best at each instant; and the pick."
        )
        draft.add(headlines, picture(partial(plot.reed_deviation, result), caption))
        caption = "One pick. Loads on the blades, and the drive's, are positive toward the fell."
        draft.add(panels(partial(plot.cycle_loads, result), caption, [1.8, 2.2, 1.8], sharex=True))
        if result.contact:
            caption = "How the pick is beaten across the width. Where the map is blank, the reed "
            caption += "is off the fell."
            draft.add(panels(partial(plot.beat_up_force, result), caption, [2.2, 2.6], sharex=True))
        if result.bearing_loads:
            caption = "What the shaft puts on its bearings, in axes that turn with the sley."
            draft.add(panels(partial(plot.bearing_loads, result), caption, [2.2, 2.0], sharex=True))
        draft.add(*(table for table in loads if table not in result.life.tables()))
        with draft.attempt("The finite-element check of the response"), quietly():
            # The same doubts would come again, in other digits.
            solved.mismatch = result.difference(response(case, method="fem"))
    if case.rocking_shaft and solved.response:
        with draft.attempt("The balance"):
            draft.add(*counterweights(case).tables())


def add_speeds(draft: Draft, solved: Solved, count: int) -> None:
    """The response over the drive's range; with none, the resonances near the loom's speed."""
    from batten._response.speeds import speed_sweep

    if not ((drive := solved.case.drive) and solved.response):
        return
    draft.begin("Speeds")
    if not drive.speed_range:
        near = drive.picks_per_minute * (1 - _ABOUT), drive.picks_per_minute * (1 + _ABOUT)
        with draft.attempt("The resonances near the loom's speed"), quietly():
            # Doubts of speeds that the case does not ask about are not its own.
            solved.sweep = speed_sweep(solved.case, near, _STEPS_ABOUT, count=count)
        return
    _LOG.info("Running it from %g to %g picks per minute…", *drive.speed_range)
    with draft.attempt("The response against speed"):
        solved.sweep = sweep = speed_sweep(solved.case, steps=_STEPS, count=count)
        curves, critical = sweep.tables()
        caption = "The reed's deviation over the range of speeds. Dots are the speeds solved."
        caption += " The band is what the cam table leaves open." * (
            sweep.beat_up_deviation_range is not None
        )
        draft.add(picture(partial(plot.speed_sweep, sweep), caption))
        if (figure := sweep.leading) != "beat_up_deviation":
            draw = partial(plot.speed_sweep, sweep, figure=figure)
            draft.add(
                picture(draw, "The figure that is highest for its limit, over the same speeds.")
            )
        draft.add(sweep.peaks_table(), curves)
        if mattering(sweep):
            caption = "Campbell diagram. A circle's area is what its mode adds to the deviation."
            draft.add(picture(partial(plot.campbell, sweep), caption, 4.2))
        draft.add(critical)
