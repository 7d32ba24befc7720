"""Whether some designs are judged under the same conditions."""

import re
from collections.abc import Callable, Sequence

from batten._report.designs.differences import Differences
from batten._report.designs.judged import Design
from batten._response.readings.places import reed_arm
from batten.model.quantities import MM
from batten.model.requirements import CRITERIA
from batten.results.design import Study

_MOST_NAMED = 3
_PATHS = {
    "limits": rf"design\.({'|'.join(CRITERIA)}|harmonics)$",
    "cloth": r"fell\.|drive\.beat_up",
    "damping": r"damping\.",
    "motion": r"drive\.(?!beat_up|picks_per_minute|speed_range)",
    "strength": r"fatigue\.",
    "ranges": r"uncertain|design\.(ranges|known|tolerance)",
}
"""The figures of a case that are conditions, and no part of the design."""


def speeds_of(study: Study) -> str | None:
    """Those that were judged, in picks per minute."""
    return study.speeds and " to ".join(dict.fromkeys(f"{speed:g}" for speed in study.speeds))


def _speeds(study: Study) -> str:
    own = study.brief.picks_per_minute
    apart = (
        f", with harmonics of {own[0]:g}" if isinstance(own, tuple) and own != study.speeds else ""
    )
    return f"{speeds_of(study)} picks/min{apart}" if study.speeds else "none"


def _model(study: Study) -> str:
    layout, spatial = study.chosen, study.case.spatial
    sway = " with lengthwise sway" * (spatial and study.brief.lengthwise)
    shaft = ", with a shaft" * bool(study.case.rocking_shaft)
    phase = f", in phase {study.brief.phase}" * (study.brief.phase != "free")
    return f"{' and '.join(layout.family_hz)} modes{sway}{shaft}{phase}"


def _stroke(design: Design) -> str | None:
    """One swing moves a taller sley further."""
    if not (run := design.worst):
        return None
    lever = 1 + reed_arm(design.case) / run.radius if run.radius else 1.0
    return MM._replace(digits=2)(lever * float(run.travel.max() - run.travel.min()))


def unlike(designs: Sequence[Design], differing: Differences) -> dict[str, str]:
    """A sentence on each condition that is not the same for all."""

    def who(texts: Sequence[str | None]) -> str:
        """Nothing if they agree. None is not known."""
        groups = dict[str, list[str]]()
        for design, text in zip(designs, texts, strict=True):
            if text:
                groups.setdefault(text, []).append(design.name)
        phrases = [f"{text} for {', '.join(names)}" for text, names in groups.items()]
        return "; ".join(phrases) * (len(groups) > 1)

    def studied(words: Callable[[Study], str]) -> str:
        return who([words(d.study) if d.study else None for d in designs])

    found = {"speeds": studied(_speeds)}
    for name, pattern in _PATHS.items():
        if paths := [path for path in differing if re.match(pattern, path)]:
            first, *others = paths
            more = f" and {len(others) - _MOST_NAMED} more" * (len(others) > _MOST_NAMED)
            also = f". They differ too in {', '.join(others[:_MOST_NAMED])}{more}" * bool(others)
            found[name] = f"{first} is {who([t or 'not given' for t in differing[first]])}{also}"
    if not any(d.study and d.study.chosen.worst_case for d in designs):
        found["ranges"] = ""
    found |= {"stroke": who(list(map(_stroke, designs))), "model": studied(_model)}
    return {name: f"{name.capitalize()}: {text}." for name, text in found.items() if text}
