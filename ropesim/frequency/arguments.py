"""Checks of the numbers that callers pass beside a scenario."""

import numpy as np
from numpy.typing import ArrayLike

from ropesim.errors import InputError, bad_input
from ropesim.frequency.element import Array
from ropesim.scenario.rules import STATION_SLACK
from ropesim.scenario.schema import Scenario

MOST_FREQUENCIES = 100_000
HIGHEST_FREQUENCY = 1e6


def checked_frequencies(frequencies: ArrayLike) -> Array:
    values = np.atleast_1d(np.asarray(frequencies, float))
    if values.ndim != 1 or not 1 <= len(values) <= MOST_FREQUENCIES:
        raise InputError(f"frequencies: give a list of 1 to {MOST_FREQUENCIES} values in Hz")
    if not np.all((values >= 0) & (values <= HIGHEST_FREQUENCY)):
        raise InputError(f"frequencies: out of range; give 0 to {HIGHEST_FREQUENCY:g} Hz")
    return values


def checked_station(scenario: Scenario, key: str, station: float) -> float:
    length = scenario.support_stations[-1]
    if not -STATION_SLACK <= station / length <= 1 + STATION_SLACK:
        problem = f"station {station:g} is off the line; give one from 0 to {length:.8g} m"
        raise bad_input(scenario.source, key, problem)
    return min(max(float(station), 0.0), length)
