"""Linear load cases four at a time against singly: python -m tests.benchmarks.batched

Both ways write each case's result file, with as few frames as a campaign keeps.
"""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import ropesim
from ropesim.simulation.batch import BATCH_SIZE, run_together
from tests.benchmarks.timing import disagreement, girder, in_turns, use_one_core, verdict


def case(number, steps):
    changes = {"loads.0.frequency": 1 + number / 4, "output.frame_rate": 1.0}
    return ropesim.from_dict(girder(steps), changes)


def singly(cases, paths):
    for scenario, path in zip(cases, paths, strict=True):
        ropesim.run(scenario, path, force=True)


def timed(method, steps, folder):
    cases = [case(number, steps) for number in range(BATCH_SIZE)]
    paths = [folder / f"{number}.h5" for number in range(BATCH_SIZE)]
    started = time.perf_counter()
    method(cases, paths)
    seconds = time.perf_counter() - started
    reactions = []
    for path in paths:
        with ropesim.open_result(path) as result:
            reactions.append(result["supports/reaction"])
    return seconds / BATCH_SIZE, np.array(reactions)


if __name__ == "__main__":
    use_one_core()
    steps = 50_000
    with tempfile.TemporaryDirectory() as name:
        alone, together = (partial(timed, way, steps, Path(name)) for way in (singly, run_together))
        error = disagreement(together()[1], alone()[1])
        assert error < 1e-7
        slow, fast, ratio = in_turns(lambda: alone()[0], lambda: together()[0], 9)
    print(f"1,000 elements, {steps:,} steps, per case: {slow:.2f} s singly, {fast:.2f} s batched")
    print(f"  reactions differ by {error:.1g} of their range; ratio: {verdict(ratio, 3)}")
