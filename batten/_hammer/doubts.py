"""What should keep a user from trusting a fit."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.stats import chi2

from batten._case.paths import slips_of
from batten._hammer.search import Found
from batten.errors import Doubt, dotted
from batten.model import quantities as q
from batten.model.quantities import HZ, PERCENT
from batten.results.case_fit import CaseFit, FittedFigure
from batten.results.measured import in_hertz

_WELL_KNOWN = {q.MODULUS: 0.08, q.DENSITY: 0.05, q.LENGTH: 0.1}
"""The share by which each may differ from its nominal value."""
_BOLD, _WILD = 3.3, 12.0
"""A guess that is out by more than these factors needs a second mode; and is hard to believe."""
_SAME_LEVEL = 1.6
"""The factor within which a model's peaks should be as high as the measured ones."""
_LIKE, _UNLIKE = 0.85, 0.5
"""Of two shapes, as their MAC."""


def misfits(found: Found) -> list[str]:
    """The ways in which the model still does not explain the test, each with its remedy."""
    anchor, levels, pairs, misfit, _ = found.best
    problem, count, texts = anchor.problem, len(pairs.measured), []
    gaps, hz = anchor.residuals(levels, pairs)[0], problem.test.hz
    allowed = np.hypot(problem.errors[[*pairs.measured]], problem.model_error)
    if misfit > chi2.ppf(0.995, max(count - len(levels), 1)) or (np.abs(gaps) > 3 * allowed).any():
        worst = np.abs(gaps).argmax()
        texts.append(_off(gaps[worst], hz[pairs.measured[worst]]))
    # A mode that is left out, but is shaped like one of the model's, is the sley's after all.
    # The further apart the two are, the liker they must be.
    macs = np.nan_to_num(anchor.matcher.mac)
    macs[[*pairs.measured]] = macs[:, [*pairs.model]] = 0
    apart = anchor.frequencies(levels) - np.log(hz)[:, None]
    for row, mode in np.argwhere(macs > _UNLIKE + np.abs(apart))[:1]:
        texts.append(f"{_off(apart[row, mode], hz[row])}, which has a similar shape")
    if count < len(hz) and (3 * count < 2 * len(hz) or count <= len(levels)):
        texts.append(f"only {count} of {len(hz)} measured modes are paired")
    several = [dotted(each.spans[0].where) for each in problem.unknowns if each.spans[1:]]
    remedy = "Check the drawing and the masses, look for a loose joint, or free other figures"
    remedy += f", such as {several[0]} and similar ones separately" if several else ""
    texts = [f"the model still differs from the test: {'; '.join(texts)}. {remedy}"] * bool(texts)
    unlike = int((anchor.matcher.mac[pairs] < _UNLIKE).sum())
    if 4 * unlike > count or (texts and len(problem.test.places) > 1 and count < len(hz) - 1):
        texts.append(
            "the measured shapes are unlike the model's, so the modes may be paired wrongly; "
            "check that the files are in the order of their places, and check the axes"
        )
    return texts


def _off(gap: float, hz: float) -> str:
    side = "above" if gap > 0 else "below"
    return f"the model is {PERCENT(abs(math.expm1(gap)))} {side} the mode measured at {HZ(hz)}"


def doubts_of(result: CaseFit, found: Found) -> Iterator[Doubt]:
    """All of them."""
    yield from (Doubt("misfit", text) for text in misfits(found))
    if result.unpaired_hz:
        yield Doubt(
            "misfit",
            f"the sley has no mode like that measured at {in_hertz(result.unpaired_hz)}, so it is "
            "left out, and `design` will not know of it. It may be of the loom's frame. Or the "
            "case lacks a mass, or a flexible joint",
        )
    if result.level and not 1 / _SAME_LEVEL < result.level < _SAME_LEVEL:
        yield Doubt(
            "misfit",
            f"the measured peaks are {result.level:.2g} times as high as the model's; check the "
            "calibration, the units, the places and the sley's mass",
        )
    for index, (path, figure) in enumerate(result.parameters.items()):
        yield from _of_figure(found, index, path, figure)
    before = {where for where, _ in slips_of(result.given)}
    for where, doubt in slips_of(result.case):
        if where not in before and where[0] != "damping":
            yield doubt.reworded(f"the fitted {dotted(where)}: {doubt}")
    yield from (Doubt("rival-explanation", rival.text) for rival in result.rivals)


def _of_figure(found: Found, index: int, path: str, figure: FittedFigure) -> Iterator[Doubt]:
    problem, level = found.best.anchor.problem, found.best.levels[index]
    unknown, value, given = problem.unknowns[index], figure.text(figure.value), figure.given
    if np.abs(level - problem.bounds[:, index]).min() < 1e-3:
        text = f"{path} is on its bound, at {value}, and the best fit lies beyond it"
        yield Doubt("implausible-value", f"{text}; widen the bounds, or look for another cause")
    elif not figure.determined:
        yield Doubt("undetermined", f"{path} is not determined. Its range is {figure.range_text()}")
    if unknown.unit or unknown.is_new:
        return
    factor = math.exp(abs(level))
    if factor > _WILD or abs(figure.value / given - 1) > _WELL_KNOWN.get(figure.quantity, math.inf):
        yield Doubt(
            "implausible-value",
            f"{path} of {value} is implausible beside the case's {figure.text(given)}; check that "
            "the frequencies are in Hz, and look for another cause",
        )
    elif factor > _BOLD and figure.determined and (hz := _only_mode(found, index)):
        yield Doubt(
            "rival-explanation",
            f"{path} has changed by a factor of {factor:.2g} because of one mode, at {HZ(hz)}. "
            "Make sure that this mode belongs to the sley, and not to the loom's frame",
        )


def _only_mode(found: Found, index: int) -> float | None:
    """The one on which a figure rests, unless its shape vouches for it."""
    anchor, levels, pairs, *_ = found.best
    told = anchor.residuals(levels, pairs)[1][:, index] ** 2
    if told.max() > 0.9 * told.sum() and not anchor.matcher.mac[pairs][told.argmax()] > _LIKE:
        return float(anchor.problem.test.hz[pairs.measured[told.argmax()]])
    return None
