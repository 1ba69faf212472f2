"""The energy balance, and what it leaves unexplained."""

import numpy as np
from matplotlib.figure import Figure

from ropesim.figures.marks import label, title_of
from ropesim.figures.scales import peak_of, unit_for
from ropesim.figures.style import INK, add_legend, new_figure
from ropesim.results.peaks import History, thinned
from ropesim.results.plan import Array
from ropesim.results.reader import Result

_TERMS = {
    "kinetic": "Kinetic",
    "potential": "Potential",
    "work": "Work put in",
    "dissipated": "Dissipated",
}


def energy_balance(result: Result) -> tuple[History, History]:
    """The four terms' changes since t = 0, and the work that the other three do not account for."""

    def terms(rows: slice) -> Array:
        return np.stack([result.read(f"energy/{term}", rows) for term in _TERMS], axis=-1)

    def changes(_: Array, rows: slice) -> Array:
        change = terms(rows) - terms(slice(0, 1))
        return np.column_stack([change, change @ (-1.0, -1.0, 1.0, -1.0)])

    history = thinned(result, "energy/kinetic", changes)
    return history[(slice(0, 4),)], history[4]


def energy_figure(result: Result) -> Figure:
    terms, lost = energy_balance(result)
    title = title_of(result, "energy balance")
    figure, grid = new_figure(2, size=(10, 5.5), title=title, sharex=True, height_ratios=(2, 1))
    above, below = grid[:, 0]
    divisor, unit = unit_for(terms.values, "J")
    lines = above.plot(terms.times, terms.values / divisor, linewidth=1.1)
    # Work and potential energy often coincide.
    lines[2].set_linestyle((0, (4, 3)))
    add_legend(
        above, lines, list(_TERMS.values()), loc="lower left", bbox_to_anchor=(0, 1), ncols=4
    )
    label(above, y=f"Change since t = 0 ({unit})")
    divisor, unit = unit_for(max(peak_of(lost.values), 1e-12), "J")
    below.plot(lost.times, lost.values / divisor, color=INK, linewidth=0.9)
    below.margins(x=0)
    above.margins(x=0)
    label(below, "Time (s)", f"Unaccounted for ({unit})")
    figure.align_ylabels(grid[:, 0])
    return figure
