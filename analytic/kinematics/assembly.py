"""Choosing the assembly in which a linkage starts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from batten.analytic.kinematics.gap import near_miss
from batten.analytic.kinematics.groups import settle
from batten.analytic.kinematics.pose import Pose, new_pose
from batten.analytic.kinematics.stepping import ALARM, Knots
from batten.analytic.kinematics.system import System
from batten.analytic.kinematics.track import follow

from batten.results.linkage.gap import AssemblyError

_SINGULAR = 1e-6
"""At a smaller margin, the position no longer tells which way the motion goes on."""
_CLOSE_GUESS = 0.05
"""A pose that is right to this part of the size is refined; a worse one needs a full search."""
_MOST_TRIALS = 2_000
_MOST_RIVALS = 16


@dataclass(frozen=True)
class Start:
    """An assembled linkage at one shaft angle, and what was doubtful in choosing it."""

    angle: float
    pose: Pose
    doubts: tuple[str, ...] = ()

    @property
    def knot(self) -> Knots:
        """The first knot of a track."""
        return Knots(np.array([self.angle]), self.pose.q[None], self.pose.margins[None])

    def regular(self, least: float = _SINGULAR) -> bool:
        """Whether no group is singular."""
        return all(abs(margin) > least for margin in self.pose.margins.tolist())


def assemble(system: System, choice: Sequence[int] = (), *, explain: bool = True) -> Start:
    """Close the loops at the shaft's start, or next to it if the linkage is singular there.

    `choice` numbers the assemblies of the first groups, from 1. The others follow the pose.
    A failure is measured, and another start looked for, only if it is to be explained.
    """
    angle, failure = system.driver.start, None
    chooser = _Chooser(system, angle, choice)
    try:
        if (start := chooser.choose()).regular():
            return start
    except AssemblyError as error:
        failure = error
    for shift in (ALARM, -ALARM):
        beside = angle + shift / system.equations.pace
        try:
            start = _Chooser(system, beside, choice, singular=True).choose()
        except AssemblyError:
            continue
        if start.regular(_SINGULAR**2):
            lock = follow(system.equations, start.knot, angle, angle).lock_within(angle, angle)
            if not (failure and lock):
                return start
    if failure:
        raise _explained(chooser, failure) if explain else failure
    group = system.structure.groups[int(np.argmin(np.abs(start.pose.margins)))]
    raise AssemblyError(
        f"{group} is singular at and around {system.driver.at(angle)}, so the input "
        "does not decide its motion; change a length or the direction of a guide"
    )


def rephase(system: System, start: Start, phases: Sequence[float]) -> Start | None:
    """Turn the cranks to new phases, each the shorter way, without taking the linkage apart.

    Return None if it locks on the way, or ends at a singular position.
    """
    old, new = system.equations, system.with_phases(phases).equations
    turns = (new.phases - old.phases + math.pi) % math.tau - math.pi
    setting = old._replace(phases=old.phases + old.ratios * start.angle, ratios=turns)
    pose = new_pose(old)
    pose.q[0], pose.margins[:] = start.pose.q[0], start.pose.margins
    if not settle(setting, pose, 0.0, 0, len(pose.margins)):
        return None
    track = follow(setting, Start(0.0, pose).knot, 0.0, 1.0)
    if track.lock_within(0.0, 1.0):
        return None
    end = track.sample(np.ones(1))
    pose.q[0], pose.margins[:] = end.q[0, :, 0], end.margins[:, 0]
    moved = Start(start.angle, pose, start.doubts)
    closed = moved.regular() and settle(new, pose, start.angle, 0, len(pose.margins))
    return moved if closed else None


def cranks_set(system: System, angle: float) -> Pose:
    """A pose in which only the cranks are in place."""
    pose = new_pose(system.equations)
    settle(system.equations, pose, angle, 0, 0)
    return pose


def _explained(chooser: "_Chooser", failure: AssemblyError) -> AssemblyError:
    """The failure, with how far the links are from closing."""
    system, group = chooser.system, chooser.deepest
    if chooser.stuck is None:
        return failure
    gap, reach = near_miss(system, chooser.stuck, chooser.angle, group)
    earlier = ", the pose or the assembly of an earlier group" if group else ""
    error = AssemblyError(
        f"{failure.problem}, by {1e3 * gap.distance:.4g} mm{reach}. Check their lengths and sides"
        + earlier
        + _where_it_assembles(system)
    )
    error.gap = gap
    return error


def _where_it_assembles(system: System) -> str:
    """Advice on another start, for linkages of dyads, where looking for one is quick."""
    driver = system.driver
    if (system.case.cranks or driver.slider) and all(g.dyad for g in system.structure.groups):
        for degrees in sorted(range(-178, 182, 2), key=abs):
            angle = driver.start + math.radians(degrees) * system.equations.radian
            try:
                if _Chooser(system, angle, (), trials=50).choose().regular(0.01):
                    there = f"{driver.shown(angle):g} {driver.unit}"
                    return f', or start the {driver.word} where it can, as at "{there}"'
            except AssemblyError:
                continue
    return ""


@dataclass
class _Chooser:
    """Takes for each group the assembly asked for, the one nearest the pose, or any that works."""

    system: System
    angle: float
    choice: Sequence[int]
    singular: bool = False
    trials: int = _MOST_TRIALS
    deepest: int = 0
    stuck: Pose | None = None
    """The first pose on which the deepest group did not close."""

    def choose(self) -> Start:
        system = self.system
        starts = self._starts(cranks_set(system, self.angle), 0, ())
        if found := list(islice(starts, _MOST_RIVALS if system.structure.repeated else 1)):
            first, *rivals = found
            doubted = list(range(len(first.doubts)))
            if system.structure.repeated:
                # A group is not in doubt if only one of its assemblies meets every constraint.
                doubted = sorted({self._parting(first, rival) for rival in rivals})
            return replace(first, doubts=tuple(filter(None, (first.doubts[g] for g in doubted))))
        cause = "its links do not reach" if self.stuck else "a repeated constraint is not met"
        raise AssemblyError(
            f"{system.structure.groups[self.deepest]} cannot be assembled at "
            f"{system.driver.at(self.angle)}: {cause}"
        )

    def _starts(self, pose: Pose, group: int, doubts: tuple[str, ...]) -> Iterator[Start]:
        """Every way to close the rest, each with one doubt or "" for each group."""
        if self.system.binds(pose, group):
            return
        if group == len(pose.margins):
            yield Start(self.angle, pose, doubts)
        elif self.trials > 0:
            self.trials -= 1
            options, doubt = self._options(pose, group)
            if group > self.deepest:
                self.deepest, self.stuck = group, None
            if group == self.deepest and not (options or self.stuck):
                self.stuck = pose
            for option in options:
                yield from self._starts(option, group + 1, (*doubts, doubt))

    def _parting(self, one: Start, other: Start) -> int:
        """The first group in which two assemblies differ."""
        column = np.flatnonzero(one.pose.q[0] != other.pose.q[0])[0]
        return int(np.searchsorted(self.system.equations.bounds, column, side="right")) - 1

    def _options(self, pose: Pose, group: int) -> tuple[list[Pose], str]:
        """The group's assemblies that are worth trying, best first, and any doubt about them."""
        system, named = self.system, self.system.structure.groups[group]
        searched = named.dyad or self.singular or group < len(self.choice)
        if not searched and (refined := self._refine_pose(pose, group)):
            return [refined], ""
        poses = system.closures(pose, self.angle, group).poses
        if group < len(self.choice) and poses:
            return [self._numbered(poses, group)], ""
        if len(poses) < 2:
            return poses, ""
        ranked = sorted((self._misfit(one, group), index) for index, one in enumerate(poses))
        best, rival = (poses[index] for _, index in ranked[:2])
        repeated = system.structure.repeated
        if self.singular and not repeated and system.apart(best, rival) < 50 * ALARM:
            return [min(best, rival, key=lambda one: self._roughness(one, group))], (
                f"{named} starts at a singular position, from which it can move in two ways. The "
                "smoother was taken; to choose, give the pose at another start of the shaft"
            )
        if ranked[1][0] - ranked[0][0] > 1e-9:
            return [poses[index] for _, index in ranked] if repeated else [best], ""
        return [poses[index] for _, index in ranked], (
            f"{named} has {len(poses)} assemblies and the pose does not tell them apart, so the "
            f"first that works was taken; to choose, put {self._free_points(group)} in the pose"
        )

    def _numbered(self, poses: list[Pose], group: int) -> Pose:
        if self.choice[group] <= len(poses):
            return poses[self.choice[group] - 1]
        raise AssemblyError(
            f"{self.system.structure.groups[group]} has no assembly {self.choice[group]}; "
            f"give a number from 1 to {len(poses)}"
        )

    def _free_points(self, group: int) -> str:
        return " or ".join(self.system.layout.placed[group][:3]) or "a further point of its links"

    def _posed(self, group: int) -> dict[str, complex]:
        pose = self.system.case.pose
        return {
            name: complex(*pose[name]) for name in self.system.layout.placed[group] if name in pose
        }

    def _misfit(self, pose: Pose, group: int) -> float:
        """How far the group's points are from the pose, root mean square, as a part of the size."""
        rows, posed = self.system.layout.points, self._posed(group)
        gaps = [abs(rows[name] @ pose.vectors[0] - place) for name, place in posed.items()]
        return math.hypot(*gaps) / math.sqrt(len(gaps) or 1) / self.system.equations.size

    def _roughness(self, pose: Pose, group: int) -> tuple[float, float]:
        """Angular accelerations; and where those are equal, preference for the livelier motion."""
        equations = self.system.equations
        columns = equations.block(group)[1]
        _, rates, bends = np.abs(pose.q[:, columns])
        return round(float(bends @ equations.is_angle[columns]), 6), -float(rates.sum())

    def _refine_pose(self, pose: Pose, group: int) -> Pose | None:
        """The assembly that Newton's method finds from the pose, if it is close to the pose."""
        system, posed = self.system, self._posed(group)
        loops, columns = system.equations.block(group)
        rows = np.array([*system.equations.loops[loops], *(system.layout.points[n] for n in posed)])
        rows = system.equations.held_rows(rows, self.angle)
        wanted = np.array([0j] * (len(rows) - len(posed)) + list(posed.values()))
        wanted -= rows[:, : columns.start] @ pose.vectors[0, : columns.start]
        leverage = system.equations.leverage[columns]
        vectors, _, rank, _ = np.linalg.lstsq(rows[:, columns] / leverage, wanted, rcond=1e-9)
        if rank < len(vectors):
            return None
        q = system.equations.coordinates(group, pose.q[0], vectors / leverage)
        refined = system.close(pose, self.angle, group, q, 0)
        return refined if refined and self._misfit(refined, group) < _CLOSE_GUESS else None
