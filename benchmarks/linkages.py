"""Batten against pylinkage and the `mechanism` package, in one run.

    python benchmarks/linkages.py

Each solver finds positions, velocities and accelerations at 3,600 steps of a turn. Batten's time
includes finding the groups, assembling and following the branch; the peers are handed those. The
answers are compared before any time is printed. Times are the best of several runs, after a first
that compiles.
"""

import math
from typing import Any

import mechanism
import numpy as np
from pylinkage.actuators import Crank as PeerCrank
from pylinkage.components import Ground
from pylinkage.dyads import RRRDyad
from pylinkage.simulation import Linkage as PeerLinkage
from timing import CASES, timed

import batten
from batten.linkages import Crank, Link, Linkage

STEPS = 3_600


def report(name: str, ours: float, peer: str, theirs: float, difference: float) -> None:
    if not difference < 1e-6:
        raise SystemExit(f"{name}: the accelerations differ by {difference:.1e} of their peak")
    print(
        f"{name}: Batten {ours * 1e3:.2f} ms, {peer} {theirs * 1e3:.2f} ms, "
        f"{theirs / ours:.2f} times as fast; accelerations agree to {difference:.0e}"
    )


def four_bar() -> None:
    case = Linkage(
        {"A": (0, 0), "D": (1, 0)},
        [Crank(["A", "B"], 0.5)],
        [Link(["B", "C"], 1.2), Link(["D", "C"], 0.8)],
        pose={"C": (1.5, 0.6)},
    )
    left, right = Ground(0.0, 0.0), Ground(1.0, 0.0)
    crank = PeerCrank(left, 0.5, angular_velocity=math.tau / STEPS)
    peer = PeerLinkage([left, right, crank, RRRDyad(crank.output, right, 1.2, 0.8, 1.5, 0.6)])
    peer.set_input_velocity(crank, 1.0)
    ours = theirs = math.inf
    for _ in range(10):  # in turns, so that both meet the same load on the machine
        seconds, motion = timed(lambda: batten.linkage(case, STEPS), 20)
        ours = min(ours, seconds)
        seconds, (_, _, found) = timed(lambda: peer.step_fast_with_kinematics(STEPS), 20)
        theirs = min(theirs, seconds)
    exact = np.roll(motion.points["C"].acceleration, -1, axis=0)  # the peer steps before it solves
    report("four-bar", ours, "pylinkage", theirs, np.abs(found[:, 3] - exact).max() / exact.max())


def peer_sinker(motion: batten.linkages.Motion) -> tuple[Any, Any]:
    """The sinker as the `mechanism` package's vector loops, and the vector of its holder."""
    joints = {name: mechanism.Joint(name) for name in motion.points}
    start = {name: complex(*curve.value[0]) for name, curve in motion.points.items()}

    def vector(tail: int, head: int, fixed: bool = False) -> Any:
        length, angle = abs(span := start[f"P{head}"] - start[f"P{tail}"]), np.angle(span)
        ends = joints[f"P{tail}"], joints[f"P{head}"]
        return mechanism.Vector(ends, r=length, theta=angle if fixed else None), angle

    pairs = (2, 3), (3, 4), (4, 6), (8, 6), (10, 7), (12, 5), (13, 14), (15, 14)
    links, guess = zip(*(vector(*pair) for pair in pairs), strict=True)
    arms, arm_angles = zip(*(vector(*pair) for pair in ((3, 5), (4, 7), (12, 13))), strict=True)
    cranks = [vector(*pair)[0] for pair in ((1, 2), (9, 8), (11, 10))]
    frame = [vector(1, head, fixed=True)[0] for head in (9, 11, 12, 15)]
    carriers = [1, 2, 5]
    offsets = np.array(arm_angles) - np.array(guess)[carriers]

    def loops(x: np.ndarray, shaft: float) -> np.ndarray:
        # The package calls this for angles, then for their rates; only angles have offsets.
        turns = x[carriers] + offsets * (links[0].get == links[0].pos.get)
        link = [one(value) for one, value in zip(links, x, strict=True)]
        arm = [one(value) for one, value in zip(arms, turns, strict=True)]
        crank = [one(ratio * shaft) for one, ratio in zip(cranks, (1, -2, 3), strict=True)]
        p3 = crank[0] + link[0]
        return np.concatenate(
            [
                p3 + link[1] + link[2] - frame[0]() - crank[1] - link[3],
                p3 + link[1] + arm[1] - frame[1]() - crank[2] - link[4],
                p3 + arm[0] - frame[2]() - link[5],
                frame[2]() + arm[2] + link[6] - frame[3]() - link[7],
            ]
        )

    peer = mechanism.Mechanism(
        vectors=(*cranks, *frame, *links, *arms),
        origin=joints["P1"],
        loops=loops,
        pos=np.array(motion.shaft_angles),
        vel=np.ones(STEPS),
        acc=np.zeros(STEPS),
        guess=(np.array(guess), np.ones(8), np.ones(8)),
    )
    return peer, links[-1]


def sinker() -> None:
    case = batten.load(CASES / "sinker.toml")
    ours, motion = timed(lambda: batten.linkage(case, STEPS), 30)
    peer, holder = peer_sinker(motion)
    theirs, _ = timed(peer.iterate, 1)
    exact = motion.links["holder"].acceleration
    report(
        "sinker", ours, "mechanism", theirs, np.abs(holder.acc.alphas - exact).max() / exact.max()
    )
    seconds, _ = timed(lambda: batten.linkage(case, STEPS).cycle, 5)
    print(f"sinker with its peaks, dwells and harmonics: {seconds * 1e3:.0f} ms")
    seconds, _ = timed(lambda: batten.linkages.assemblies(case), 3)
    print(f"all assemblies of the sinker: {seconds * 1e3:.0f} ms")


if __name__ == "__main__":
    four_bar()
    sinker()
