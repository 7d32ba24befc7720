"""The chapter on fatigue, and what the verdict says of it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from batten import plot
from batten._report.draft import Draft
from batten._report.pictures import panels
from batten._report.sley.solved import Solved
from batten.model.quantities import HOURS, MPA, SPEED
from batten.model.sley import Sley
from batten.results.life import RATIO, Life
from batten.results.table import sentence
from batten.results.verdict import Finding, State

CURE = "Cure"


def add_lives(draft: Draft, lives: Sequence[tuple[Sley, Life, str]]) -> None:
    """The worst joint and the table of each sley, with its name; to the last chapter."""
    from batten._response.joint import stress_over

    for case, life, name in (each for each in lives if each[1].hot_spot):
        with draft.attempt("The picture of the joint"):
            draw = partial(plot.joint_stress, stress_over(case, life))
            draft.add(panels(draw, f"The worst joint of the {name} sley.", [3.3], ncols=2))
    for _, life, name in (each for each in lives if each[1].details):
        draft.add(*(replace(t, title=f"{t.title}: the {name} sley") for t in life.tables()))


def life_finding(life: Life, label: str = "Fatigue life") -> Finding:
    """With its weakest place."""
    if not (life.hours and (weakest := life.weakest)):
        state: State = "caution" if life.gaps else "info"
        return Finding(label, "Not judged", " ".join(life.sentences()), state)
    sentences = [
        f"The stress is most critical {weakest.where}.",
        f"Its range there is {MPA(weakest.range)} at {SPEED(weakest.picks_per_minute)}.",
        f"That is {RATIO(life.stress_ratio(), 1.0)} times the range allowed for {life.span}.",
        *(sentence(doubt) for doubt in life.doubts if doubt.code == "past-yield"),
        *["Some parts could not be judged."] * bool(life.gaps),
        *life.caveats,
    ]
    hours = HOURS(life.hours, life.required)
    value = hours.capitalize() if life.lasts else "A joint yields"
    if life.stress_ratio() > 1:
        value, sentences = "May crack", [f"The fatigue life is {hours}.", *sentences]
    return Finding(label, value, " ".join(sentences), "passed" if life.lasts else "caution")


def lasting_answer(solved: Solved) -> Finding | None:
    """Whether the sley that is chosen lasts; None if the case has no stresses."""
    study = solved.study
    life = study.chosen.life if study and study.chosen is not study.present else solved.life
    life = solved.built.life if solved.built else life
    if not life.details:
        return None
    found = life_finding(life)
    if found.state != "passed":
        wanted = study and study.chosen.requirement("min_life")
        return replace(found, meets=False) if wanted and not wanted.met else found
    detail = f"The fatigue life is {found.value.lower()}. {found.detail}"
    return replace(found, value="Yes", detail=detail)


def change_findings(solved: Solved) -> list[Finding]:
    """The life of the layout that is chosen, and the cure."""
    study, found = solved.study, []
    if study and study.chosen is not study.present and (life := study.chosen.life).details:
        found.append(life_finding(life, "Its fatigue life"))
    if (cures := solved.cures) and (sentences := cures.sentences()):
        name = cures.best.name if cures.best else "none was found"
        detail = " ".join(sentences[bool(cures.best) :])
        found.append(Finding(CURE, name[0].upper() + name[1:], detail, "caution"))
    return found
