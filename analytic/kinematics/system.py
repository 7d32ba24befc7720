"""A linkage with its structure and its equations, and the ways in which each group can close."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from batten.analytic.kinematics import homotopy
from batten.analytic.kinematics.equations import Equations, Layout, formulate
from batten.analytic.kinematics.groups import settle
from batten.analytic.kinematics.pose import Pose
from batten.analytic.kinematics.structure import decompose

from batten.errors import InputError
from batten.model.arrays import Floats
from batten.model.linkage.description import Linkage
from batten.model.linkage.names import GROUP_LINKS
from batten.results.linkage.structure import Structure

_SAME = 1e-6
"""Assemblies that differ by less, in radians and parts of the size, are one."""


@dataclass(frozen=True)
class Closures:
    """The assemblies of one group, and the homotopy's account of itself; no paths for a dyad."""

    poses: list[Pose]
    paths: int = 0
    complete: bool = True


@dataclass(frozen=True)
class System:
    """All that can be known of a linkage before it is assembled."""

    case: Linkage
    structure: Structure
    equations: Equations
    layout: Layout

    @classmethod
    def of(cls, case: Linkage) -> "System":
        """Analyse a linkage."""
        structure = decompose(case)
        for group in structure.groups:
            if len(group.links) > GROUP_LINKS:
                raise InputError(
                    f"{group} has {len(group.links)} links that must be solved together, and the "
                    f"limit is {GROUP_LINKS}; check its joints"
                )
        return cls(case, structure, *formulate(case, structure))

    def with_phases(self, phases: Sequence[float] | None) -> "System":
        """The same links with the cranks set otherwise; None leaves them."""
        if phases is None:
            return self
        return replace(self, equations=self.equations._replace(phases=np.array([0.0, *phases])))

    def close(self, pose: Pose, angle: float, group: int, q: Floats, branch: int) -> Pose | None:
        """A copy of the pose with one more group solved: on a dyad's branch, or with 0 near `q`."""
        trial = Pose(pose.q.copy(), pose.vectors.copy(), pose.margins.copy(), *pose[3:])
        trial.q[0], trial.margins[group] = q, branch
        return trial if settle(self.equations, trial, angle, group, group + 1) else None

    def closures(self, pose: Pose, angle: float, group: int) -> Closures:
        """Every assembly of a group on the groups before it, in a fixed order."""
        if self.structure.groups[group].dyad:
            poses = [self.close(pose, angle, group, pose.q[0], branch) for branch in (1, -1)]
            return Closures(self._distinct(poses))
        roots = homotopy.find_roots(self.equations, group, pose.q[0])
        found = self._distinct([self.close(pose, angle, group, q, 0) for q in roots.guesses])
        columns = self.equations.block(group)[1]
        found.sort(key=lambda one: tuple(np.round(one.q[0, columns], 7) % math.tau))
        return Closures(found, roots.paths, roots.complete)

    def apart(self, first: Pose, second: Pose) -> float:
        """The largest difference between two poses, in radians or parts of the size."""
        units = np.where(self.equations.is_angle, 1.0, self.equations.size)
        return float((np.abs(first.vectors[0] - second.vectors[0]) / units).max())

    def _distinct(self, poses: list[Pose | None]) -> list[Pose]:
        kept: list[Pose] = []
        for pose in poses:
            if pose and all(self.apart(pose, other) > _SAME for other in kept):
                kept.append(pose)
        return kept
