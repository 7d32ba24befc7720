"""Batten against pylinkage, the `mechanism` package and kinepy, in one run.

    python benchmarks/linkages.py

Each solver finds positions, velocities and accelerations at 3,600 steps of a turn. Batten's time
includes finding the groups, assembling and following the branch; the peers are handed those. The
answers are compared before any time is printed. Times are the best of several runs, after a first
that compiles. The forces are timed against the motion of the same linkage without its masses.
"""

import contextlib
import io
import math
from dataclasses import replace
from typing import Any

import kinepy
import mechanism
import numpy as np
from pylinkage.actuators import Crank as PeerCrank
from pylinkage.components import Ground
from pylinkage.dyads import RRRDyad
from pylinkage.simulation import Linkage as PeerLinkage
from timing import CASES, timed

import batten
from batten.linkages import Crank, Link, Linkage, Shaft

STEPS = 3_600


def report(name: str, ours: float, peer: str, theirs: float, difference: float) -> None:
    if not difference < 1e-6:
        raise SystemExit(f"{name}: the accelerations differ by {difference:.1e} of their peak")
    print(
        f"{name}: Batten {ours * 1e3:.2f} ms, {peer} {theirs * 1e3:.2f} ms, "
        f"{theirs / ours:.2f} times as fast; accelerations agree to {difference:.0e}"
    )


def four_bar(steps: int) -> None:
    case = Linkage(
        {"A": (0, 0), "D": (1, 0)},
        [Crank(["A", "B"], 0.5)],
        [Link(["B", "C"], 1.2), Link(["D", "C"], 0.8)],
        pose={"C": (1.5, 0.6)},
    )
    left, right = Ground(0.0, 0.0), Ground(1.0, 0.0)
    crank = PeerCrank(left, 0.5, angular_velocity=math.tau / steps)
    peer = PeerLinkage([left, right, crank, RRRDyad(crank.output, right, 1.2, 0.8, 1.5, 0.6)])
    peer.set_input_velocity(crank, 1.0)
    ours = theirs = math.inf
    for _ in range(10):  # in turns, so that both meet the same load on the machine
        seconds, motion = timed(lambda: batten.linkage(case, steps), 20)
        ours = min(ours, seconds)
        seconds, (_, _, found) = timed(lambda: peer.step_fast_with_kinematics(steps), 20)
        theirs = min(theirs, seconds)
    exact = np.roll(motion.points["C"].acceleration, -1, axis=0)  # the peer steps before it solves
    difference = np.abs(found[:, 3] - exact).max() / exact.max()
    report(f"four-bar, {steps:,} steps", ours, "pylinkage", theirs, difference)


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


def cost_of_forces(name: str) -> None:
    case = batten.load(CASES / f"{name}.toml")
    parts = {
        kind: [replace(part, mass=0, centre=None, inertia=0) for part in getattr(case, kind)]
        for kind in ("cranks", "links", "sliders")
    }
    outputs = [replace(output, mass=None) for output in case.outputs]
    bare = replace(case, **parts, outputs=outputs, loads=(), shaft=Shaft(case.shaft.speed))
    motion = both = math.inf
    for _ in range(5):
        motion = min(motion, timed(lambda: batten.linkage(bare, STEPS), 10)[0])
        both = min(both, timed(lambda: batten.linkage(case, STEPS).forces, 10)[0])
    print(
        f"{name}: motion {motion * 1e3:.2f} ms, with its forces {both * 1e3:.2f} ms, "
        f"{both / motion:.2f} times as long"
    )


def forces_by_kinepy() -> None:
    """kinepy's accelerations are differences: beyond 1,800 steps, rounding spoils them."""
    case = batten.load(CASES / "sley-drive.toml")
    ours, forces = timed(lambda: batten.linkage(case, 1_800).forces, 20)
    (crank,), (rod, sword) = case.cranks, case.links
    with contextlib.redirect_stdout(io.StringIO()):
        kinepy.units.set_unit_system(kinepy.units.SI)
        peer = kinepy.System()
        first, second, third = (
            peer.add_solid(part.name, part.mass, part.inertia, (centre, 0.0))
            for part, centre in (
                (crank, crank.length / 2),
                (rod, rod.centre.along),
                (sword, sword.centre.along),
            )
        )
        pins = {
            "crankshaft": peer.add_revolute(0, first, case.points["crankshaft"]),
            "crank_pin": peer.add_revolute(first, second, (crank.length, 0.0)),
            "sword_pin": peer.add_revolute(second, third, (rod.length, 0.0), (sword.length, 0.0)),
            "rocking_shaft": peer.add_revolute(0, third),
        }
        peer.pilot(pins["crankshaft"])
        peer.compile()
        angles, turn = crank.phase + forces.shaft_angles, math.tau / case.shaft.speed
        theirs, _ = timed(lambda: peer.solve_dynamics(angles, turn), 20)
        if third.get_point((sword.length, 0.0))[1, 0] < 0.5:  # the other assembly
            peer.change_signs([-sign for sign in peer.signs.values()])
            peer.solve_dynamics(angles, turn)
    pairs = [(np.hypot(*pin.force), forces.pin_load(name)) for name, pin in pins.items()]
    pairs.append((-pins["crankshaft"].torque, forces.shaft_torque))  # its reaction on the frame
    difference = max(np.abs(found - exact)[1:-1].max() / exact.max() for found, exact in pairs)
    if not difference < 1e-5:
        raise SystemExit(f"the forces differ from kinepy's by {difference:.1e} of their peak")
    print(
        f"sley-drive forces, 1,800 steps: Batten {ours * 1e3:.2f} ms, "
        f"kinepy {theirs * 1e3:.2f} ms, "
        f"{theirs / ours:.2f} times as fast; torque and pin loads agree to {difference:.0e}"
    )


if __name__ == "__main__":
    four_bar(STEPS)
    four_bar(10 * STEPS)
    sinker()
    for example in ("sley-drive", "traverse", "sinker"):
        cost_of_forces(example)
    forces_by_kinepy()
