"""What a user waits for: python -m tests.benchmarks.waiting"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.timing import verdict
from tests.lines import ROOT


def seconds(*words, code=0, repeats=5, **environment):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-m", "ropesim", *map(str, words)],
            capture_output=True,
            # An installed package has its bytecode.
            env={**os.environ, "PYTHONDONTWRITEBYTECODE": "", **environment},
        )
        times.append(time.perf_counter() - started)
        assert done.returncode == code, done.stderr
    return min(times)


if __name__ == "__main__":
    small = ROOT / "scenarios" / "moving-mass.toml"
    with tempfile.TemporaryDirectory() as folder:
        run = "run", small, "-o", Path(folder) / "small.h5", "--force"
        for label, waited, target in (
            ("--help", seconds("--help"), 0.3),
            ("a scenario error", seconds(*run, "--set", "rope.tensoin=1", code=2), 0.3),
            ("a small run, cached", seconds(*run), 1.5),
            ("the first run, compiling", seconds(*run, repeats=1, NUMBA_CACHE_DIR=folder), 60),
        ):
            print(f"{label}, seconds: {verdict(waited, target, at_least=False)}")
