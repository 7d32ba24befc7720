"""A frame's exact deflection under steady loads."""

import numpy as np

from batten.analytic.frame.steps import places_in
from batten.analytic.frame.system import FrameSystem
from batten.errors import SolverError
from batten.model.arrays import Floats
from batten.model.frame.loads import FrameLoads
from batten.model.frame.members import Frame, Member
from batten.model.frame.slices import FREEDOMS
from batten.results.frame.field import FORCES, MOTION, FrameField


def deflect(frame: Frame, loads: FrameLoads, omega: float) -> FrameField:
    """One state for each case, on the steps that modes up to `omega` have. The frame must be held.

    Within a step, a load is taken as a polynomial of degree 7.
    """
    system, members = FrameSystem(frame, omega**2), frame.members
    forcings = [
        np.array([_forcing(members[index], group.steps.nodes, loads) for index in group.indices])
        for group in system.groups
    ]
    still = np.zeros(forcings[0].shape[-1])
    right = np.zeros((system.size, len(still)))
    for group, forcing in zip(system.groups, forcings, strict=True):
        # What the load alone makes of the state at each step's end.
        ends = group.series(still, 0 * forcing[:, 0], forcing).sum(axis=-1).transpose(0, 3, 2, 1)
        right[group.forces] -= ends[:, :, MOTION]
        right[group.motions[:, 1:]] -= ends[:, :, FORCES]
        points = np.array([loads.points(members[index]) for index in group.indices])
        right[group.motions[:, group.steps.station_nodes]] += points.transpose(0, 2, 3, 1)
    if not np.isfinite(solution := system.solve(still[:1], right[None], refine=True)[0]).all():
        raise SolverError("the sley is free to move, so a steady load has no answer; support it")
    pairs = zip(system.groups, forcings, strict=True)
    return system.field([g.series(still, solution[g.states], load) for g, load in pairs])


def _forcing(member: Member, nodes: Floats, loads: FrameLoads) -> Floats:
    """(places, steps, 14, cases). A load lowers the force that the rest must supply."""
    places = places_in(nodes)
    samples = np.moveaxis(loads.line(member, places.ravel()), 0, 2)
    forcing = np.zeros((*places.shape, 2 * FREEDOMS, samples.shape[-1]))
    forcing[:, :, FORCES] = -samples.reshape(*places.shape, FREEDOMS, -1)
    return forcing * np.diff(nodes)[:, None, None]
