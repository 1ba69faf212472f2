"""Small lines that the tests of figures, playback and the report run once and share."""

import shutil
import warnings
from functools import cache

import h5py
import pytest

import ropesim

AWKWARD = "<b>T1</b> $x$ =A1"
ROPE = {
    "mass_per_length": 9.4,
    "axial_stiffness": 1.2e8,
    "bending_stiffness": 1e3,
    "diameter": 0.05,
    "tension": 200e3,
}
CABIN = {
    "mass": 1500,
    "carriage_mass": 100,
    "hanger_length": 3.0,
    "floor_depth": 1.1,
    "drag_area": 4.0,
    "suspension": {"frequency": 2.0, "damping_ratio": 0.2},
}
STEEL_BAR = {"density": 7850, "youngs_modulus": 2.1e11, "diameter": 0.01, "tension": 100.0}
EAST, NORTH, HIGH = 2_600_000.0, 1_200_000.0, 1500.0

LINES = {
    # Kinked in plan, in survey coordinates, with one cabin that leaves and one that enters.
    "gondola": {
        "name": "A & <i>B</i> $y$",
        "terrain": [[0, HIGH - 6], [60, HIGH + 6], [100, HIGH + 2], [165, HIGH + 14]],
        "rope": ROPE | {"breaking_force": 1.85e6},
        "model": {"element_length": 4.0},
        "supports": [
            {"name": "_Valley", "position": [EAST, NORTH, HIGH]},
            {"name": AWKWARD, "position": [EAST + 60, NORTH, HIGH + 20]},
            {"name": "Top", "position": [EAST + 160, NORTH + 20, HIGH + 22]},
        ],
        "cabins": [CABIN | {"at": at, "speed": 6.0} for at in (45.0, 150.0, -12.0)],
        "wind": {"speed": 12.0},
        "time": {"duration": 5.0, "step": 0.02},
        "probes": [{"name": "_mid $\\frac$", "at": 110.0}],
    },
    "beam": {
        "gravity": 0.0,
        "rope": STEEL_BAR,
        "model": {"theory": "linear", "element_length": 0.05},
        "supports": [{"position": [0, 0, 0]}, {"position": [1, 0, 0]}],
        "loads": [{"kind": "step", "at": 0.5, "force": [0, 0, -2.0]}],
        "time": {"duration": 0.1, "step": 1e-4},
        "output": {"frame_rate": 1000.0},
    },
    "vertical": {
        "rope": ROPE,
        "model": {"theory": "linear", "element_length": 5.0},
        "supports": [{"position": [5, 5, 0]}, {"position": [5, 5, 100]}],
        "cabins": [{"mass": 200, "at": 20.0, "speed": 4.0}],
        "loads": [{"kind": "step", "at": 50.0, "force": [9e4, 0, 0]}],
        "time": {"duration": 2.0, "step": 0.01},
    },
    "at rest": {
        "rope": ROPE,
        "model": {"element_length": 10.0},
        "supports": [{"position": [0, 0, 0]}, {"position": [-100, 0, -30]}],
        "time": {"duration": 0.01, "step": 0.01},
    },
}


def run_line(keys, path):
    with warnings.catch_warnings():
        # Coarse little lines are warned of, which is not what these tests are about.
        warnings.simplefilter("ignore", ropesim.RopesimWarning)
        ropesim.run(ropesim.from_dict(keys), path)
    return path


@cache
def _made(name, folder):
    path = folder / f"viewed {name}.h5"
    if name != "incomplete":
        return run_line(LINES[name], path)
    shutil.copy(_made("gondola", folder), path)
    with h5py.File(path, "r+") as file:
        file["complete"][()] = 0
        file["time"].resize((40,))
        file["frames/time"].resize((20,))
    return path


@pytest.fixture(scope="session")
def result_of(tmp_path_factory):
    """The result file of a line of `LINES`, or of "incomplete": the gondola's, cut short."""
    return lambda name: _made(name, tmp_path_factory.getbasetemp())
