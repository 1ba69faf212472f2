"""The rope's tension: its range along the line, and its history at some supports."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ropesim.figures.marks import ABOVE, band, keep_flat, label, mark_supports, title_of
from ropesim.figures.scales import peak_of, unit_for
from ropesim.figures.style import INK, add_legend, new_figure
from ropesim.results.peaks import thinned
from ropesim.results.reader import Result


def tension_figure(result: Result, supports: Sequence[int] = ()) -> Figure:
    """Without `supports`, the histories are of the two ends and of the greatest tension."""
    at_supports = thinned(result, "supports/tension")
    in_elements = thinned(result, "frames/tension", buckets=1)
    divisor, unit = unit_for(at_supports.values, "N")
    peaks, names = at_supports.greatest()[0], result.support_names
    figure, grid = new_figure(2, size=(10, 6.5), title=title_of(result, "rope tension"))
    along, over_time = grid[:, 0]

    nodes, stations = result["mesh/station"], result["supports/station"]
    low, high = in_elements.least()[0] / divisor, in_elements.greatest()[0] / divisor
    swept = band(along, np.repeat(nodes, 2)[1:-1], np.repeat(low, 2), np.repeat(high, 2))
    (dots,) = along.plot(stations, peaks / divisor, "o", color=INK, markersize=3.5)
    mark_supports(along, stations, names)
    add_legend(along, [swept, dots], ["Range over the frames", "Greatest at a support"])
    label(along, "Station (m)", f"Tension ({unit})")

    chosen = supports or sorted({0, int(np.argmax(peaks)), len(names) - 1})
    lines = over_time.plot(
        at_supports.times[:, chosen], at_supports.values[:, chosen] / divisor, linewidth=0.9
    )
    over_time.margins(x=0)
    add_legend(over_time, lines, [names[index] for index in chosen], **ABOVE)
    label(over_time, "Time (s)", f"Tension ({unit})")
    for axes in (along, over_time):
        keep_flat(axes, 1e-3 * peak_of(peaks) / divisor)
    return figure
