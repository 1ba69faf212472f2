"""Small scenarios to start from, and a run held in memory."""

import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import ropesim
from ropesim.simulation.run import simulate

ROOT = Path(__file__).parents[1]
G = 9.81
ROPE = {"mass_per_length": 9.0, "axial_stiffness": 1.2e8, "bending_stiffness": 1e3, "tension": 3e5}
SUSPENSION = {"frequency": 3.0, "damping_ratio": 0.05}


def shipped(name, overrides=None):
    return ropesim.load(ROOT / "scenarios" / f"{name}.toml", overrides)


def reference_table(name):
    return np.loadtxt(ROOT / "tests" / "reference" / name, delimiter=",", skiprows=3)


def line(points, theory="nonlinear", rope=None, model=None, each=None, **keys):
    """Scenario keys. A point is (x, z) or (x, y, z); `each` adds keys to supports, by index."""
    supports = [{"position": [p[0], 0, p[1]] if len(p) == 2 else list(p)} for p in points]
    for index, more in (each or {}).items():
        supports[index].update(more)
    rope = {key: value for key, value in {**ROPE, **(rope or {})}.items() if value is not None}
    return {
        "rope": rope,
        "model": {"theory": theory, **(model or {})},
        "supports": supports,
        **keys,
    }


@contextmanager
def quietly():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ropesim.RopesimWarning)
        yield


def history(scenario):
    """Every dataset of a run, by its path in the result file."""
    with quietly():
        blocks = list(simulate(scenario))
    return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}


def static(scenario):
    with quietly():
        return ropesim.static(scenario)


def reactions(scenario):
    return np.array([support.reaction for support in static(scenario).supports])


def frequencies(scenario, count, *directions):
    with quietly():
        found = ropesim.modes(scenario, count)
    chosen = [not directions or direction in directions for direction in found.directions]
    return found.frequencies[chosen]


def of_range(values, reference):
    """The greatest error as a share of the reference's range."""
    return float(np.abs(values - reference).max() / np.ptp(reference))


def relative(values, reference):
    return float(np.abs(np.asarray(values) / np.asarray(reference) - 1).max())


def imbalance(run):
    """How far the energy balance drifts, as a share of the largest kinetic energy."""
    total = sum(run[f"energy/{name}"] for name in ("kinetic", "potential", "dissipated"))
    return float(np.ptp(total - run["energy/work"]) / run["energy/kinetic"].max())
