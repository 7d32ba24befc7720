"""Reference figures for sleys on a rocking shaft, from OpenSeesPy.

    python benchmarks/frame_reference.py

It rewrites the JSON beside each case in tests/data/frames. The model is built from the drawing's
numbers, with none of Batten's frame: elements on each shear-centre axis bend and twist, bars on
the centroids stretch, and point masses on rigid links carry all inertia. That converges as h², so
three meshes are extrapolated. No section may warp.
"""

import json
import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count, pairwise
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

import batten
from batten import Blade, Sley
from batten.model.arrays import Floats
from batten.sections import Material, Rectangle, Section

CASES = Path(__file__).parent.parent / "tests" / "data" / "frames"
MODES = 10
X, Y, Z = np.eye(3)


class Peer:
    """The OpenSees domain for one sley, with `cuts` elements to about each 0.1 m."""

    def __init__(self, sley: Sley, cuts: int, beat_up: bool) -> None:
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.sley, self.cuts, self.tags = sley, cuts, count(1)
        self.masters: dict[int, int] = {}
        self.particles: list[tuple[int, float]] = []
        self.rotors: list[tuple[int, float]] = []
        self.bearings: list[tuple[int, float]] = []
        self.steps = np.cumsum([segment.length for segment in sley.segments])
        self.beam = self.add_beam(beat_up)
        feet = np.array([self.head(blade) - blade.length * Z for blade in sley.blades])
        self.axis = np.median(feet, axis=0) * (0, 1, 1)
        shaft = self.add_shaft()
        for blade in sley.blades:
            self.add_blade(blade, self.beam[blade.position], shaft[blade.position])
        ops.constraints("Transformation")
        ops.numberer("RCM")

    def node(self, place: Floats, master: int | None = None) -> int:
        ops.node(tag := next(self.tags), *place.tolist())
        if master:
            self.masters[tag] = self.masters.get(master, master)
            ops.rigidLink("beam", self.masters[tag], tag)
        return tag

    def beside(self, node: int, offset: Floats) -> int:
        return self.node(ops.nodeCoord(node) + offset, node)

    def spring(self, node: int, direction: int, stiffness: float) -> None:
        if stiffness == math.inf:
            ops.fix(node, *(int(direction == each) for each in range(1, 7)))
            return
        ground, tag = self.node(np.array(ops.nodeCoord(node))), next(self.tags)
        ops.fix(ground, *[1] * 6)
        ops.element(
            "zeroLength", tag, ground, node, "-mat", self.elastic(stiffness), "-dir", direction
        )

    def body(
        self, node: int, mass: float, centre: Floats, radii: list[Floats], axis: Floats
    ) -> None:
        """A mass whose second moment is mass × radius² along each radius.

        Euler–Bernoulli theory keeps only the part of that about the member's axis.
        """
        if radii and self.sley.theory == "timoshenko":
            reach = math.sqrt(len(radii))
            places, polar = [centre + sign * reach * r for r in radii for sign in (1, -1)], 0.0
        else:
            places, polar = [centre], mass * sum(r @ r for r in radii)
        for place in places:
            self.particles.append((self.beside(node, place), mass / len(places)))
            ops.mass(self.particles[-1][0], *[mass / len(places)] * 3, *(polar * axis).tolist())

    def element(
        self, ends: tuple[int, int], section: Section, material: Material, up: Floats
    ) -> None:
        shape, youngs, shear = section.properties, material.youngs_modulus, material.shear_modulus
        length, plane = math.dist(*map(ops.nodeCoord, ends)), np.array([Y, up])
        tensor = np.diag([shape.second_moment, shape.vertical_second_moment])
        moments, turn = np.linalg.eigh(tensor + shape.product_moment * (1 - np.eye(2)))
        principal, centroid = turn.T @ plane, np.array(shape.centroid_offset) @ plane
        start, rigidities = ends[0], (youngs * moments[::-1]).tolist()
        if self.sley.theory == "timoshenko":
            vertical = shape.vertical_shear_coefficient or shape.shear_coefficient
            slip = np.diag([1 / shape.shear_coefficient, 1 / vertical])
            slip += shape.shear_coupling * (1 - np.eye(2))
            give = slip * length / (shear * shape.area)
            start = self.slipping(start, give, plane, 1e6 * rigidities[0] / length)
        ops.geomTransf("Linear", tag := next(self.tags), *principal[1].tolist())
        no_stretch = 1e-6, 1.0, 1.0, shear * shape.torsion_constant, *rigidities
        ops.element("elasticBeamColumn", tag, start, ends[1], *no_stretch, tag)
        bar = [self.beside(end, centroid) for end in ends]
        ops.element("Truss", next(self.tags), *bar, shape.area, self.elastic(youngs))
        radii = list(np.sqrt(moments / shape.area)[:, None] * principal)
        for end in ends:
            mass = material.density * shape.area * length / 2
            self.body(end, mass, centroid, radii, np.cross(Y, up))

    def slipping(self, node: int, give: Floats, plane: Floats, stiff: float) -> int:
        """A twin of a node, on springs that stand for an element's shear.

        A Timoshenko element would need the principal axes of shear to be those of bending.
        """
        twin, (gives, turn) = self.node(np.array(ops.nodeCoord(node))), np.linalg.eigh(give)
        springs = [self.elastic(each) for each in (stiff, *(1 / gives), stiff, stiff, stiff)]
        axes = *np.cross(*plane).tolist(), *(turn.T @ plane)[0].tolist()
        options = "-mat", *springs, "-dir", *range(1, 7), "-orient", *axes
        ops.element("zeroLength", next(self.tags), node, twin, *options)
        return twin

    def elastic(self, stiffness: float) -> int:
        ops.uniaxialMaterial("Elastic", tag := next(self.tags), stiffness)
        return tag

    def places(self, marks: list[float]) -> list[float]:
        marks = sorted({round(mark, 12) for mark in marks})
        pieces = [
            np.linspace(a, b, self.cuts * math.ceil((b - a) / 0.1), endpoint=False)
            for a, b in pairwise(marks)
        ]
        return [*np.concatenate(pieces).tolist(), marks[-1]]

    def add_beam(self, beat_up: bool) -> dict[float, int]:
        sley, (start, end) = self.sley, self.sley.fell_extent
        marks = [0, *self.steps, start, end, *(p.position for p in (*sley.blades, *sley.masses))]
        nodes = {x: self.node(x * X) for x in self.places(marks)}
        for a, b in pairwise(nodes):
            segment = sley.segments[np.searchsorted(self.steps, (a + b) / 2)]
            self.element((nodes[a], nodes[b]), segment.section, segment.material, Z)
            for node in nodes[a], nodes[b]:
                if reed := segment.reed:
                    centre, radius = (
                        reed.forward_offset * Y + reed.offset * Z,
                        reed.height / 12**0.5,
                    )
                    self.body(node, reed.mass_per_length * (b - a) / 2, centre, [radius * Z], X)
                if beat_up and start < (a + b) / 2 < end:
                    self.spring(
                        self.beside(node, sley.fell.arm * Z), 2, sley.fell.stiffness * (b - a) / 2
                    )
        for part in sley.masses:
            centre = part.forward_offset * Y + part.mass_offset * Z
            self.body(nodes[part.position], part.mass, centre, [], X)
        return nodes

    def add_shaft(self) -> dict[float, int]:
        shaft = self.sley.rocking_shaft
        marks = [0, self.sley.length, *shaft.bearings, *shaft.drives]
        marks += [part.position for part in (*self.sley.blades, *shaft.hubs, *shaft.counterweights)]
        nodes = {x: self.node(self.axis + x * X) for x in self.places(marks)}
        for ends in pairwise(nodes.values()):
            self.element(ends, shaft.section, shaft.material, Z)
        rates = np.broadcast_to(shaft.bearing_stiffness, len(shaft.bearings)).tolist()
        for x, stiffness in zip(shaft.bearings, rates, strict=True):
            self.bearings += [(nodes[x], stiffness)] * (stiffness < math.inf)
            thrust = x == (
                shaft.bearings[0] if shaft.thrust_bearing is None else shaft.thrust_bearing
            )
            for direction in (1, 2, 3) if thrust else (2, 3):
                self.spring(nodes[x], direction, stiffness)
        rates = np.broadcast_to(shaft.drive_stiffness, len(shaft.drives)).tolist()
        for x, stiffness in zip(shaft.drives, rates, strict=True):
            self.spring(nodes[x], 4, stiffness)
        for hub in shaft.hubs:
            own = hub.polar_inertia, hub.rotary_inertia, hub.rotary_inertia
            self.rotor(self.beside(nodes[hub.position], 0 * X), hub.mass, own)
        for weight in shaft.counterweights:
            centre = self.beside(nodes[weight.position], -weight.behind * Y - weight.below * Z)
            self.rotor(centre, weight.mass, (weight.polar_inertia, 0.0, 0.0))
        return nodes

    def rotor(self, node: int, mass: float, own: tuple[float, float, float]) -> None:
        ops.mass(node, mass, mass, mass, *own)
        self.particles.append((node, mass))
        self.rotors.append((node, own[0]))

    def head(self, blade: Blade) -> Floats:
        """The middle of its head, under a section whose underside is level."""
        section = self.sley.segments[np.searchsorted(self.steps, blade.position)].section
        forward, up = section.properties.shear_centre
        return np.array([blade.position, section.front_to_back / 2 + blade.forward - forward, -up])

    def add_blade(self, blade: Blade, on_beam: int, on_shaft: int) -> None:
        def section_at(height: float) -> Section:
            depth, thickness = blade.size(height / blade.length)
            return blade.section or Rectangle(front_to_back=depth, height=thickness)

        forward, left = section_at(0).properties.shear_centre - np.array(blade.size(0.0)) / 2
        foot = self.head(blade) - blade.length * Z + forward * Y - left * X
        shaft = self.sley.rocking_shaft
        rod = [round(self.axis[2] + shaft.rod_height - foot[2], 12)] if shaft.rod_height else []
        masters = {0.0: on_shaft, blade.length: on_beam}
        nodes = {
            z: self.node(foot + z * Z, masters.get(z)) for z in self.places([0, *rod, blade.length])
        }
        for a, b in pairwise(nodes):
            self.element((nodes[a], nodes[b]), section_at((a + b) / 2), blade.material, -X)
        if rod and blade.driven:
            self.spring(nodes[rod[0]], 2, shaft.rod_stiffness)

    def hz(self) -> Floats:
        return np.sqrt(ops.eigen(MODES)) / math.tau

    def deflection(self, acceleration: Callable[[Floats], Floats]) -> Floats:
        """The six freedoms of the beam's right end, when each mass is given an acceleration.

        That is a function of the place, as seen from the shaft's axis.
        """
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for node, mass in self.particles:
            force = -mass * acceleration((ops.nodeCoord(node) - self.axis) * (0, 1, 1))
            ops.load(node, *force.tolist(), 0.0, 0.0, 0.0)
        for node, inertia in self.rotors:
            ops.load(node, 0.0, 0.0, 0.0, -inertia * float(acceleration(Y) @ Z), 0.0, 0.0)
        ops.system("UmfPack")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        ops.analyze(1)
        return np.array(ops.nodeDisp(self.beam[max(self.beam)]))

    def bearing_forces(self, acceleration: Callable[[Floats], Floats]) -> Floats:
        """Likewise, forward and up on each bearing that is not rigid."""
        self.deflection(acceleration)
        return np.ravel([k * np.array(ops.nodeDisp(node)[1:3]) for node, k in self.bearings])


