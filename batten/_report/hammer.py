"""The page of a case that is fitted to a hammer test."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from batten import plot
from batten._report.draft import Draft
from batten._report.page import html_of
from batten._report.pictures import panels, picture
from batten.results.case_fit import CaseFit, FittedFigure
from batten.results.measured import shown_responses
from batten.results.verdict import Finding, Verdict

_MODES = "Each measured frequency against the model's, before the fit and after it."
_POLES = "The measured responses, and the curves that were fitted to find their modes."
_MODEL = "The measured responses, and the model's in the same unit, with the measured damping."


def page_of(fit: CaseFit, source: Path) -> str:
    """The HTML of a fit."""
    draft = Draft("fit", "The case is fitted to a hammer test.")
    misfits = any(doubt.code == "misfit" for doubt in fit.doubts)
    answer = "Not wholly" if misfits else "Yes"
    findings = [
        Finding(
            "Does the model explain the test?",
            answer,
            fit.summary,
            "caution" if misfits else "passed",
        )
    ]
    findings += (_finding(fit, *each) for each in fit.parameters.items())
    figures, modes = fit.tables()
    draft.begin("Model against measurement")
    draft.add(
        picture(partial(plot.fitted_modes, fit), _MODES), replace(modes, title="Modes"), figures
    )
    if fit.test.responses:
        draft.begin("Responses")
        heights = [1.9] * max(len(shown_responses(fit.test)), 2)
        with draft.attempt("The responses"):
            draw = partial(plot.measured_responses, fit)
            draft.add(panels(draw, _MODEL if fit.responses else _POLES, heights, sharex=True))
    draft.begin("The test", folded=True)
    draft.add(*fit.test.tables())
    title, omitted = fit.case.title.strip() or source.stem, tuple(map(str, draft.omissions))
    return html_of(draft, Verdict(title, tuple(findings), fit.doubts, omitted), source)


def _finding(fit: CaseFit, path: str, figure: FittedFigure) -> Finding:
    detail = f"Range: {figure.range_text()}. The case gave {figure.text(figure.given)}."
    if not figure.determined:
        return Finding(path, "Not determined", detail, "caution")
    if others := [name for rival in fit.rivals if rival.path == path for name in rival.others]:
        return Finding(
            path, figure.text(figure.value), f"{detail} Or else: {', '.join(others)}.", "caution"
        )
    return Finding(path, figure.text(figure.value), detail, "passed" if fit.is_sound else "info")
