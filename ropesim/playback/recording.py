"""A result file as a subject for playback. Frames are read as they are asked for."""

import numpy as np

from ropesim.errors import InputError
from ropesim.figures.marks import name_of
from ropesim.figures.scales import peak_of, round_down
from ropesim.playback.stage import is_ropeway
from ropesim.playback.subject import Moment, Subject, points_at, unit
from ropesim.results.clocks import nearest_row
from ropesim.results.peaks import tower_reactions
from ropesim.results.plan import Array, Plan
from ropesim.results.reader import Result

_SAMPLED_FRAMES = 200
# As parts of the longest span: motion below the first is magnified to about the second.
_VISIBLE, _VISIBLE_ON_A_BEAM, _MAGNIFIED = 0.005, 0.03, 0.08
_ROUNDING = 1e-9


def recorded(
    result: Result,
    *,
    colour: str | None = None,
    start: float | None = None,
    stop: float | None = None,
    magnification: float | None = None,
) -> Subject:
    start, stop = _interval(result, start, stop)
    scenario = result.scenario
    by_tension = (colour or ("displacement" if scenario.linear else "tension")) == "tension"
    frames = _Frames(result, by_tension)
    first, last = (nearest_row(result, "frames/time", time) for time in (start, stop))
    sample = np.unique(np.linspace(first, last, _SAMPLED_FRAMES).astype(int)).tolist()
    motion, low, high = 0.0, np.inf, -np.inf
    for frame in sample:
        moved = frames.motion(frames.rope(frame))
        colours = frames.colours(frame, moved)
        motion, low, high = (
            max(motion, peak_of(moved)),
            min(low, colours.min()),
            max(high, colours.max()),
        )
    longest = float(np.diff(frames.plan.stations).max())
    if magnification is None:
        visible = _VISIBLE if is_ropeway(frames.plan) else _VISIBLE_ON_A_BEAM
        hidden = _ROUNDING * longest < motion < visible * longest
        magnification = round_down(_MAGNIFIED * longest / motion) if hidden else 1.0
    return Subject(
        scenario=scenario,
        plan=frames.plan,
        title=name_of(result) + ("" if result.complete else " (incomplete run)"),
        stations=frames.stations,
        rest=frames.empty,
        cabins=[scenario.cabins[int(table)] for table in result["cabins/table"]],
        start=start,
        stop=stop,
        moment=lambda time: frames.moment(time, magnification),
        colour_name="Rope tension" if by_tension else "Displacement from the empty rope",
        colour_unit="N" if by_tension else "m",
        colour_range=(low, high) if by_tension else (0.0, max(high, 1e3 * _ROUNDING * longest)),
        magnification=magnification,
        notes=() if magnification == 1 else (f"Rope motion magnified {magnification:g} times",),
        reactions=tower_reactions(result, rows=_steps(result, start, stop)),
    )


def _steps(result: Result, start: float, stop: float) -> slice:
    return slice(nearest_row(result, "time", start), nearest_row(result, "time", stop) + 1)


def _interval(result: Result, start: float | None, stop: float | None) -> tuple[float, float]:
    if not result.rows("frames/time"):
        raise InputError(f"{result.path}: holds no frame yet; finish it with `run --resume`")
    end = float(result.read("time", -1))
    start, stop = start or 0.0, end if stop is None else stop
    for flag, time in (("--start", start), ("--stop", stop)):
        if not 0 <= time <= end * (1 + _ROUNDING):
            raise InputError(f"{flag}: {time:g} s is outside the run; give 0 to {end:g} s")
    if stop < start:
        raise InputError(f"--stop: {stop:g} s is before --start ({start:g} s); correct one")
    return start, stop


class _Frames:
    def __init__(self, result: Result, by_tension: bool) -> None:
        self.result, self.by_tension = result, by_tension
        self.plan = Plan.of(result.scenario)
        self.origin = self.plan.positions[0]
        self.stations = result["mesh/station"]
        self.empty = result["mesh/empty"] - self.origin
        self.tangents = unit(np.gradient(self.empty, self.stations, axis=0))

    def rope(self, frame: int) -> Array:
        return self.result.read("frames/position", frame) - self.origin

    def motion(self, rope: Array) -> Array:
        """From the empty rope. A sagging rope's sliding along itself is no motion to the eye."""
        moved = rope - self.empty
        if self.result.scenario.linear:
            return moved
        return moved - self.tangents * (moved * self.tangents).sum(axis=1, keepdims=True)

    def colours(self, frame: int, moved: Array) -> Array:
        if not self.by_tension:
            return np.linalg.norm(moved, axis=1)
        tensions = np.pad(self.result.read("frames/tension", frame), 1, mode="edge")
        return (tensions[1:] + tensions[:-1]) / 2

    def moment(self, time: float, magnification: float) -> Moment:
        read = self.result.read
        frame = nearest_row(self.result, "frames/time", time)
        time = float(read("frames/time", frame))
        step = nearest_row(self.result, "time", time)
        rope, stations = self.rope(frame), read("cabins/station", step)
        moved = self.motion(rope)
        added = (magnification - 1) * moved
        carried = points_at(stations, self.stations, added) - self.origin
        return Moment(
            time=time,
            rope=rope + added,
            colours=self.colours(frame, moved),
            stations=stations,
            grips=read("cabins/position", step) + carried,
            bodies=read("cabins/body", step) + carried,
            reactions=read("supports/reaction", step),
            wind=read("frames/wind", frame) if self.result.scenario.wind else None,
        )
