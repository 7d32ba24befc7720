"""Where a sley is struck and its motion is read: from words, and on a model's shapes."""

import re
from collections.abc import Sequence

import numpy as np

from batten._files import units
from batten._files.faults import at
from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats
from batten.model.frame.members import Frame
from batten.model.quantities import LENGTH, POSITION
from batten.results.frame.field import FrameField
from batten.results.measured import WAYS, Place

Places = str | float | Sequence[str | float] | None
_WAY = re.compile(rf"[\s,]*\b({'|'.join(WAYS)})\b[\s,]*", re.IGNORECASE)
_FORM = 'write a place like "900 mm", "900 mm up" or "900 mm forward +60 mm"'
_REACH = 0.3
"""A place that is further than this from every member is not on the sley, m."""


def places_of(key: str, given: Places) -> list[Place]:
    """Each is a position along the beam, then perhaps a direction, and after that an offset."""
    found = []
    for each in () if given is None else checks.listed(key, given):
        parts = _WAY.split(each.strip(), 1) if isinstance(each, str) else [each]
        position, word, offset = (*parts, "forward", "")[:3]
        with at(key):
            try:
                x, lever = units.to_si(position, POSITION), units.to_si(offset or 0, LENGTH)
            except InputError as error:
                raise InputError(f"{error.problem.partition(';')[0]}; {_FORM}") from None
        way = WAYS[str(word).lower()]
        found.append(Place((x, lever, 0.0) if way[2] else (x, 0.0, lever), way))
    return found


def axes_of(given: str) -> Floats:
    """(3, 3) the sley's axes in a file's, from words like "x,z,-y"."""
    words = re.findall(r"([-+]?)([xyz])", checks.text("axes", given).lower())
    if sorted(letter for _, letter in words) != list("xyz"):
        problem = "name the file's axes that point along the beam, forward and up, like x,z,-y"
        raise InputError(problem, ("axes",))
    return np.array([float(f"{sign}1") * np.eye(3)["xyz".index(axis)] for sign, axis in words])


def _carriers(frame: Frame, places: Sequence[Place]) -> tuple[np.ndarray, Floats, Floats]:
    """The member that is nearest to each place, its s there, and the offset from its axis."""
    points = np.reshape([place.point for place in places], (-1, 3))
    along = [((points - m.origin) @ m.axes[0]).clip(*m.stations[[0, -1]]) for m in frame.members]
    offsets = np.array([points - m.points(s) for m, s in zip(frame.members, along, strict=True)])
    gaps = np.linalg.norm(offsets, axis=2)
    # A blade ends under the beam, so a point on the beam's face may be nearer to a blade's head.
    heads = max(
        (leg.member.points(leg.member.stations[-1:])[0, 2] for leg in frame.legs), default=0
    )
    gaps[1:, points[:, 2] >= heads] = np.inf
    nearest = gaps.argmin(axis=0), np.arange(len(points))
    return nearest[0], np.array(along)[nearest], offsets[nearest]


def are_on(frame: Frame, places: Sequence[Place]) -> np.ndarray:
    """Whether each place is on the sley."""
    offsets = _carriers(frame, places)[2]
    return np.asarray((np.linalg.norm(offsets, axis=1) < _REACH) & (np.abs(offsets[:, 0]) < 0.05))


def readings(frame: Frame, shapes: FrameField, places: Sequence[Place]) -> Floats:
    """(shapes, places) the motion of each place in its own direction."""
    members, along, offsets = _carriers(frame, places)
    ways = np.reshape([place.way for place in places], (-1, 3))
    levers, found = np.hstack([ways, np.cross(offsets, ways)]), np.zeros((len(shapes), len(places)))
    for index in np.unique(members):
        own = members == index
        states = shapes.members[index].at(along[own], "right")[:, :6].real
        found[:, own] = np.einsum("min,ni->mn", states, levers[own] @ frame.members[index].turn.T)
    return found
