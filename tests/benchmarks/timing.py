"""What the benchmarks share: one core, and ropesim's time with its output included."""

import os
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import ropesim

STEP = 0.002


def girder(steps):
    """A girder over four 250 m spans, shaken in both planes."""
    return {
        "gravity": 0,
        "rope": {
            "mass_per_length": 500.0,
            "axial_stiffness": 2e10,
            "bending_stiffness": 5e10,
            "tension": 0,
        },
        "model": {"theory": "linear", "element_length": 1.0},
        "supports": [{"position": [x, 0, 0], "kind": "pin"} for x in range(0, 1001, 250)],
        "loads": [{"kind": "harmonic", "at": 100, "force": [0, 3e3, -1e4], "frequency": 1.0}],
        "probes": [{"at": 125}],
        "time": {"step": STEP, "duration": steps * STEP},
    }


def use_one_core():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


@dataclass
class Timed:
    seconds: float
    elements: int
    steps: int
    data: dict

    @property
    def nanoseconds(self):
        """Per element and step."""
        return 1e9 * self.seconds / (self.elements * self.steps)


def time_ropesim(scenario, *datasets, repeats=3):
    """The best of a few runs into a real file."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", ropesim.RopesimWarning)
        path = Path(folder) / "result.h5"
        runs = [ropesim.run(scenario, path, force=True) for _ in range(repeats)]
        with ropesim.open_result(path) as result:
            data = {name: result[name] for name in ("time", *datasets)}
    return Timed(min(run.stepping_seconds for run in runs), runs[0].elements, runs[0].steps, data)


def in_turns(first, second, rounds):
    """The median seconds of each, and their median ratio. A shared machine's speed drifts."""
    seconds = np.array([(first(), second()) for _ in range(rounds)])
    return *np.median(seconds, axis=0), np.median(seconds[:, 0] / seconds[:, 1])


def disagreement(values, reference):
    """The greatest difference, as a share of the reference's range."""
    return np.abs(values - reference).max() / np.ptp(reference)


def verdict(figure, target, at_least=True):
    met = figure >= target if at_least else figure <= target
    return f"{figure:.3g} (target {target:g}: {'met' if met else 'MISSED'})"
