"""The verdict's second question: what should change?"""

from batten._report.draft import not_computed
from batten._report.linkage.drive import drive_findings
from batten._report.sley.present import first_driven, misses, mode_name, top_speed
from batten._report.sley.resonance import nearest_resonance
from batten._report.sley.solved import Solved, straddles
from batten.model.quantities import HOURS, KG, MICRONS, SPEED, DisplayUnit
from batten.model.requirements import CRITERIA, RUNNING
from batten.results.design import Study
from batten.results.layout import Layout, in_zones, other_changes, softened
from batten.results.requirement import Requirement
from batten.results.table import NO_BREAK, Cell, Column, Table
from batten.results.verdict import Finding

_KILONEWTONS = DisplayUnit("kN", 1e-3, 2)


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
        return Finding(label, "No layout meets the requirements", _nearest(study), "failed", False)
    if not study.brief.has_requirements:
        return Finding(label, "No requirement given", headline)
    places = solved.to_build.places(3) if solved.to_build else chosen.places()
    sentences = [f"At {places} mm from the left end of the beam.", *_other_changes(study)]
    if study.cures and (cure := study.cures.best):
        sentences.append(f"To make it last, it also needs {cure.name}.")
    elif chosen.life.may_crack:
        sentences.append("That is not enough to make it last.")
    elif not sentences[1:] and solved.case.blades and chosen is not study.present:
        sentences.append("The size of the blades and all other parts stay as they are.")
    sentences[-1] += top_speed(solved, chosen) * (not chosen.flaws)
    sentences += [*in_zones(chosen), *softened(chosen)]
    present = study.present
    if present and present is not chosen and present.meets and not present.flaws:
        as_good = (present.holds or not study.holding) and not (
            study.changes or study.aim == "speed"
        )
        sentences += ["The present layout passes too, so no change is needed."] * bool(as_good)
    if (holding := study.holding) and holding is not chosen:
        sentences.append(
            f"To pass even if the guesses are off, take {_named(holding)}, "
            f"at {holding.places()} mm."
        )
        sentences += [f"That layout {holding.flaws}."] * bool(holding.flaws)
    sentences += ["See the warnings before you build it."] * doubted
    value = "Keep the present layout" if chosen is present else chosen.name.capitalize()
    if present and present is not chosen and present.blades == chosen.blades:
        value += ", changed" if _other_changes(study) else ", moved"
    flaws = chosen.flaws or "may crack" * bool(solved.built and solved.built.life.may_crack)
    value += f", but it {flaws}" * bool(flaws)
    meets = None if straddles(chosen) else True
    return Finding(label, value, " ".join(sentences), "caution" if doubted else "passed", meets)


def _named(layout: Layout) -> str:
    return f"{layout.name}{f' with {layout.variant}' * bool(layout.variant)}"


def _other_changes(study: Study) -> list[str]:
    """All but the places of the blades, a sentence each."""
    chosen = study.chosen
    made = (each for each in study.changes if each.present != each.chosen)
    return [
        *[f"Use {chosen.variant}."] * bool(chosen.variant),
        *other_changes(chosen, study.case),
        *(f"Change {c.path} {f'from {c.present} ' * bool(c.present)}to {c.chosen}." for c in made),
    ]


def _nearest(study: Study) -> str:
    """The layout that comes nearest to passing, and what would make it pass."""
    chosen, cured = study.chosen, study.cures.sentences() if study.cures else []
    missed = [r for r in chosen.requirements if not r.met]
    if chosen.void or not missed:
        sentences = [study.verdict[0]]
    elif chosen is study.present:
        sentences = ["Only the present layout was judged."]
    else:
        nearest = f"The nearest layout has {_named(chosen)}, at {chosen.places()} mm."
        sentences = [nearest, misses(missed)]
    # The cures have a finding of their own.
    return " ".join([*sentences, *(each for each in study.remedies if each not in cured)])


def running_figures(solved: Solved) -> dict[str, str]:
    """Of one sley at the loom's speed, by name."""
    if not (run := solved.response):
        return {}
    figures = {
        criterion.label: criterion.headline(round(value, 7))
        for criterion in RUNNING.values()
        if not criterion.ratio and (value := criterion.of(run)) is not None
    }
    figures["Worst deviation in the cycle"] = MICRONS(run.peak_deviation)
    figures["Starting mark"] = MICRONS(round(abs(run.pick_shift), 7))
    for name, loads in (
        ("blade", run.peak_blade_force),
        ("bearing", [b.peak for b in run.bearing_loads]),
    ):
        if len(loads):
            figures[f"Greatest load on a {name}"] = _KILONEWTONS(max(loads))
    others = [*(drive_findings(solved.forces) if solved.forces else ()), nearest_resonance(solved)]
    return figures | {finding.label: finding.value for finding in others}


def running_table(solved: Solved, built: Solved) -> list[Table]:
    """The present sley beside the recommended one, if that runs."""
    if not built.response:
        return []
    present = running_figures(solved)
    rows = [[name, present.get(name), value] for name, value in running_figures(built).items()]
    title = f"Running at {built.response.picks_per_minute:g} picks/min"
    return [Table(title, [*map(Column, ("Figure", "Present", "Recommended"))], rows)]


def running_findings(solved: Solved) -> list[Finding]:
    """The recommended sley's figures, in sentences."""
    if not (solved.built and (run := solved.built.response)):
        return []
    figures = running_figures(solved.built).items()
    detail = " ".join(f"{name}: {value[0].lower()}{value[1:]}." for name, value in figures)
    return [Finding("Its running figures", f"At {run.picks_per_minute:g} picks/min", detail)]


def advice_findings(solved: Solved) -> list[Finding]:
    """The single change that would help most, and the others; or the ranges to widen."""
    if not ((study := solved.study) and study.on_advice):
        return []
    if not study.advice:
        return [Finding("Limits of the search", "A wider range may help", study.on_advice)]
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
    columns += [Column(f"{study.chosen.name.capitalize()}, at worst")] * bool(worst)
    rows = [[*row, None][: len(columns)] for row in rows]
    notes = []
    if study.speeds and study.brief.running_limits:
        speeds = " to ".join(dict.fromkeys(map(SPEED.number, study.speeds)))
        notes.append(
            f"Each figure is at its worst speed, from {speeds} picks/min."
            if " to " in speeds
            else f"Only {speeds} picks/min was judged."
        )
    notes += ["The last column is the worst case over the ranges of the guesses."] * bool(worst)
    return Table("", columns, rows, [" ".join(notes)] * bool(notes))


def _outcome(found: Requirement | None) -> str | None:
    if found is None:
        return None
    unit = CRITERIA[found.key].headline
    value = "unsteady" if found.value is None else unit(found.value, found.limit)
    value = "cannot be judged" if found.void else value
    return f"{'✓' if found.met else '✕'}{NO_BREAK}{value}"


def _where_to_stiffen(solved: Solved) -> Finding:
    label, advice = "Where to stiffen", "To have the blades chosen, add a [design] table."
    if not solved.free or solved.free[0].hz[0] == 0:
        return Finding(label, "No elastic first mode", advice)
    modes = solved.free[0]
    index = first_driven(modes)
    part, shares = max(modes.strain_shares.items(), key=lambda pair: pair[1][index])
    name = mode_name(modes, index)
    detail = f"{shares[index]:.0%} of the first {name} mode's strain energy is in that part."
    return Finding(label, f"The {part}", f"{detail} {advice}")
