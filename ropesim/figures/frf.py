"""The Bode plot of a frequency response."""

import numpy as np
from matplotlib.figure import Figure

from ropesim.figures.style import COLOURS, INK, add_legend, new_figure
from ropesim.frequency.response import FrequencyResponse


def bode_figure(result: FrequencyResponse) -> Figure:
    """Magnitude above phase, with a column for each unit."""
    units = list(dict.fromkeys(result.units))
    figure, grid = new_figure(
        2,
        len(units),
        size=(6.0 + 3.5 * len(units), 6.0),
        title=f"Response to {result.drive}",
        sharex=True,
        height_ratios=(2, 1),
    )
    marker = "o" if len(result.frequencies) <= 20 else ""
    handles, names = [], []
    for index, (name, unit) in enumerate(zip(result.names, result.units, strict=True)):
        magnitude, phase = grid[:, units.index(unit)]
        curves = [(name, result.values, {"color": COLOURS[index % len(COLOURS)], "lw": 1.5})]
        if result.starossek is not None:
            curves.append(("Starossek", result.starossek, {"color": INK, "lw": 0.9, "ls": "--"}))
        for label, values, style in curves:
            sizes, angles = np.abs(values[:, index]), np.angle(values[:, index], deg=True)
            # No line is drawn across the jump from -180 to 180 degrees.
            jumps = np.flatnonzero(np.abs(np.diff(angles)) > 200) + 1
            broken = (np.insert(x, jumps, np.nan) for x in (result.frequencies, angles))
            phase.plot(*broken, marker=marker, **style)
            [line] = magnitude.plot(result.frequencies, sizes, marker=marker, **style)
            if sizes.any():
                magnitude.set_yscale("log")
            if label not in names:
                handles.append(line)
                names.append(label)
    for (magnitude, phase), unit in zip(grid.T, units, strict=True):
        magnitude.set_ylabel(f"Magnitude [{unit}]")
        phase.set(xlabel="Frequency [Hz]", ylabel="Phase [deg]", ylim=(-195, 195))
        phase.set_yticks(range(-180, 181, 90))
        phase.margins(x=0.01)
    add_legend(figure, handles, names, loc="outside lower center", ncols=min(len(names), 4))
    return figure
