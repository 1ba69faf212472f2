"""From a time to the step or frame nearest to it, without holding a long run's time axis."""

from bisect import bisect_left

import numpy as np

from ropesim.results.reader import Result

_NEIGHBOURS = 4


def nearest_row(result: Result, clock: str, time: float) -> int:
    """`clock` is "time" or "frames/time", and has a row."""
    count = result.rows(clock)
    # The rows are all but evenly spaced, so a guess nearly always saves the search.
    guess = int(np.interp(time, (0.0, float(result.read(clock, -1))), (0, count - 1)))
    first = max(guess - _NEIGHBOURS, 0)
    times = result.read(clock, slice(first, guess + _NEIGHBOURS))
    if not times[0] <= time <= times[-1]:
        after = bisect_left(range(count), time, key=lambda row: float(result.read(clock, row)))
        first = max(after - 1, 0)
        times = result.read(clock, slice(first, first + 2))
    return first + int(np.abs(times - time).argmin())
