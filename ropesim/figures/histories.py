"""Histories of reactions and probes: a row of small plots for each support or probe."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ropesim.errors import bad_input
from ropesim.figures.marks import heading, keep_flat, label, title_of
from ropesim.figures.scales import fixed, peak_of, unit_for
from ropesim.figures.style import COLOURS, INK, MUTED, literal, new_figure
from ropesim.results.peaks import History, thinned, tower_reactions
from ropesim.results.reader import Result

MOST_ROWS = 20
# Component, in the order of the columns.
TOWER_AXES = {2: "Vertical", 0: "Along the line", 1: "Across, to the left"}
_GLOBAL_AXES = {2: "z (up)", 0: "x", 1: "y"}
_NOISE = 1e-7


def reactions_figure(result: Result, supports: Sequence[int] = ()) -> Figure:
    history = tower_reactions(result)
    return reaction_rows(result, history, *((supports, "") if supports else _liveliest(history)))


def reaction_rows(
    result: Result, history: History, supports: Sequence[int], remark: str = ""
) -> Figure:
    title = title_of(result, f"force of each support on the rope{remark}")
    return _grid(title, history, result.support_names, supports, TOWER_AXES, "N")


def probes_figure(result: Result) -> Figure:
    if not result.probe_names:
        raise bad_input(result.path, "probes", "the run has none; add [[probes]] and run it again")
    history = thinned(result, "probes/displacement")
    rows, remark = _liveliest(history)
    title = title_of(result, f"displacement from the chord{remark}")
    return _grid(title, history, result.probe_names, rows, _GLOBAL_AXES, "m")


def _liveliest(history: History) -> tuple[list[int], str]:
    """The rows that fit, and what the title should add if that is not all of them."""
    ranges = np.ptp(history.values, axis=0).max(axis=1)
    rows = sorted(np.argsort(-ranges, kind="stable")[:MOST_ROWS].tolist())
    return rows, f" ({MOST_ROWS} of {len(ranges)} shown)" if len(ranges) > MOST_ROWS else ""


def _grid(
    title: str,
    history: History,
    names: Sequence[str],
    rows: Sequence[int],
    components: dict[int, str],
    unit: str,
) -> Figure:
    shown = history.values[:, rows]
    noise = _NOISE * peak_of(shown)
    # A line loaded in its plane has nothing across it; that column would only take room.
    columns = [axis for axis in components if peak_of(shown[..., axis]) > noise] or [2]
    size = (max(8.5, 3.7 * len(columns)), 1.0 + len(rows) * max(1.05, 3.0 / len(rows)))
    figure, grid = new_figure(len(rows), len(columns), size=size, title=title, sharex=True)
    divisor, unit_name = unit_for(shown, unit)
    for column, axis in enumerate(columns):
        colour = COLOURS[list(components).index(axis)]
        for axes, row in zip(grid[:, column], rows, strict=True):
            least_range = max(1e3 * noise, 1e-3 * peak_of(history.values[:, row]))
            _draw_history(axes, history[row, axis], divisor, least_range, colour)
        heading(grid[0, column], f"{components[axis]} ({unit_name})")
        label(grid[-1, column], x="Time (s)")
    for axes, row in zip(grid[:, 0], rows, strict=True):
        name = literal(names[row], 24)
        axes.set_ylabel(name, rotation=0, ha="right", va="center", color=INK, fontweight="bold")
        axes.yaxis.label.set_fontsize(9)
    figure.align_ylabels(grid[:, 0])
    return figure


def _draw_history(
    axes: Axes, history: History, divisor: float, least_range: float, colour: str
) -> None:
    axes.plot(history.times, history.values / divisor, color=colour, linewidth=0.8)
    values, times = np.transpose([history.least(), history.greatest()])
    axes.plot(times, values / divisor, "o", color=INK, markersize=2.5, clip_on=False)
    low, high = fixed(values / divisor, max(peak_of(values), 10 * least_range) / divisor)
    axes.set_title(f"{low} to {high}", loc="right", color=MUTED, fontsize=8, pad=2)
    axes.margins(x=0, y=0.08)
    keep_flat(axes, least_range / divisor)
    axes.locator_params(axis="y", nbins=4)
