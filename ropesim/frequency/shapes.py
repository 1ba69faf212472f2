"""Mode shapes of a chain at known natural frequencies, and the direction of each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from ropesim.frequency.chain import Chain
from ropesim.frequency.element import Array, Counts
from ropesim.frequency.members import half_waves, member_stiffness

DIRECTIONS = ("vertical", "lateral", "axial", "torsional")
# Frequencies this close count as one, whose shapes may be mixed freely.
SAME_FREQUENCY = 1e-7
_POINTS_PER_HALF_WAVE = 6
_MOST_POINTS = 6000


class Shape(NamedTuple):
    direction: str
    translations: Array
    twists: Array


def drawing_stations(chain: Chain, highest: float, least_points: int) -> Array:
    """The nodes, and enough points between them to show the highest mode."""
    waves = half_waves(chain.section, chain.lengths, chain.tension, highest).sum()
    points = np.clip(_POINTS_PER_HALF_WAVE * waves, least_points, _MOST_POINTS)
    pieces = np.ceil(points * chain.lengths / chain.lengths.sum() - 1e-9).astype(np.int64)
    return chain.divided(np.maximum(pieces, 2)).stations


def mode_shapes(chain: Chain, omegas: Array, stations: Array) -> Iterator[Shape]:
    """One for each of the rising `omegas`, which must hold every mode of a shared frequency."""
    # Members shorter than a half wave have no pole, and hide no mode between their nodes.
    waves = half_waves(chain.section, chain.lengths, chain.tension, omegas[-1])
    chain = chain.divided(np.floor(waves / 0.7).astype(np.int64) + 1)
    static = chain.stiffness(0.0).diagonal()
    breaks = np.flatnonzero(np.diff(omegas) > SAME_FREQUENCY * omegas[1:]) + 1
    for group in np.split(omegas, breaks):
        vectors = _null_space(chain, group.mean(), len(group), static)
        yield from _separated(chain, group.mean(), chain.expansion @ vectors, stations)


def _separated(chain: Chain, omega: float, vectors: Array, stations: Array) -> list[Shape]:
    """The modes that share this frequency, each as pure in direction as it can be."""
    nodal = vectors[: 6 * len(chain.stations)].reshape(-1, 6, vectors.shape[1])
    motion = _between_nodes(chain, omega, nodal, stations)
    axes = chain.axes[_member_at(chain, stations)]
    energies = _energies(chain, stations, axes, motion, vectors[6 * len(chain.stations) :])
    # Equal frequencies: the mixes that make a weighted sum of the energies stationary are pure.
    total = energies.sum(axis=0)
    _, mixes = linalg.eigh(np.tensordot(np.arange(len(DIRECTIONS)), energies, 1), total)
    shapes = []
    for mix in mixes.T:
        direction = DIRECTIONS[np.argmax(mix @ energies @ mix)]
        translations, twists = motion[:, :3] @ mix, np.sum(axes[:, 0] * (motion[:, 3:] @ mix), 1)
        leading = twists if direction == "torsional" else translations.ravel()
        size = leading[np.argmax(np.abs(leading))]
        if direction != "torsional":
            size = np.copysign(np.linalg.norm(translations, axis=1).max(), size)
        # The mixes have unit energy. An absorber on a rigid support swings with the rope at rest.
        if size**2 * chain.section.mass * np.ptp(stations) < 1e-16:
            size = np.inf
        shapes.append(Shape(direction, translations / size, twists / size))
    return shapes


def _null_space(chain: Chain, omega: float, count: int, static: Array) -> Array:
    """By inverse iteration; a hair of the `static` diagonal keeps the matrix regular."""
    shifted = chain.stiffness(omega * (1 + 1e-11)) + sparse.diags_array(1e-15 * static)
    factors, scale = splu(sparse.csc_array(shifted)), np.sqrt(static)[:, None]
    vectors = np.random.default_rng(0).standard_normal((len(static), count))
    for _ in range(4):
        vectors, _ = np.linalg.qr(scale * factors.solve(scale * vectors))
    return vectors / scale


def _member_at(chain: Chain, stations: Array) -> Counts:
    members = np.searchsorted(chain.stations, stations, side="right") - 1
    return np.clip(members, 0, len(chain.lengths) - 1)


def _between_nodes(chain: Chain, omega: float, nodal: Array, stations: Array) -> Array:
    """(points, 6, modes). A point cuts its member into two, whose forces on it must balance."""
    members = _member_at(chain, stations)
    lengths = chain.lengths[members]
    before = np.clip(stations - chain.stations[members], 1e-10 * lengths, (1 - 1e-10) * lengths)
    # In the member's own axes, where a very short piece cannot spoil the other directions.
    (left, right), _ = member_stiffness(
        chain.section, np.array([before, lengths - before]), np.eye(3), chain.tension, omega
    )
    turn = np.kron(np.eye(2), chain.axes[members])
    pull = left[:, 6:, :6] @ turn @ nodal[members] + right[:, :6, 6:] @ turn @ nodal[members + 1]
    return -turn.mT @ np.linalg.solve(left[:, 6:, 6:] + right[:, :6, :6], pull)


def _energies(chain: Chain, stations: Array, axes: Array, motion: Array, swings: Array) -> Array:
    """(directions, modes, modes): the kinetic energy in each of DIRECTIONS, as quadratic forms."""
    section, widths = chain.section, np.gradient(stations)
    local = np.concatenate([axes @ motion[:, :3], axes @ motion[:, 3:]], axis=1)
    inertias = np.outer(widths, [*[section.mass] * 3, section.polar_inertia, 0.0, 0.0])
    for node in np.flatnonzero(chain.masses.any(axis=(1, 2))):
        point = np.argmin(np.abs(stations - chain.stations[node]))
        turn = np.kron(np.eye(2), axes[point])
        inertias[point] += np.diag(turn @ chain.masses[node] @ turn.T)
    parts = np.einsum("pf,pfi,pfj->fij", inertias, local, local)
    for item, swing in zip(chain.oscillators, swings, strict=True):
        shares = (chain.axes[min(item.node, len(chain.axes) - 1)] @ item.direction) ** 2
        parts[:3] += item.mass * shares[:, None, None] * np.outer(swing, swing)
    return np.array([parts[2] + parts[4], parts[1] + parts[5], parts[0], parts[3]])
