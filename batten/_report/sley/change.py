"""The verdict's second question: what should change?"""

from batten._report.draft import not_computed
from batten._report.sley.present import first_driven, mode_name, top_speed
from batten._report.sley.solved import Solved, straddles
from batten.model.quantities import HOURS, KG, MICRONS, SPEED
from batten.model.requirements import CRITERIA
from batten.results.design import Study
from batten.results.layout import other_changes
from batten.results.requirement import Requirement
from batten.results.table import Cell, Column, Table
from batten.results.verdict import Finding


def change_answer(solved: Solved, *, doubted: bool) -> Finding:
    """The recommended layout, or why there is none."""
    label, study = "Recommended blades", solved.study
    if not solved.case.design:
        return _where_to_stiffen(solved)
    if study is None:
        return not_computed(label)
    chosen, headline = study.chosen, study.verdict[0]
    if not study.confirmed:
        detail = f"{headline} Finite elements do not confirm this layout."
        return Finding(label, "Not confirmed", detail, "failed")
    if not study.meets:
        cured = study.cures.sentences() if study.cures else []  # They have a finding of their own.
        detail = " ".join([headline, *(each for each in study.remedies if each not in cured)])
        return Finding(label, "None meets the requirements", detail, "failed", False)
    if not study.brief.has_requirements:
        return Finding(label, "No requirement given", headline)
    places = solved.to_build.places(3) if solved.to_build else chosen.places()
    sentences = [f"At {places} mm{f', with {chosen.variant}' * bool(chosen.variant)}."]
    sentences += other_changes(chosen, solved.case)
    sentences += ["The table gives the other changes."] * bool(study.changes)
    sentences[-1] += top_speed(solved, chosen)
    present = study.present
    if present and present is not chosen and present.meets and not present.flaws:
        as_good = (present.holds or not study.holding) and not (
            study.changes or study.aim == "speed"
        )
        sentences += ["No change is needed, though: the present layout passes too."] * bool(as_good)
    if (holding := study.holding) and holding is not chosen:
        sentences.append(
            f"If the guesses may be off, take {holding.name}, at {holding.places()} mm."
        )
    sentences += ["See the warnings before you build it."] * doubted
    value = "Keep the present layout" if chosen is present else chosen.name.capitalize()
    if present and present is not chosen and present.blades == chosen.blades:
        value += ", changed"
    value += f", but it {chosen.flaws}" * bool(chosen.flaws)
    meets = None if straddles(chosen) else True
    return Finding(label, value, " ".join(sentences), "caution" if doubted else "passed", meets)


def advice_findings(solved: Solved) -> list[Finding]:
    """The single change that would help most, and the others; or the ranges to widen."""
    if not ((study := solved.study) and study.on_advice):
        return []
    if not study.advice:
        return [Finding("Free figures", "Some are at an end of their range", study.on_advice)]
    name = study.advice[0].name
    return [Finding("Best single change", name[0].upper() + name[1:], study.on_advice)]


def requirements_table(study: Study) -> Table:
    """Each limit, with the present layout beside the chosen one."""
    layouts = list(dict.fromkeys(filter(None, [study.present, study.chosen])))
    rows: list[list[Cell]] = []
    worst = study.chosen.worst_case
    for wanted in study.chosen.requirements:
        twins = [{r.label: r for r in x.requirements}.get(wanted.label) for x in layouts]
        if wanted.key != "above_loom_speed" or any(twin and not twin.met for twin in twins):
            criterion = CRITERIA[wanted.key]
            limit = criterion.headline.given(wanted.limit)
            name = f"{wanted.label}, at {criterion.direction} {limit}"
            at_worst = worst and not wanted.solid and worst.requirement(wanted.key)
            rows.append([name, *map(_outcome, twins), _outcome(at_worst or None)])
    if study.brief.max_deviation and not study.brief.max_skew:
        rows.append(["Skew of the pick", *(MICRONS(round(x.skew or 0.0, 7)) for x in layouts)])
    if study.chosen.life_hours and not study.brief.min_life:
        lives = (x.life_hours and HOURS(x.life_hours, x.life.required) for x in layouts)
        rows.append(["Fatigue life", *lives])
    rows.append(
        [
            "Moving mass" + ", with the shaft" * bool(study.case.rocking_shaft),
            *(KG(x.moving_mass or 0.0) for x in layouts),
        ]
    )
    columns = [Column("Requirement"), *(Column(x.name.capitalize()) for x in layouts)]
    columns += [Column("At worst")] * bool(worst)
    rows = [[*row, None][: len(columns)] for row in rows]
    notes = [f"At worst: {study.chosen.name}, over the ranges of the guesses."] * bool(worst)
    if study.speeds and study.brief.running_limits:
        speeds = " to ".join(dict.fromkeys(map(SPEED.number, study.speeds)))
        notes.append(f"What depends on speed is the worst at {speeds} picks/min.")
    return Table("The requirements, one by one", columns, rows, notes)


def _outcome(found: Requirement | None) -> str | None:
    if found is None:
        return None
    unit = CRITERIA[found.key].headline
    value = "unsteady" if found.value is None else unit(found.value, found.limit)
    value = "cannot be judged" if found.void else value
    return f"✓ {value}" if found.met else f"✕ {value}"


def _where_to_stiffen(solved: Solved) -> Finding:
    label, advice = "Where to stiffen", "For the blades to use, add a [design] table."
    if not solved.free or solved.free[0].hz[0] == 0:
        return Finding(label, "No elastic first mode", advice)
    modes = solved.free[0]
    index = first_driven(modes)
    part, shares = max(modes.strain_shares.items(), key=lambda pair: pair[1][index])
    name = mode_name(modes, index)
    detail = f"{shares[index]:.0%} of the first {name} mode's strain energy is there."
    return Finding(label, f"The {part}", f"{detail} {advice}")