def extrapolated(
    sley: Sley, figures: Callable[[Peer], Floats], beat_up: bool = False
) -> list[float]:
    coarse, middle, fine = (figures(Peer(sley, cuts, beat_up)) for cuts in (2, 4, 8))
    best = (coarse - 20 * middle + 64 * fine) / 45
    change = np.abs((4 * fine - middle) / 3 - best).max() / np.abs(best).max()
    print(f"  the second extrapolation changes {change:.0e}")
    return [float(f"{value:.8g}") for value in best]


def reference(sley: Sley) -> dict[str, object]:
    """Frequencies, and the deflections and bearings' loads at 1 rad/s² forward and at 1 rad/s."""
    figures: dict[str, object] = {}
    for theory in ("timoshenko", "euler-bernoulli"):
        case, phases = replace(sley, theory=theory), ["free", "beat-up"][: 1 + bool(sley.fell)]
        figures[theory] = {p: extrapolated(case, Peer.hz, p == "beat-up") for p in phases}
    figures["tangential"] = extrapolated(
        sley, lambda peer: peer.deflection(lambda r: np.cross(r, X))
    )
    figures["centrifugal"] = extrapolated(sley, lambda peer: peer.deflection(np.negative))
    if sley.rocking_shaft.counterweights:
        figures["bearings"] = [
            extrapolated(sley, lambda peer: peer.bearing_forces(lambda r: np.cross(r, X))),
            extrapolated(sley, lambda peer: peer.bearing_forces(np.negative)),
        ]
    figures["radius"] = -Peer(sley, 1, False).axis[2]
    return figures


if __name__ == "__main__":
    for path in sorted(CASES.glob("*.toml")):
        print(path.name)
        path.with_suffix(".json").write_text(json.dumps(reference(batten.load(path))) + "\n")
