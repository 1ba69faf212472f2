"""The shipped campaign on one core and on two: the whole command, start-up and output included.

    python -m tests.benchmarks.sweep_cores [--set KEY=VALUE ...]

Each sweep is confined to its cores, where the system allows that.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SCENARIOS = Path(__file__).parents[2] / "scenarios"
LEAST_GAIN = 1.7


def timed_sweep(cores, folder):
    def confine():
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])

    words = ["sweep", SCENARIOS / "gondola-campaign.toml", "-o", folder, "--workers", str(cores)]
    started = time.perf_counter()
    printed = subprocess.check_output(
        [sys.executable, "-m", "ropesim", *words, "--json", *sys.argv[1:]],
        preexec_fn=confine if hasattr(os, "sched_setaffinity") else None,
    )
    return time.perf_counter() - started, json.loads(printed)


def main():
    import ropesim

    with tempfile.TemporaryDirectory() as folder:
        # Compiles the solver, which is no part of either timing.
        short = ropesim.load(SCENARIOS / "gondola.toml", {"time.duration": 0.1})
        ropesim.run(short, Path(folder) / "warm.h5")
        (one, serial), (two, parallel) = (timed_sweep(n, Path(folder) / str(n)) for n in (1, 2))
    same = serial == parallel
    print(f"{len(serial['cases'])} cases: {one:.1f} s on one core, {two:.1f} s on two")
    print(f"{one / two:.2f} times faster (wanted: {LEAST_GAIN}); identical results: {same}")
    sys.exit(one / two < LEAST_GAIN or not same)


if __name__ == "__main__":
    main()
