"""The chapters on a sley that runs."""

from functools import partial

from batten import plot
from batten._report.draft import Draft
from batten._report.linkage.drive import add_drive_forces
from batten._report.pictures import panels, picture
from batten._report.sley.resonance import mattering
from batten._report.sley.solved import Solved
from batten.results.response import Response
from batten.results.speed_sweep import FIGURES


def add_running(draft: Draft, solved: Solved) -> None:
    """The drive's motion, the response at the loom's speed, and the balance."""
    from batten._response.balance import counterweights

    case, result = solved.case, solved.response
    draft.begin(f"The {solved.name} sley at the loom's speed", folded=True)
    if case.drive and case.drive.motion != ():
        with draft.attempt("The drive's motion"):
            caption = "The motion of the beam's axis. The travel should be greatest at beat-up."
            draft.add(panels(partial(plot.drive_motion, case), caption, [1.9, 1.9], sharex=True))
    if result:
        with draft.attempt("The running response"):
            add_reed(draft, result)
            _add_loads(draft, result)
            draft.add(*(table for table in result.tables() if table not in result.life.tables()))
    if case.rocking_shaft and result:
        with draft.attempt("The balance"):
            draft.add(*counterweights(case).tables())


def add_reed(draft: Draft, result: Response) -> None:
    """The picture of its line."""
    caption = (
        f"The reed's distance from a straight line, at {result.picks_per_minute:g} picks/min. "
    )
    caption += "The pick is drawn about its mean."
    draft.add(picture(partial(plot.reed_deviation, result), caption))


def _add_loads(draft: Draft, result: Response) -> None:
    caption = "One pick. The loads on the blades and the drive are positive toward the fell."
    draft.add(panels(partial(plot.cycle_loads, result), caption, [1.8, 2.0, 1.8], sharex=True))
    if result.contact:
        caption = "The beat-up force across the width. Where the map is blank, the reed is off "
        caption += "the fell."
        draft.add(panels(partial(plot.beat_up_force, result), caption, [1.9, 2.3], sharex=True))
    if result.bearing_loads:
        caption = "The loads on the bearings, in axes that turn with the sley."
        draft.add(panels(partial(plot.bearing_loads, result), caption, [1.9, 1.8], sharex=True))


def add_speeds(draft: Draft, solved: Solved) -> None:
    """The response over the drive's range."""
    if not (sweep := solved.ranged):
        return
    draft.begin(f"The {solved.name} sley at other speeds", folded=True)
    with draft.attempt("The response against speed"):
        caption = "The reed's deviation against speed. Dots are the speeds that were solved."
        if sweep.beat_up_deviation_range is not None:
            caption += " The band is the uncertainty from the cam table."
        draft.add(picture(partial(plot.speed_sweep, sweep), caption, 3.0))
        if (figure := sweep.leading) != "beat_up_deviation":
            caption = f"{FIGURES[figure][0]} against speed. This figure is nearest to its limit."
            draft.add(picture(partial(plot.speed_sweep, sweep, figure=figure), caption))
        if mattering(sweep):
            caption = (
                "Campbell diagram. A circle's area shows how much that resonance bends the reed."
            )
            draft.add(picture(partial(plot.campbell, sweep), caption, 3.6))
        draft.add(sweep.peaks_table(), *sweep.tables())


def add_forces(draft: Draft, solved: Solved) -> None:
    """If a linkage drives the sley."""
    if solved.forces:
        draft.begin(f"Forces in the drive of the {solved.name} sley", folded=True)
        add_drive_forces(draft, solved.forces)
