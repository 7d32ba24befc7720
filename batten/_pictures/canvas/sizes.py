"""How much room a figure needs."""

import re
import textwrap

from batten.results.design import Study

MOST_BY_DEFAULT = 12
"""Mode shapes in one figure."""


def stack_height(count: int) -> float:
    """Of a figure with this many modes, in inches."""
    return 1.1 + 0.5 * max(count, 3)


def study_heights(study: Study) -> tuple[float, float]:
    """Of the two parts of `blade_study`, in inches."""
    return 2.9, 0.9 + 0.34 * (len(study.layouts) + 1)


def trade_off_height(study: Study) -> float:
    """Of `trade_off`, in inches."""
    return 1.1 + 0.42 * len(study.options)


def guesses_height(study: Study) -> float:
    """Of `guess_effects`, in inches."""
    worst = study.chosen.worst_case
    return 1.1 + (0.2 + 0.06 * len(worst.ranked_on)) * (len(worst.guesses) + 1) if worst else 1.1


def size_lines(study: Study, *, present: bool) -> list[str]:
    """The free figures that a front view does not show, in one of its two layouts."""
    shown = "rocking_shaft.bearings", "rocking_shaft.drives", "blade.position"
    phrases = [
        f"{each.path} {each.present if present else each.chosen}".replace(" ", "\N{NO-BREAK SPACE}")
        for each in study.changes
        if not re.sub(r"\.\d+", "", each.path).endswith(shown)
    ]
    return textwrap.wrap(";  ".join(phrases), 100, break_on_hyphens=False)


def comparison_heights(study: Study) -> list[float]:
    """Of the present layout's front view, and of the chosen one's."""
    return [2.1 + 0.16 * len(size_lines(study, present=each)) for each in (True, False)]
