"""How much room a figure needs."""

from batten.results.design import Study

MOST_BY_DEFAULT = 12
"""Mode shapes in one figure."""


def stack_height(count: int) -> float:
    """Of a figure with this many modes, in inches."""
    return 1.3 + 0.5 * max(count, 3)


def study_heights(study: Study) -> tuple[float, float]:
    """Of the two parts of `blade_study`, in inches."""
    return 2.4, 0.7 + 0.3 * (len(study.layouts) + 1)


def trade_off_height(study: Study) -> float:
    """Of `trade_off`, in inches."""
    return 1.0 + 0.62 * len(study.options)


def guesses_height(study: Study) -> float:
    """Of `guess_effects`, in inches."""
    worst = study.chosen.worst_case
    return 1.2 + max(0.38, 0.11 * len(worst.ranked_on)) * (len(worst.guesses) + 1) if worst else 1.2
