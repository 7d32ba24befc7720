"""Pictures of a hammer test: its plan, its responses, and a case that is fitted to it."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from batten._pictures.canvas.style import (
    INK,
    MUTED,
    PALETTE,
    colour,
    expect,
    inches_of,
    legend_above,
    legend_style,
    literal,
    one_axes,
    several_axes,
)
from batten.errors import InputError
from batten.model.arrays import Complexes, Floats
from batten.plot._beam import mark_blades
from batten.plot._front_view import draw_front, extent_of
from batten.results.case_fit import CaseFit
from batten.results.hammer_plan import HammerPlan
from batten.results.measured import MeasuredModes, MeasuredResponse, shown_responses

_BEFORE, _AFTER = PALETTE[4], PALETTE[0]


def measured_responses(
    result: MeasuredModes | CaseFit, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """The size of each measured response, on axes of its own; of four, if there are more.

    Over it lies the curve of its poles; or for a fitted case, the model's before and after, if the
    units and the places are known. A single response has its phase on second axes.
    """
    expect("result", result, MeasuredModes, CaseFit, source="batten.identify or batten.fit")
    test = result.test if isinstance(result, CaseFit) else result
    if not test.responses:
        raise InputError(
            "these modes came as a list, with no frequency response to draw", ("result",)
        )
    models, shown = result.responses if isinstance(result, CaseFit) else [], shown_responses(test)
    rows = several_axes(
        axes, max(len(shown), 2), 1, (7.0, 1.0 + 1.8 * max(len(shown), 2)), sharex=True
    )
    for row, index in zip(rows, shown, strict=False):
        response = test.responses[index]
        curves = {"fit of the poles": (response.fitted, PALETTE[1], "-")}
        if models:
            before, after = models[index]
            curves = {"model before": (before, _BEFORE, "--"), "model after": (after, _AFTER, "-")}
        _response(row, response, curves, np.abs)
        sizes = np.abs(response.values[response.values != 0])
        places = " / ".join(map(str, response.places))
        row.set(yscale="log", ylim=(np.percentile(sizes, 3) / 2, 3 * sizes.max()))
        row.set_ylabel(f"Size, {response.unit}" if response.order is not None else "Size")
        row.set_title(literal(places or response.name), loc="left", size=9, pad=3)
        for hz, marker, label in ((test.hz, "v", "mode"), (test.faint_hz, "|", "too faint")):
            if len(hz):
                on_top = row.get_xaxis_transform()
                row.plot(
                    hz, np.full(len(hz), 0.96), marker, c=INK, ms=5, transform=on_top, label=label
                )
    if len(shown) == 1:
        _response(rows[1], response, curves, lambda values: np.angle(values, deg=True))
        rows[1].set(ylabel="Phase, deg", yticks=range(-180, 181, 90))
    handles, labels = rows[0].get_legend_handles_labels()
    style = legend_style(labels, 1.2 * inches_of(rows[0]))
    rows[0].figure.legend(handles, labels, loc="outside upper center", **style)
    rows[-1].set_xlabel("Frequency, Hz")
    return rows


def _response(
    axes: Axes,
    response: MeasuredResponse,
    curves: dict[str, tuple[Complexes | None, str, str]],
    part: Callable[[Complexes], Floats],
) -> None:
    axes.plot(response.hz, part(response.values), c="#AAAAAA", lw=2.2, label="measured")
    for label, (values, shade, dashes) in curves.items():
        if values is not None:
            axes.plot(response.hz, part(values), c=shade, ls=dashes, lw=0.9, label=label)
    axes.margins(x=0)


def fitted_modes(fit: CaseFit, axes: Axes | None = None) -> Axes:
    """How far the model is from each measured frequency, before the fit and after it."""
    expect("fit", fit, CaseFit, source="batten.fit")
    axes, places = one_axes(axes, (7.0, 3.4)), np.arange(len(fit.modes))
    before, after = (100 * (hz / fit.measured_hz - 1) for hz in (fit.before_hz, fit.fitted_hz))
    axes.axhline(0, c=INK, lw=0.8)
    axes.vlines(places, before, after, MUTED, lw=0.8)
    axes.plot(places, before, "o", c=_BEFORE, mfc="white", mew=1.6, ms=8, label="before")
    axes.plot(places, after, "o", c=_AFTER, ms=6, label="after")
    room = inches_of(axes) / len(places)
    named = room > 0.65
    labels = [f"{m.measured_hz:.4g}" + f"\n{m.direction}" * named for m in fit.modes]
    axes.set_xticks(places, labels, size=9, rotation=90 * (room < 0.42))
    reach = max(2.0, 1.1 * np.abs([before, after]).max())
    axes.set(xlabel="Measured frequency, Hz", ylabel="Error of the model, %")
    axes.set(xlim=(-0.6, len(places) - 0.4), ylim=(-reach, reach))
    axes.xaxis.grid(False)
    legend_above(axes)
    return axes


def hammer_places(plan: HammerPlan, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """The sley from the front, with a row of places over it for each set-up. Under it, on axes of
    its own, stand the modes that each set-up sees."""
    expect("plan", plan, HammerPlan, source="batten.hammer_plan")
    count = len(plan.set_ups)
    front, *rows = several_axes(
        axes, 1 + count, 1, (7.0, 3.2 + 1.9 * count), height_ratios=[1.7] + [1] * count
    )
    draw_front(front, plan.case, extent_of(plan.case))
    top = front.get_ylim()[1]
    for index, (each, row) in enumerate(zip(plan.set_ups, rows, strict=True)):
        level, sensor = top + 0.6 * (count - index) - 0.35, each.sensor.point[0]
        xs, name = [place.point[0] for place in each.strikes], chr(ord("A") + index)
        way = each.sensor.direction
        front.plot(xs, [level] * len(xs), "x", c=PALETTE[1], mew=2, label="strike" * (not index))
        front.plot(sensor, level, "o", c=INK, mfc="none", ms=12, label="sensor" * (not index))
        for x in xs:
            front.annotate(
                f"{1e3 * x:g}", (x, level), (0, 8), textcoords="offset points", ha="center", size=8
            )
        front.text(
            0,
            level,
            f"{name}: {way} ",
            ha="right",
            va="center",
            weight="bold",
            transform=front.get_yaxis_transform(),
        )
        for mode, shape in zip(each.modes, each.shapes, strict=True):
            label = f"{plan.hz[mode]:.3g} Hz"
            row.plot(
                each.x,
                shape,
                c=colour(mode),
                ls="-" if mode < len(PALETTE) else "--",
                lw=1.1,
                label=label,
            )
        row.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=8)
        mark_blades(row, plan.case)
        row.plot(xs, np.zeros(len(xs)), "x", c=PALETTE[1], mew=2)
        row.axvline(sensor, c=INK, lw=0.8)
        row.set_title(f"The modes that {name} sees", loc="left", size=9)
        row.set(xlim=front.get_xlim(), yticks=[0], xlabel=row.get_xlabel() * (index == count - 1))
    front.set(ylim=(front.get_ylim()[0], top + 0.6 * count + 0.1), xlabel="")
    front.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=8)
    return [front, *rows]
