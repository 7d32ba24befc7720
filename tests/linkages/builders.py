"""Linkages for the tests, and checks that use nothing of the solver."""

import cmath
from dataclasses import replace
from itertools import combinations

import numpy as np

import batten
from batten.linkages import Crank, Link, Linkage, Output, Place, Shaft, Slider
from tests.paths import CASES


def four_bar(ground, crank, coupler, rocker, pose=(1.0, 1.0), start=0.0, **options):
    return Linkage(
        {"A": (0, 0), "D": (ground, 0)},
        [Crank(["A", "B"], crank, name="crank")],
        [Link(["B", "C"], coupler, name="coupler"), Link(["D", "C"], rocker, name="rocker")],
        pose={"C": pose} if pose else {},
        shaft=Shaft(start=start),
        **options,
    )


def slider_crank(crank, rod, offset=0.0, start=0.0):
    return Linkage(
        {"A": (0, 0)},
        [Crank(["A", "B"], crank)],
        [Link(["B", "C"], rod, name="rod")],
        [Slider("C", through=(0, offset), name="x")],
        pose={"C": (crank + rod, offset)},
        shaft=Shaft(start=start),
    )


def scotch_yoke(radius=0.05, ratio=1, phase=0.0, **options):
    """x = radius·cos(ratio·shaft angle + phase)."""
    return Linkage(
        {"A": (0, 0)},
        [Crank(["A", "B"], radius, ratio=ratio, phase=phase)],
        [Link(["Y"], name="yoke")],
        [Slider("Y", link="yoke", through="A"), Slider("B", "yoke", angle=np.pi / 2)],
        outputs=[Output("x", point="Y", mass=2.0)],
        **options,
    )


def sinker(side="left"):
    case = batten.load(CASES / "sinker.toml")
    place = {"P7": Place(distances=(0.08, 0.19), side=side)}
    links = [replace(link, places=place) if "P7" in link.places else link for link in case.links]
    return replace(case, links=links)


def path(motion, point, order=0):
    """A point's position, velocity or acceleration as x + iy."""
    x, y = motion.points[point].derivatives[order].T
    return x + 1j * y


class RandomLinkage:
    """Groups of given kinds on two cranks, described by a random pose, which thus assembles."""

    KINDS = "RRR", "RRP", "RPR", "PRP", "RPP", "triad", "sliding triad", "ring", "sliding ring"

    def __init__(self, seed, kinds):
        self.random = np.random.default_rng(seed)
        self.spots, self.members, self.sliders = {}, {"ground": []}, []
        for name in ("first", "second"):
            pivot = self.point("ground")
            arm = cmath.rect(self.random.uniform(0.05, 0.3), self.random.uniform(0, 7))
            self.members[name] = [pivot, self.point(spot=self.spots[pivot] + arm)]
        for kind in kinds:
            self.solved, self.old_points = list(self.members), list(self.spots)
            self.may_share = kind in ("RRR", "triad", "ring")
            getattr(self, kind.lower().replace(" ", "_"))()

    def point(self, *links, spot=None):
        name = f"P{len(self.spots)}"
        self.spots[name] = complex(*self.random.uniform(-1, 1, 2)) if spot is None else spot
        for link in links:
            self.members[link].append(name)
        return name

    def links(self, count):
        names = [f"L{len(self.members) + index}" for index in range(count)]
        for name in names:
            self.members[name] = []
            self.point(name)
            self.point(name)
        return names

    def pin(self, link, other=None):
        """To a new point of `other`; by default to a solved link, often at a point that it has."""
        if other is None and self.may_share and self.random.random() < 0.4:
            self.may_share = False
            self.members[link].append(str(self.random.choice(self.old_points)))
        else:
            self.point(link, other or self.random.choice(self.solved))

    def slide(self, link, other=None):
        ends = [link, other or str(self.random.choice(self.solved))]
        if "ground" not in ends:
            self.random.shuffle(ends)
        angle = self.random.uniform(0, 7)
        self.sliders.append(Slider(self.point(ends[0]), ends[1], link=ends[0], angle=angle))

    def dyad(self, *joints):
        first, second = self.links(2)
        for joint, ends in zip(joints, ([first], [first, second], [second]), strict=True):
            joint(*ends)

    def rrr(self):
        self.dyad(self.pin, self.pin, self.pin)

    def rrp(self):
        self.dyad(self.pin, self.pin, self.slide)

    def rpr(self):
        self.dyad(self.pin, self.slide, self.pin)

    def prp(self):
        self.dyad(self.slide, self.pin, self.slide)

    def rpp(self):
        self.dyad(self.pin, self.slide, self.slide)

    def triad(self, joint=None):
        base, *legs = self.links(4)
        for leg, inner, outer in zip(legs, (joint, None, None), (None, joint, None), strict=True):
            (inner or self.pin)(leg, base)
            (outer or self.pin)(leg)

    def sliding_triad(self):
        self.triad(self.slide)

    def ring(self, joint=None):
        links = self.links(4)
        for index in range(4):
            (joint if joint and index == 0 else self.pin)(links[index], links[index - 1])
        self.pin(links[0])
        self.pin(links[2])

    def sliding_ring(self):
        self.ring(self.slide)

    def build(self):
        xy = {name: (spot.real, spot.imag) for name, spot in self.spots.items()}
        (_, fixed), *parts = self.members.items()
        ratios = 1, int(self.random.choice([-2, -1, 2]))
        return Linkage(
            {name: xy[name] for name in fixed},
            [Crank(p, name=n, ratio=r) for (n, p), r in zip(parts, ratios, strict=False)],
            [Link(points, name=name) for name, points in parts[2:]],
            self.sliders,
            pose={name: place for name, place in xy.items() if name not in fixed},
            shaft=Shaft(1.7, acceleration=-0.6),
        )


def worst_gap(motion):
    """The most by which a linkage that is described by its pose breaks one of its joints."""
    case = motion.case
    posed = {name: complex(*xy) for name, xy in {**case.pose, **case.points}.items()}
    frames, gaps = {"ground": (0, 0, 1, 1)}, []
    for link in (*case.cranks, *case.links):
        a, b = link.points[:2]
        turn = (path(motion, b) - path(motion, a)) / (posed[b] - posed[a])
        axis = (posed[b] - posed[a]) / abs(posed[b] - posed[a])
        frames[link.name] = path(motion, a), posed[a], turn, axis
        for one, other in combinations(link.points, 2):
            span = abs(path(motion, one) - path(motion, other))
            gaps.append(span - abs(posed[one] - posed[other]))
    for slider in case.sliders:
        origin, posed_origin, turn, axis = frames[slider.guide]
        run = motion.sliders[slider.name].value * axis * cmath.rect(1, slider.angle)
        expected = origin + turn * (posed[slider.point] - posed_origin + run)
        gaps += [path(motion, slider.point) - expected, frames[slider.link][2] - turn]
    return max(np.abs(gap).max() for gap in gaps)
