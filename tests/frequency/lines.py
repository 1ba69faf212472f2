"""Small scenarios, and the published figures, for the frequency-domain and tension tests."""

import tomllib
from pathlib import Path

import numpy as np

import ropesim

REFERENCE = Path(__file__).parents[1] / "reference"
# Rebecchi's steel rod.
ROD = {"diameter": 0.02, "density": 7850.0, "youngs_modulus": 206e9, "tension": 0.0}
ROD_EI = 206e9 * np.pi * 0.02**4 / 64
ROD_MASS = 7850 * np.pi * 0.02**2 / 4
ROPE = {
    "mass_per_length": 9.0,
    "axial_stiffness": 1.6e8,
    "bending_stiffness": 3e3,
    "tension": 200e3,
}
UNIT_BEAM = dict.fromkeys(ROPE, 1.0)


def published(name):
    return tomllib.loads((REFERENCE / f"{name}.toml").read_text())


def worst(found, expected):
    """The largest relative error."""
    expected = np.asarray(expected)
    return float(np.max(np.abs(np.asarray(found) - expected) / np.abs(expected)))


def line(rope, *supports, theory="linear", model=(), **keys):
    """A support is its x, (x, kind), or its whole table."""
    options = {"theory": theory, **({"rotary_inertia": False} if "density" in rope else {})}
    tables = [support if isinstance(support, dict) else _support(support) for support in supports]
    return ropesim.from_dict(
        {"rope": rope, "model": options | dict(model), "supports": tables, **keys}
    )


def _support(given):
    x, kind = given if isinstance(given, tuple) else (given, "pin")
    return {"position": [x, 0.0, 0.0], "kind": kind}


def in_direction(modes, direction="vertical"):
    return modes.frequencies[np.array(modes.directions) == direction]


def pinned_frequencies(modes, length, tension, mass=ROD_MASS, rigidity=ROD_EI):
    wavenumbers = np.asarray(modes) * np.pi / length
    return wavenumbers * np.sqrt((tension + rigidity * wavenumbers**2) / mass) / (2 * np.pi)


def cubic_frequencies(lengths, pinned_nodes, mass, rigidity, tension=0.0, lumped=False):
    """A plane beam of textbook cubic elements, as some of the published tables used."""
    from scipy.linalg import eigh

    elastic = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    geometric = [[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]
    consistent = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
    stiffness, inertia = np.zeros((2, 2 * len(lengths) + 2, 2 * len(lengths) + 2))
    for index, h in enumerate(lengths):
        own, scale = np.s_[2 * index : 2 * index + 4], np.outer([1, h, 1, h], [1, h, 1, h])
        stiffness[own, own] += scale * elastic * rigidity / h**3
        stiffness[own, own] += scale * geometric * tension / (30 * h)
        shares = np.diag([0.5, 0, 0.5, 0]) if lumped else scale * consistent / 420
        inertia[own, own] += mass * h * shares
    free = np.delete(np.arange(len(stiffness)), 2 * np.array(pinned_nodes))
    flexibilities = eigh(inertia[np.ix_(free, free)], stiffness[np.ix_(free, free)])[0]
    return flexibilities[::-1][:4] ** -0.5 / (2 * np.pi)
