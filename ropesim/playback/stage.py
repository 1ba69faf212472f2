"""How large things are drawn, and where the ground lies."""

import math
from dataclasses import dataclass

import numpy as np

from ropesim.playback.subject import Subject
from ropesim.results.plan import Array, Plan, hanging_depth
from ropesim.scenario.schema import Cabin

# A shorter or steeper line with no terrain is a beam or a test rig: it gets no landscape.
_SHORTEST_ROPEWAY, _STEEPEST_ROPEWAY = 30.0, 0.25
# A cabin must be about this part of the picture's width to be plainly seen.
_VISIBLE = 1 / 100
_ASSUMED_CLEARANCE = 9.0


@dataclass(frozen=True)
class Stage:
    """`size` is the drawn length of a metre of cabin or tower; `profile` is (distance, height)."""

    size: float
    profile: Array | None
    distant: bool
    notes: tuple[str, ...]

    def ground(self, distances: Array) -> Array:
        assert self.profile is not None
        return np.interp(distances, *self.profile.T)


def cabin_width(cabin: Cabin) -> float:
    """A plausible size for its mass: the scenario does not give one."""
    return 2.1 * float(np.clip((cabin.mass / 1500) ** (1 / 3), 0.6, 2.2))


def is_ropeway(plan: Plan) -> bool:
    length, reach = plan.stations[-1], plan.distances[-1]
    if plan.terrain is not None and reach > 0:
        return True
    return bool(length >= _SHORTEST_ROPEWAY and reach >= _STEEPEST_ROPEWAY * length)


def stage_for(subject: Subject, distant: bool) -> Stage:
    plan = subject.plan
    length, surveyed = plan.stations[-1], plan.terrain is not None
    if not is_ropeway(plan):
        return Stage(length / 90, None, distant, ("Rope, supports and masses are symbols",))
    width = max(map(cabin_width, subject.cabins), default=2.1)
    size = math.ceil(_VISIBLE * length / width) if distant else min(1.0, length / 30)
    profile = _surveyed(subject) if surveyed else _assumed(subject)
    notes = ["Rope thickness not to scale"]
    if plan.terrain is None or len(profile) > len(plan.terrain):
        notes.append("Ground assumed where no terrain is given")
    if size > 1:
        # Enlarged cabins hang lower. Lowering the ground as much keeps their clearance true.
        drop = (size - 1) * (hanging_depth(subject.scenario) + (0 if surveyed else 5))
        profile = profile - (0, drop)
        lowered = f", ground {drop:.0f} m lower to make room" if drop >= 0.5 and surveyed else ""
        what = "Cabins and towers" if subject.cabins else "Towers"
        notes.append(f"{what} drawn {size} times their size{lowered}")
    return Stage(size, profile, distant, tuple(notes))


def _surveyed(subject: Subject) -> Array:
    assert subject.plan.terrain is not None
    profile = subject.plan.terrain - (0, subject.plan.positions[0, 2])
    assumed = _assumed(subject)
    margin = 0.02 * subject.plan.distances[-1]
    before, after = assumed[:, 0] < profile[0, 0] - margin, assumed[:, 0] > profile[-1, 0] + margin
    return np.concatenate([assumed[before], profile, assumed[after]])


def _assumed(subject: Subject) -> Array:
    """Below the rope by its depth of cabin and a margin, and by more where it has room to move."""
    plan, stations = subject.plan, subject.stations
    span = plan.span_at(stations)
    before, after = stations - plan.stations[span], plan.stations[span + 1] - stations
    depth = _ASSUMED_CLEARANCE + hanging_depth(subject.scenario)
    heights = subject.rest[:, 2] - depth - 0.35 * before * after / (before + after)
    return np.column_stack([np.interp(stations, plan.stations, plan.distances), heights])
