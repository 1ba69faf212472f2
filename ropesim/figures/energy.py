"""The energy balance, and what it leaves unexplained."""

import numpy as np
from matplotlib.figure import Figure

from ropesim.figures.marks import ABOVE, label, title_of
from ropesim.figures.scales import peak_of, unit_for
from ropesim.figures.style import COLOURS, INK, add_legend, new_figure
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
    """Lifting cabins takes far more energy than any vibration holds, so each pair has its panel."""
    terms, lost = energy_balance(result)
    title = title_of(result, "energy balance, as changes since t = 0")
    figure, grid = new_figure(3, size=(10, 6.0), title=title, sharex=True)
    named = [(name, terms[index]) for index, name in enumerate(_TERMS.values())]
    panels = [(named[1], named[2]), (named[0], named[3]), (("Unaccounted for", lost),)]
    colours = iter([*COLOURS[:3], COLOURS[4], INK])
    for axes, curves in zip(grid[:, 0], panels, strict=True):
        divisor, unit = unit_for([peak_of(history.values) for _, history in curves], "J")
        # The second is dashed, because work and potential energy often coincide.
        lines = [
            axes.plot(history.times, history.values / divisor, style, color=next(colours), lw=1.1)[
                0
            ]
            for (_, history), style in zip(curves, ("-", "--"), strict=False)
        ]
        add_legend(axes, lines, [name for name, _ in curves], **ABOVE)
        axes.margins(x=0)
        label(axes, "Time (s)" if axes is grid[-1, 0] else "", unit)
    figure.align_ylabels(grid[:, 0])
    return figure
