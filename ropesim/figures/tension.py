"""A measured spectrum, with its peaks and the mode numbers that they were given."""

import numpy as np
from matplotlib.figure import Figure

from ropesim.figures.style import ALARM, INK, MUTED, add_legend, literal, new_figure
from ropesim.identification.estimate import TensionEstimate
from ropesim.identification.peaks import Spectrum


def spectrum_figure(spectrum: Spectrum, estimate: TensionEstimate | None) -> Figure:
    """Without an estimate it shows the bare peaks, to help in numbering them by eye."""
    title = "No tension was found from these peaks"
    if estimate:
        title = f"Tension {estimate.tension / 1e3:.4g} ± {estimate.uncertainty / 1e3:.2g} kN"
        title += f", from {estimate.method}"
    figure, [[axes]] = new_figure(size=(10.0, 5.0), title=title)
    peaks = np.array([peak.frequency for peak in spectrum.peaks])
    shown = spectrum.frequencies <= (1.15 * peaks.max() if len(peaks) else np.inf)
    hertz, levels = spectrum.frequencies[shown], spectrum.levels[:, shown]
    handles = axes.semilogy(hertz, levels.T, linewidth=0.9)
    names = [f"sensor at {station:g} m" for station in spectrum.sensors]
    names = names or [f"sensor {index + 1}" for index in range(len(handles))]
    used = {mode.measured: mode for mode in estimate.modes} if estimate else {}
    marks = {}
    for peak in peaks:
        nearest = np.argmin(np.abs(hertz - peak))
        height = levels[:, max(nearest - 2, 0) : nearest + 3].max()
        name, colour = ("numbered peak", ALARM) if peak in used else ("other peak", MUTED)
        [marks[name]] = axes.plot(peak, height, "o", color=colour, fillstyle="none")
        label = f"mode {used[peak].mode}\n{peak:.4g}" if peak in used else f"{peak:.4g}"
        place = {"xytext": (0, 7), "textcoords": "offset points", "ha": "center"}
        axes.annotate(label, (peak, height), fontsize=7.5, color=INK, **place)
    if predicted := [mode.model for mode in used.values() if mode.model]:
        [marks["model's frequency"]] = axes.plot(
            predicted, [0.02] * len(predicted), "^", color=INK, transform=axes.get_xaxis_transform()
        )
    axes.set(xlabel="Frequency [Hz]", ylabel=literal(spectrum.quantity, 60))
    axes.set_xlim(left=0)
    axes.margins(x=0, y=0.12)
    handles, names = [*handles, *marks.values()], [*names, *marks]
    add_legend(figure, handles, names, loc="outside lower center", ncols=min(len(names), 6))
    return figure
