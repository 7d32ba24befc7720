"""Loads for any linkage, and Newton's laws on its motion, with nothing of the force solver."""

import cmath
from dataclasses import replace

import numpy as np

from batten.linkages import Load, Place, Spring
from tests.linkages.builders import path


def loaded(case, seed):
    """The linkage with random masses, gravity, and a load and a spring of every kind."""
    random = np.random.default_rng(seed)

    def weighed(link):
        along, across = random.uniform(-1, 1, 2)
        mass, inertia = random.uniform(0.1, 3, 2)
        return replace(link, mass=mass, inertia=inertia, centre=Place(along=along, across=across))

    first, last = case.links[0], case.links[-1]
    anchor, rows = next(iter(case.points)), [(-1, 3), (0.5, -8), (2, 5)]
    loads = [
        Load(point=first.points[0], link=first.name, direction=1.1, force=rows),
        Load(point=last.points[1], link=last.name, toward=anchor, force=4),
        Load(link=last.name, torque=rows),
        *(Load(slider=slider.name, force=-6) for slider in case.sliders if slider.speed is None),
    ]
    springs = [
        Spring([first.points[1], last.points[0]], stiffness=7, free_length=0.4),
        Spring(link=first.name, stiffness=2, free_angle=1),
    ]
    cranks, links = list(map(weighed, case.cranks)), list(map(weighed, case.links))
    return replace(case, cranks=cranks, links=links, gravity=(1, -9), loads=loads, springs=springs)


def cross(a, b):
    return (np.conj(a) * b).imag


def dot(a, b):
    return (np.conj(a) * b).real


def as_complex(xy):
    return xy[:, 0] + 1j * xy[:, 1]


class FreeBodies:
    """What acts on each link of a `loaded` linkage: forces as (link, place, velocity, force)."""

    def __init__(self, motion):
        self.motion, self.case = motion, motion.case
        self.parts = {link.name: link for link in (*self.case.cranks, *self.case.links)}
        self.forces, self.torques, self.inertia = [], [], []
        for name, link in self.parts.items():
            turn = motion.links[name]
            arm = complex(link.centre.along, link.centre.across) * np.exp(1j * turn.value)
            place, velocity, acceleration = (path(motion, link.points[0], k) for k in range(3))
            acceleration = acceleration + (1j * turn.acceleration - turn.velocity**2) * arm
            site = name, place + arm, velocity + 1j * turn.velocity * arm
            self.inertia.append(
                (*site, -link.mass * acceleration, -link.inertia * turn.acceleration)
            )
            self.forces.append((*site, link.mass * (complex(*self.case.gravity) - acceleration)))
            self.torques.append((name, -link.inertia * turn.acceleration))
        for spring in self.case.springs:
            if spring.link:
                twist = motion.links[spring.link].value - spring.free_angle
                self.torques.append((spring.link, -spring.stiffness * twist))
            else:
                length = abs(path(motion, spring.points[0]) - path(motion, spring.points[1]))
                self.pull(*spring.points, spring.stiffness * (length - spring.free_length))
        for load in self.case.loads:
            self.add(load)

    def add(self, load):
        size = load.torque if load.force is None else load.force
        if isinstance(size, tuple):
            period = 2 * np.pi if self.case.cranks else None
            size = np.interp(self.motion.shaft_angles, *np.transpose(size), period=period)
        if load.slider:
            self.slide(load.slider, size)
        elif load.toward:
            self.pull(load.point, load.toward, size)
        elif load.point:
            self.push(load.point, size * cmath.rect(1, load.direction))
        else:
            self.torques.append((load.link, size))

    def push(self, point, force):
        link = next((n for n, part in self.parts.items() if point in part.points), None)
        link = "ground" if point in self.case.points else link
        self.forces.append((link, path(self.motion, point), path(self.motion, point, 1), force))

    def pull(self, one, other, tension):
        span = path(self.motion, other) - path(self.motion, one)
        self.push(one, tension * span / abs(span))
        self.push(other, -tension * span / abs(span))

    def slide(self, name, force):
        """A force on the sliding link and its opposite on the guide, as along + i·across."""
        slider = next(slider for slider in self.case.sliders if slider.name == name)
        turn = self.motion.links[slider.guide].value if slider.guide != "ground" else 0
        line = np.exp(1j * (turn + (slider.angle or 0)))
        place, velocity = path(self.motion, slider.point), path(self.motion, slider.point, 1)
        under = velocity - self.motion.sliders[name].velocity * line
        self.forces += [(slider.link, place, velocity, force * line)]
        self.forces += [(slider.guide, place, under, -force * line)]

    def power_terms(self):
        """With the drive's power, these add up to nothing."""
        terms = [dot(force, velocity) for _, _, velocity, force in self.forces]
        return terms + [torque * self.motion.links[name].velocity for name, torque in self.torques]

    def imbalance(self):
        """The worst net force or moment on a link under the reported reactions, and their scale."""
        forces = self.motion.forces
        for point, links in forces.pins.items():
            place = path(self.motion, point)
            self.forces += [(link, place, 0, as_complex(xy)) for link, xy in links.items()]
        for slider in self.case.sliders:
            across, moment = forces.guides[slider.name]
            self.slide(slider.name, 1j * across + (forces.input_force if slider.speed else 0))
            self.torques += [(slider.link, moment), (slider.guide, -moment)]
        self.torques += list(forces.crank_torques.items())
        worst = scale = 0
        for name in self.parts:
            own = [(place, force) for link, place, _, force in self.forces if link == name]
            moments = [cross(place, force) for place, force in own]
            moments += [torque for link, torque in self.torques if link == name]
            for terms in (moments, [force for _, force in own]):
                worst = np.maximum(worst, abs(sum(terms)))
                scale = np.maximum(scale, sum(map(abs, terms)))
        return np.max(worst / scale)
