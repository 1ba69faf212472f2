"""Linear load cases four at a time against singly: python -m tests.benchmarks.batched

Both ways write each case's result file, with as few frames as a campaign keeps.
"""

import tempfile
import time
from pathlib import Path

import numpy as np

import ropesim
from ropesim.simulation.batch import BATCH_SIZE, run_together
from tests.benchmarks.timing import disagreement, girder, use_one_core, verdict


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
        for method in (singly, run_together):
            timed(method, 10, Path(name))
        # In turns, because a shared machine's speed drifts.
        rounds = []
        for _ in range(7):
            alone, expected = timed(singly, steps, Path(name))
            together, found = timed(run_together, steps, Path(name))
            rounds.append((alone, together))
    assert (error := disagreement(found, expected)) < 1e-7, error
    (alone, together), ratios = np.median(rounds, axis=0), np.divide(*np.transpose(rounds))
    print(
        f"1,000 elements, {steps:,} steps, per case: {alone:.2f} s singly, {together:.2f} s batched"
    )
    print(f"  reactions differ by {error:.1g} of their range")
    print(f"  ratio: {verdict(np.median(ratios), 3)}; {ratios.min():.1f} to {ratios.max():.1f}")
