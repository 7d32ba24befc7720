"""What a search maximises: the first frequency, among layouts that keep clear of the harmonics."""

import math
from dataclasses import dataclass

import numpy as np

from batten._modal.settings import Setting
from batten.analytic.beam.derivatives import Derivatives
from batten.layouts._spectra import Spectra, deciding
from batten.model.arrays import Floats
from batten.model.design import DesignBrief

Counts = dict[Setting, int]
"""How many of each setting's lowest modes a local search watches."""


def harmonic_bands(brief: DesignBrief) -> Floats:
    """(harmonics, 2) the Hz that each harmonic passes through, at one pick to a cycle."""
    speeds = np.broadcast_to(brief.picks_per_minute or 0.0, 2) / 60
    return np.outer(np.arange(1, (brief.harmonics or 0) + 1), speeds)


def margins(hz: Floats, bands: Floats) -> Floats:
    """(..., harmonics, 2) how far each frequency is below, and above, each band, as shares of
    its edges. Both are negative inside it."""
    return (hz[..., None, None] / bands - 1) * [-1, 1]


@dataclass(frozen=True)
class Goal:
    """The highest first frequency; with a `brief`, subject to its requirements on frequencies."""

    spectra: Spectra
    brief: DesignBrief | None = None

    def score(self, layouts: Floats) -> Floats:
        """(layouts,) the first frequency, Hz; for a layout that fails, its negative reserve."""
        hz = self.spectra.first(layouts)
        reserve = self.reserves(layouts).min(axis=1, initial=0.0)
        # A beam that is not held is clear of every harmonic, and the worst layout of all.
        return np.where(hz == 0, -2.0, np.where(reserve < 0, reserve, hz))

    def reserves(self, layouts: Floats) -> Floats:
        """(layouts, n) the shares by which the requirements are exceeded; all must be positive."""
        reserves = [np.empty((len(layouts), 0))]
        if self.brief and self.brief.min_frequency:
            reserves += [self.spectra.first(layouts)[:, None] / self.brief.min_frequency - 1]
        if self.brief and self.brief.harmonics:
            bands, least = harmonic_bands(self.brief), self.brief.least_margin
            for setting in self.spectra.settings:
                hz = self._through(setting, layouts, bands[-1, 1] * (1 + least))
                reserves += [_nearest(hz, bands) - least]
        return np.hstack(reserves)

    def crowd(self, layout: Floats, reach: float) -> Counts:
        """The modes of one layout within `reach` times its first frequency."""
        top, most = reach * self.spectra.first(layout[None])[0], len(layout) + 3
        return {
            setting: min(int((self.spectra.through(setting, layout[None], top) <= top).sum()), most)
            for setting in deciding(self.spectra.settings)
        }

    def frequencies(self, layouts: Floats, counts: Counts) -> Floats:
        """(layouts, modes) in Hz."""
        watched = ((setting, count) for setting, count in counts.items() if count)
        return np.hstack([self.spectra.lowest(setting, layouts, n) for setting, n in watched])

    def gradients(self, layout: Floats, counts: Counts, leftward: np.ndarray) -> Floats:
        """(modes, positions) the exact rates of `frequencies`, Hz/m, from the mode shapes."""
        sley, rates = self.spectra.placed(layout), []
        sides = np.zeros(len(sley.blades) + len(sley.masses), bool)
        sides[: len(layout)] = leftward
        for setting, count in counts.items():
            if count:
                omegas = math.tau * self.spectra.lowest(setting, layout[None], count)[0]
                forms = Derivatives(sley, *setting, omegas).by_position(sides)[: len(layout)]
                per_omega = np.divide(0.5, omegas, out=np.zeros(count), where=omegas > 0)
                rates.append(np.einsum("pmm,m->mp", forms, per_omega / math.tau))
        return np.vstack(rates)

    def _through(self, setting: Setting, layouts: Floats, top: float) -> Floats:
        """Start from the first layout's number of modes, which the rest seldom pass by much."""
        first = self.spectra.through(setting, layouts[:1], top)
        if len(layouts) == 1:
            return first
        return self.spectra.through(setting, layouts, top, int((first <= top).sum()) + 1)


def _nearest(hz: Floats, bands: Floats) -> Floats:
    """(layouts, 2 × harmonics) the margin of the nearest mode on each side of each band.

    The two sides are kept apart so that a band squeezed between two modes gives no kink.
    """
    nearest = np.ones((len(hz), *bands.shape))
    for mode in hz.T:
        both = margins(mode, bands)
        own_side = both >= both[..., ::-1]
        np.minimum(nearest, both, out=nearest, where=own_side)
    return nearest.reshape(len(hz), -1)
