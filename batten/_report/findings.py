"""The lines of a sley's verdict."""

from collections.abc import Sequence

import numpy as np

from batten.model.families import TRAITS
from batten.model.sley import Sley
from batten.results.comparison import AGREEMENT, Comparison
from batten.results.design import Study
from batten.results.modes import Modes
from batten.results.response import AGREEMENT as RESPONSE_AGREEMENT
from batten.results.response import Response
from batten.results.verdict import Finding, State

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def not_computed(label: str) -> Finding:
    """In the place of a finding whose part failed."""
    return Finding(label, "Not computed", "The reason is given below.", "failed")


def first_frequency(case: Sley, exact: Sequence[Modes]) -> Finding:
    """The lowest of all families in the free phase, with the others' and that at beat-up."""
    label = "First frequency"
    free = [modes for modes in exact if modes.phase == "free"]
    if len(free) < len(case.families):
        return not_computed(label)
    if not (free := sorted(filter(len, free), key=lambda modes: modes.hz[0])):
        return Finding(label, "None", "Nothing that can move has inertia.", "caution")
    first, *others = free
    if first.hz[0] == 0:
        return Finding(label, "0 Hz", _loose(free), "caution")
    sentences = [f"{first.family.capitalize()} mode, free phase."]
    sentences += [
        f"{other.family.capitalize()} starts at {other.hz[0]:.5g} Hz." for other in others
    ]
    beat_up = [modes.hz[:1] for modes in exact if modes.phase == "beat-up"]
    if len(beat_up) == len(case.families):
        sentences.append(f"At beat-up the first is {np.concatenate(beat_up).min():.5g} Hz.")
    return Finding(label, f"{first.hz[0]:.5g} Hz", " ".join(sentences))


def agreement(case: Sley, compared: Sequence[Comparison], mismatch: float | None) -> Finding:
    """Whether finite elements confirm the exact modes, and the response if that was checked."""
    label = "Exact and finite elements"
    complete = len(compared) == len(case.families) * len(case.phases)
    if not any(len(result.exact) for result in compared):
        return Finding(label, "No modes to compare") if complete else not_computed(label)
    differences = np.abs(np.concatenate([result.difference for result in compared]))
    mac = np.concatenate([result.mac for result in compared]).min()
    detail = (
        f"The relative difference in frequency is at most {_small(differences.max())}; "
        f"the limit is {_small(AGREEMENT)}. The least MAC is {mac:.4f}."
    )
    if mismatch is not None:
        detail += f" The responses differ by {_small(mismatch)}."
    if not all(result.agrees for result in compared) or (mismatch or 0) > RESPONSE_AGREEMENT:
        return Finding(label, "Disagree", detail, "failed")
    if not complete:
        return Finding(label, "Partly checked", detail, "caution")
    return Finding(label, "Agree", detail, "passed")


def straightness(response: Response | None) -> Finding:
    """The reed's deviation at beat-up, against the case's limit if it has one."""
    label = "Reed's deviation"
    if response is None:
        return not_computed(label)
    detail = (
        f"At beat-up, with the present blades, at {response.picks_per_minute:g} picks per minute."
    )
    state: State = "info"
    if limit := response.case.design and response.case.design.max_deviation:
        within = response.beat_up_deviation <= limit
        state = "passed" if within else "caution"
        detail += f" That is {'within' if within else 'above'} the limit of {1e6 * limit:g} µm."
    return Finding(label, f"{1e6 * response.beat_up_deviation:,.1f} µm", detail, state)


def blades(study: Study | None) -> Finding:
    """The recommended layout, or why there is none."""
    label = "Recommended blades"
    if study is None:
        return not_computed(label)
    chosen, headline = study.chosen, study.verdict[0]
    if not study.confirmed:
        detail = f"{headline} Finite elements do not confirm this layout."
        return Finding(label, "Not confirmed", detail, "failed")
    if not study.meets:
        return Finding(label, "None meets the requirements", headline, "failed")
    if not study.brief.has_requirements:
        return Finding(label, "No requirement given", headline)
    places = ", ".join(f"{round(1e3 * x, 1):g}" for x in chosen.positions)
    sentences = [f"At {places} mm, with a first frequency of {chosen.fundamental_hz:.5g} Hz."]
    if (present := study.present) and present is not chosen:
        fault = " and ".join(present.shortfalls)
        outcome = f"fails: {fault}" if fault else "meets the requirements too"
        sentences.append(f"The present layout {outcome}.")
    value = "Keep the present layout" if chosen is present else chosen.name.capitalize()
    return Finding(label, value, " ".join([*sentences, *study.verdict[1:]]), "passed")


def _small(number: float) -> str:
    """Such as 4.5×10⁻⁹, which a browser does not break at the minus sign."""
    digits, exponent = f"{number:.1e}".split("e")
    power = f"10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return {"0.0": "0", "1.0": power}.get(digits, f"{digits}×{power}")


def _loose(free: Sequence[Modes]) -> str:
    hz = np.concatenate([modes.hz for modes in free])
    families = " or ".join(modes.family for modes in free if modes.hz[0] == 0)
    motion = "" if TRAITS[free[0].family].mixed else f" in {families}"
    sentence = f"The sley is not held{motion}, so it can move as a rigid body."
    if all(modes.hz.any() or len(modes) < modes.requested for modes in free) and hz.any():
        sentence += f" The first mode above 0 Hz is at {hz[hz > 0].min():.5g} Hz."
    return sentence
