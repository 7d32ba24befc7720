"""Evidence that the finite elements agree with the exact method."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from batten._modal.solve import exact_modes, fem_modes
from batten._pictures.canvas.profiles import indices_of, modes_of
from batten._pictures.canvas.style import INK, MARKERS, colour, expect, legend_above, one_axes
from batten.errors import InputError, quietly
from batten.results.comparison import Comparison
from batten.results.modes import Modes, frame_of_modes

_MOST_LABELLED = 6
_MESHES = 6
_ROUNDING = 1e-16


def mac_matrix(comparison: Comparison, axes: Axes | None = None) -> Axes:
    """The mass-weighted modal assurance criterion of each exact mode with each finite-element one.

    Agreement is a diagonal of ones. Repeated modes mix freely, and share a block.
    """
    expect("comparison", comparison, Comparison, source="batten.compare")
    count = len(modes_of(comparison))
    axes = one_axes(axes, (5.2, 4.2))
    edges = np.arange(count + 1) + 0.5
    cells = axes.pcolormesh(edges, edges, comparison.mac_matrix, cmap="Blues", vmin=0, vmax=1)
    if count <= _MOST_LABELLED:
        cells.set(edgecolor="white", linewidth=1)
        for row, column in np.argwhere(comparison.mac_matrix >= 0.005):
            value = comparison.mac_matrix[row, column]
            shade = "white" if value > 0.55 else INK
            axes.text(
                column + 1, row + 1, f"{value:.2f}", c=shade, ha="center", va="center", size=9
            )
    else:
        cells.set_rasterized(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(11, integer=True, min_n_ticks=1))
    axes.set(xlabel="Finite-element mode", ylabel="Exact mode", aspect="equal")
    axes.set_ylim(edges[-1], edges[0])
    axes.grid(False)
    axes.figure.colorbar(cells, ax=axes, label="MAC")
    return axes


def convergence(
    modes: Modes | Comparison,
    axes: Axes | None = None,
    *,
    numbers: Iterable[int] | None = None,
    degree: int | None = None,
) -> Axes:
    """The error of finite-element frequencies against the number of elements.

    This solves the sley again on several meshes. With tapered blades the curves level off near
    1e-7, which is the error of the exact method in a taper.

    Args:
        numbers: the modes to follow, counted from 1; by default the first three above 0 Hz.
        degree: of the elements, as for `batten.modes`.
    """
    given = modes_of(modes)
    case, family, phase = given.case, given.family, given.phase
    exact = exact_modes(case, len(given), family, phase).hz
    elastic = np.flatnonzero(exact > 0)
    shown = elastic[:3] if numbers is None else indices_of("numbers", numbers, len(given))
    if not len(shown) or not exact[shown].all():
        raise InputError("a rigid-body mode has no error to draw; ask for higher modes")
    count = int(shown.max()) + 1
    stretches = sum(len(member.stations) - 1 for member in frame_of_modes(given).members)
    coarsest = max(count, stretches)
    sizes = np.round(coarsest * 1.5 ** np.arange(_MESHES)).astype(int).tolist()
    with quietly():  # The meshes are meant to be coarse.
        meshes = [fem_modes(case, count, family, phase, size, degree) for size in sizes]
    errors = np.abs([mesh.hz[shown] / exact[shown] - 1 for mesh in meshes])
    axes, elements = one_axes(axes), [mesh.elements or 0 for mesh in meshes]
    for place, (index, error) in enumerate(zip(shown, errors.T, strict=True)):
        style = f"{MARKERS[place % len(MARKERS)]}-"
        floored = np.maximum(error, _ROUNDING)
        axes.loglog(elements, floored, style, ms=4, color=colour(place), label=f"mode {index + 1}")
    axes.set_xticks(sorted(set(elements)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_major_locator(LogLocator(numticks=7))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_locator(NullLocator())
    low, high = axes.get_ylim()
    axes.set_ylim(10 ** np.floor(np.log10(low)), max(10 ** np.ceil(np.log10(high)), 1e-10))
    # Plain text, as mathtext takes longer to start than the whole figure takes to draw.
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:.0e}"))
    axes.set(xlabel="Finite elements", ylabel="Relative error in frequency")
    legend_above(axes)
    return axes
