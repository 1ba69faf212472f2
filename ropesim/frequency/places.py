"""Where a frequency response is driven or read: "150:z", "Valley:x" or "Top:1,0,1"."""

import math
from dataclasses import dataclass

import numpy as np

from ropesim.errors import bad_input
from ropesim.frequency.arguments import checked_station
from ropesim.frequency.element import Array
from ropesim.scenario.messages import suggest
from ropesim.scenario.schema import Scenario
from ropesim.units import parse_quantity

_AXES = {"x": "1,0,0", "y": "0,1,0", "z": "0,0,1"}


@dataclass(frozen=True)
class Place:
    """`support` is an index, or None for a point of the rope."""

    name: str
    station: float
    support: int | None
    direction: Array


def parse_place(scenario: Scenario, key: str, text: str) -> Place:
    """A name is looked up among the supports, then the probes; anything else is a station."""
    where, _, axis = (part.strip() for part in text.rpartition(":"))
    try:
        vector = [float(part) for part in _AXES.get(axis.lower(), axis).split(",")]
    except ValueError:
        vector = []
    if not where or len(vector) != 3 or not 0 < math.hypot(*vector) < math.inf:
        problem = f"cannot read {text!r}; write PLACE:DIRECTION, as in 150:z or Valley:1,0,1"
        raise bad_input(scenario.source, key, problem)
    direction = np.array(vector) / math.hypot(*vector)
    if where in scenario.support_names:
        index = scenario.support_names.index(where)
        return Place(text, scenario.support_stations[index], index, direction)
    if where in scenario.probe_names:
        station = scenario.probes[scenario.probe_names.index(where)].at
    else:
        try:
            station = parse_quantity(where, "m")
        except ValueError:
            cure = suggest(where, scenario.support_names + scenario.probe_names)
            problem = f"{where!r} is no station, support or probe; {cure}"
            raise bad_input(scenario.source, key, problem) from None
    return Place(text, checked_station(scenario, key, station), None, direction)
