"""The exact evaluator: the frequencies of the sley itself, for any variables."""

import math
from itertools import combinations

import numpy as np

from batten._modal.arguments import Eigenproblem
from batten.analytic.beam.derivatives import Derivatives
from batten.layouts._objective.objective import Evaluation, Precision
from batten.layouts._spectra import Spectra, deciding
from batten.model.arrays import Floats

NUDGE = 1e-7
_MIXING = 1.02
_TURNS = math.pi / 8 * np.array([1, 2, 3, 5, 6, 7])


class ExactEvaluator:
    """It has no running limits, since each would cost a whole response at each speed.

    Args:
        analytic: whether the figures a nudge away come from the mode shapes' exact derivatives,
            which a plane sley's blade positions have. They cost ten times as much as differences,
            but stay right where two modes meet.
    """

    is_reduced = is_costly = False
    precision = Precision(
        clear=1e-7, penalties=(20.0, 1e3), handicap=100.0, nudges=(NUDGE, NUDGE), exact_rates=True
    )

    def __init__(self, spectra: Spectra, *, analytic: bool = False) -> None:
        self.spectra, self._analytic = spectra, analytic
        # How many modes were last in play, as a guess for the next time.
        self._counts: dict[Eigenproblem, int] = {}
        self._last: tuple[object, dict[Eigenproblem, Floats]] = None, {}

    def figures(self, rows: Floats, top_hz: float) -> Evaluation:
        """With the first mode, and every one up to `top_hz`."""
        if len(rows) == 1:
            found = [hz[None] for hz in self._of_row(rows, top_hz, 0.0).values()]
        elif top_hz:
            found = [
                self.spectra.through(setting, rows, top_hz, len(hz))
                for setting, hz in self._of_row(rows[:1], top_hz, 0.0).items()
            ]
        else:
            found = [self.spectra.first(rows)[:, None]]
        return Evaluation(np.concatenate(found, axis=1), rows[:, :0])

    screen = figures

    def figures_near(self, rows: Floats, top_hz: float, reach: float) -> Evaluation:
        """The modes of the first row up to `top_hz`, and up to `reach` times its first one."""
        known, found = self._of_row(rows[:1], top_hz, reach), []
        top = max(top_hz, reach * min(hz[0] for hz in known.values()))
        for setting, hz in known.items():
            self._counts[setting] = count = int((hz <= top).sum())
            if count and self._analytic:
                found.append(self._tangents(setting, rows, hz[:count]))
            elif count:
                found.append(self.spectra.nudged(setting, rows, hz[:count]))
        return Evaluation(np.concatenate(found, axis=1), rows[:, :0])

    def _of_row(self, row: Floats, top_hz: float, reach: float) -> dict[Eigenproblem, Floats]:
        """The modes of a (1, n) row, to above both limits. A climb asks twice for each point, so
        the last are kept."""
        spectra = self.spectra
        if (key := (row.tobytes(), bool(top_hz))) != self._last[0]:
            settings = spectra.settings if top_hz else deciding(spectra.settings)
            counts = {setting: self._counts.get(setting, 0) + 1 for setting in settings}
            self._last = key, {s: spectra.solve(s, row, n)[0] for s, n in counts.items()}
        known = self._last[1]
        top = max(top_hz, reach * min(hz[0] for hz in known.values()))
        for setting, hz in known.items():
            if top and hz[-1] <= top:
                known[setting] = spectra.through(setting, row, top, len(hz) + 2)[0]
        return known

    def _tangents(self, setting: Eigenproblem, rows: Floats, hz: Floats) -> Floats:
        """(rows, terms) Rayleigh's quotients of the first row's modes, as frequencies.

        Where two modes meet, a move mixes them, and the lower may fall though both their own rates
        are positive. So mixtures of each close pair are terms too.
        """
        sley, size = self.spectra.variables.sley_at(rows[0]), rows.shape[1]
        leftward = np.zeros(len(sley.blades) + len(sley.masses), bool)
        leftward[:size] = (rows < rows[0]).any(axis=0)
        forms = Derivatives(sley, *setting, math.tau * hz).by_position(leftward)[:size]
        modes = np.eye(len(hz))
        pairs = [(a, b) for a, b in combinations(range(len(hz)), 2) if hz[b] < _MIXING * hz[a]]
        mixtures = [
            np.outer(np.cos(_TURNS), modes[a]) + np.outer(np.sin(_TURNS), modes[b])
            for a, b in pairs
        ]
        shapes = np.vstack([modes, *mixtures])
        rates = np.vecdot(shapes @ forms, shapes) / math.tau**2
        squares: Floats = shapes**2 @ hz**2 + (rows - rows[0]) @ rates
        return np.sqrt(np.maximum(squares, 0.0))
