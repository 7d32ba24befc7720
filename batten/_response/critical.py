"""The speeds at which a harmonic of the loads meets a mode, and what that mode then adds."""

import math
from dataclasses import replace

import numpy as np

from batten._modal.solve import exact_modes
from batten._response.drive.series import analyse, synthesise
from batten._response.harmonic.response import HarmonicResponse
from batten._response.modal.model import Size
from batten._response.modal.shapes import first_size, shapes_of
from batten._response.operating import OperatingCase, is_reduced
from batten.model.arrays import Complexes, Floats, Integers
from batten.model.drive import MOST_HARMONICS
from batten.model.excitation import Excitation
from batten.model.parts import modal_ratios
from batten.results.contact import Contact
from batten.results.speed_sweep import CriticalSpeed


class Resonances:
    """The lowest `count` modes of each family of a sley, and the loads on them.

    Attributes:
        natural_hz: those of each family.
    """

    def __init__(self, operating: OperatingCase, count: int) -> None:
        case, self._cycle = operating.case, operating.cycle
        self.natural_hz = {
            f: exact_modes(case, count, f, operating.phase).hz for f in case.families
        }
        # A reduced sley has solved for the first size already.
        size = first_size(case)
        size = size if is_reduced(case) and count <= size.modes else Size(count, 1)
        self._shapes = shapes = shapes_of(case, "exact", operating.phase, size)
        self._rows = {f: rows[:count] for f, rows in zip(case.families, shapes.modes, strict=True)}
        self._bends = np.ptp(shapes.places.deviation(shapes.reed), axis=1)
        self._on_blades = np.abs(shapes.forces.blade_force).max(axis=1, initial=0.0)
        self._travel = np.pad(self._cycle.travel, (0, MOST_HARMONICS + 1))
        speed = 1j * np.arange(len(self._cycle.travel)) * self._cycle.travel
        self._whirl = analyse(synthesise(speed, 4 * MOST_HARMONICS + 4) ** 2)

    def crossings(
        self, least: float, greatest: float, summed: HarmonicResponse | None
    ) -> list[CriticalSpeed]:
        """All in a range of speeds, in rising order, not yet `judged`.

        With a `summed` solver, each one's deviation is that of the whole harmonic.
        """
        found: list[CriticalSpeed] = []
        for family, frequencies in self.natural_hz.items():
            for mode, hz in enumerate(frequencies.tolist(), 1):
                highest = min(math.floor(60 * hz / least), MOST_HARMONICS)
                orders = np.arange(math.ceil(60 * hz / greatest), highest + 1)
                sizes = _whole(summed, orders, hz) if summed and len(orders) else 0.0 * orders
                found += [
                    CriticalSpeed(60 * hz / order, family, mode, order, hz, size)
                    for order, size in zip(orders.tolist(), sizes.tolist(), strict=True)
                ]
        return sorted(found, key=lambda speed: speed.picks_per_minute)

    def fell_series(self, contact: Contact, steps: int) -> dict[int, Complexes]:
        """The load of a contact on each mode, by its row among the shapes."""
        rows = [row for some in self._rows.values() for row in some]
        loads = np.zeros((len(rows), steps))
        loads[:, contact.steps] = -self._shapes.reed[rows] * contact.widths @ contact.force.T
        return dict(zip(rows, analyse(loads.T).T, strict=True))

    def judged(
        self,
        crossing: CriticalSpeed,
        fell: dict[int, Complexes] | None,
        bent: float,
        force: float,
        notable: float,
    ) -> CriticalSpeed:
        """With what its mode adds, which is its load over its damping.

        Args:
            fell: the `fell_series` of this speed or one near it; None if the force is prescribed.
            bent, force: the reed's worst deviation and the greatest blade force there.
            notable: the share of either that the mode must add, to count as excited.
        """
        shapes, order = self._shapes, crossing.order
        row, omega = self._rows[crossing.family][crossing.mode - 1], math.tau * crossing.hz
        swing = -(omega**2) * self._travel[order], (omega / order) ** 2 * self._whirl[order]
        load = shapes.swing[:, row] @ swing
        if fell is None:
            even = np.average(shapes.reed[row], weights=shapes.places.widths)
            load -= even * self._cycle.beat_up_force * self._cycle.pulse(np.array([order]))[0]
        elif order < len(fell[row]):
            load += fell[row][order]
        matrices = shapes.matrices
        time = matrices.retardation + 2 * modal_ratios(matrices.by_mode, omega) / omega
        damping = time * matrices.stiffness + matrices.damping + matrices.of_fell
        size = abs(load) / (omega * damping[row, row])
        added = float(size * self._bends[row])
        excited = added > notable * bent or size * self._on_blades[row] > notable * force
        ratio = float(damping[row, row] / (2 * omega))
        return replace(crossing, added=added, excited=bool(excited), damping_ratio=ratio)


def _whole(summed: HarmonicResponse, orders: Integers, hz: float) -> Floats:
    loads = summed.cycle.loads(orders, 60 * hz / orders)
    # One frequency serves them all: solve for each of the two loads, and superpose.
    unit = np.eye(2, dtype=complex)
    both = Excitation(loads.omegas[[0, 0]], unit[0], loads.carried, unit[1])
    lines = (
        np.column_stack([loads.acceleration, loads.line_force]) @ summed.gauges.read(both).deviation
    )
    turns = np.exp(1j * np.linspace(0, math.pi, 18, endpoint=False))
    return np.asarray(np.max([np.ptp((turn * lines).real, axis=1) for turn in turns], axis=0))
