"""What a harmonic time run settles to, for comparison with `frf`."""

import warnings

import numpy as np

from ropesim import RopesimWarning
from ropesim.frequency import frf
from ropesim.simulation.run import simulate
from tests.frequency.lines import ROPE, line

_HERTZ = 0.8
_PLACES = ["70:x", "70:z"], [f"Support {number}:{axis}" for number in (1, 2, 3) for axis in "xz"]


def frf_error(theory, tower, moved=None):
    """Two spans and a tensioner, under a small force or a small motion of the support `moved`.

    The damping leaves under 1e-4 of the start's transient. Each error is relative to the largest
    displacement or the largest reaction.
    """
    if moved:
        size, drive = 1e-4, {"motion": f"{moved}:0.6,0,0.8"}
        load = {"kind": "support-motion", "support": moved, "displacement": [6e-5, 0, 8e-5]}
    else:
        size, drive = 10.0, {"force": "40:z"}
        load = {"kind": "harmonic", "at": 40.0, "force": [0, 0, size]}
    scenario = line(
        ROPE,
        0,
        {"position": [120, 0, 20], **tower},
        {"position": [200, 0, 15], "tensioner": True, "tensioner_mass": 5e3},
        theory=theory,
        model={"damping": {"mass": 1.0, "stiffness": 1e-2}},
        loads=[load | {"frequency": _HERTZ}],
        probes=[{"at": 70.0}],
        time={"duration": 22.0, "step": 0.005},
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RopesimWarning)
        blocks = list(simulate(scenario))
    time, *histories = (
        np.concatenate([block[name] for block in blocks if name in block])[-500:]
        for name in ("time", "probes/displacement", "supports/reaction")
    )
    phase = 2 * np.pi * _HERTZ * time
    waves = np.column_stack([np.sin(phase), np.cos(phase), np.ones_like(time)])
    errors = []
    for history, places in zip(histories, _PLACES, strict=True):
        in_plane = history[..., ::2].reshape(len(time), -1)
        steady = [1, 1j, 0] @ np.linalg.lstsq(waves, in_plane)[0] / size
        found = frf(scenario, _HERTZ, responses=places, **drive).values[0]
        errors.append(np.abs(found - steady).max() / np.abs(steady).max())
    return float(max(errors))
