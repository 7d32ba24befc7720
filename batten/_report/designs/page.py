"""A comparison as a page. Each design keeps one colour through all its charts."""

from collections.abc import Sequence
from functools import partial
from textwrap import shorten
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from batten import plot
from batten._pictures.canvas.style import (
    INK,
    MUTED,
    PALETTE,
    inches_of,
    legend_above,
    legend_style,
    literal,
)
from batten._report.designs.judged import Design
from batten._report.designs.tables import UNLIKE, SideBySide
from batten._report.draft import Draft
from batten._report.page import html_of
from batten._report.pictures import panels, picture
from batten.results.verdict import Finding, Verdict

_COLOURS, _MARKERS = (*PALETTE, MUTED), "osD^vPX*"
_FRONTS = (
    "From the front, at one scale, with the blades' positions in mm. Heights are not to scale."
)
_FREQUENCIES = (
    "The lowest frequencies, with lengthwise sway. Modes with the same number may differ in shape."
)
_DEVIATION = (
    "The reed's deviation at beat-up. A mark shows the worst speed. A dotted line is a limit."
)
_FATIGUE = "The stress range, divided by the allowed range. Above 1, the sley may crack."
_REED = "The reed's line at beat-up, each at the speed where it is least straight."


def page_of(compared: SideBySide, remark: str) -> str:
    """The HTML. `remark` stands under its title."""
    designs, draft = compared.designs, Draft("comparison", f"Each is judged as it stands.{remark}")
    draft.lead = [compared.names_table(), compared.figures_table()]
    draft.begin("Differences")
    draft.add(compared.differences_table())
    draft.begin("Layouts")
    with draft.attempt("The front views"):
        draft.add(
            panels(partial(_fronts, designs), _FRONTS, [1.6 + 0.7 / len(designs)] * len(designs))
        )
    lasting = any(d.sweep and d.sweep.stress_ratio is not None for d in designs)
    for title, draw, caption, wanted in (
        ("Frequencies", _frequencies, _FREQUENCIES, any(d.hz for d in designs)),
        ("Deviation", _deviations, _DEVIATION, any(d.sweep for d in designs)),
        ("Fatigue", _fatigue, _FATIGUE, lasting),
        ("The reed", _reeds, _REED, any(d.worst for d in designs)),
    ):
        if wanted:
            draft.begin(title)
            with draft.attempt(title):
                unfair = " The designs are not judged alike." * bool(compared.unlike)
                draft.add(picture(partial(draw, designs), caption + unfair))
    findings = tuple(Finding(UNLIKE, "", text) for text in compared.unlike.values())
    omitted = *compared.errors, *map(str, draft.omissions)
    title = f"{len(designs)} designs side by side"
    return html_of(draft, Verdict(title, findings, tuple(compared.doubts), omitted), None)


def _fronts(designs: Sequence[Design], rows: list[Axes]) -> None:
    handles = dict[str, Any]()
    for design, axes, shade in zip(designs, rows, _COLOURS, strict=False):
        if legend := plot.front_view(design.case, axes).get_legend():
            legend.remove()
        for segment in axes.containers[0]:
            segment.set_facecolor(shade)
        handles |= dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
        title = shorten(
            f"{design.name}: {design.case.title or design.file.name}", 44, placeholder="…"
        )
        axes.set_title(literal(title), loc="left", size=9, weight="bold")
    across, up = np.array([(axes.get_xlim(), axes.get_ylim()) for axes in rows]).swapaxes(0, 1)
    for axes in rows:
        axes.set(xlim=(across.min(), across.max()), ylim=(up.min(), up.max()))
        axes.label_outer()
    style = legend_style(handles, 1.2 * inches_of(rows[0]))
    rows[0].figure.legend(handles.values(), [*handles], loc="outside lower center", **style)


def _frequencies(designs: Sequence[Design], axes: Axes) -> None:
    width = 0.8 / len(designs)
    for index, design in (pair for pair in enumerate(designs) if pair[1].hz):
        places = np.arange(len(design.hz)) + 0.6 + (index + 0.5) * width
        axes.bar(places, design.hz, width, color=_COLOURS[index], label=literal(design.name))
    axes.set(xlabel="Mode", ylabel="Frequency, Hz")
    axes.xaxis.grid(False)
    legend_above(axes)


def _deviations(designs: Sequence[Design], axes: Axes) -> None:
    limits = [d.study.brief.max_deviation if d.study and d.sweep else 0 for d in designs]
    for limit in filter(None, dict.fromkeys(limits)):
        owners = [index for index, own in enumerate(limits) if own == limit]
        names = ", ".join(designs[index].name for index in owners)
        label = f"limit of {literal(names)}" if set(limits) - {0, limit} else "limit"
        axes.axhline(1e6 * limit, c=INK if owners[1:] else _COLOURS[owners[0]], ls=":", label=label)
    _against_speed(designs, axes, "beat_up_deviation", 1e6, "Deviation at beat-up, µm")


def _fatigue(designs: Sequence[Design], axes: Axes) -> None:
    axes.axhline(1, c=INK, ls=":", label="limit")
    _against_speed(designs, axes, "stress_ratio", 1.0, "Fatigue stress / allowed")


def _against_speed(
    designs: Sequence[Design], axes: Axes, name: str, factor: float, label: str
) -> None:
    for index, design in enumerate(designs):
        if design.sweep and (curve := getattr(design.sweep, name)) is not None:
            speeds = design.sweep.picks_per_minute.round(6)
            (line,) = axes.plot(speeds, factor * curve, f"-{_MARKERS[index]}", c=_COLOURS[index])
            line.set(label=literal(design.name), markevery=[curve.argmax()], clip_on=False)
    axes.set(xlabel="Loom speed, picks/min", ylabel=label, ylim=(0, 1.05 * axes.get_ylim()[1]))
    legend_above(axes)


def _reeds(designs: Sequence[Design], axes: Axes) -> None:
    for design, shade in zip(designs, _COLOURS, strict=False):
        if run := design.worst:
            label = f"{literal(design.name)}, {run.picks_per_minute:.0f}/min"
            axes.plot(run.x, 1e6 * run.beat_up_profile, c=shade, label=label)
    axes.set(xlabel="Position along the beam, m", ylabel="Deviation toward the fell, µm")
    legend_above(axes)
