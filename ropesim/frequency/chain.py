"""A straight-span line as a chain of exact members, with a node only where something acts."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ropesim.frequency.element import Array, Counts
from ropesim.frequency.members import member_mass, member_stiffness
from ropesim.scenario.section import Section


class Oscillator(NamedTuple):
    """A mass on a spring, with one freedom along `direction`."""

    node: int
    direction: Array
    mass: float
    stiffness: float


@dataclass(frozen=True)
class Chain:
    """Nodal matrices are (nodes, 6, 6) in global axes. `held` projects onto what cannot move."""

    section: Section
    tension: float
    stations: Array
    axes: Array
    springs: Array
    masses: Array
    held: Array
    oscillators: tuple[Oscillator, ...]

    @property
    def lengths(self) -> Array:
        return np.diff(self.stations)

    @cached_property
    def free_bases(self) -> Array:
        """Per node, orthonormal columns that span its free motions; zero columns fill up to six."""
        shares, vectors = np.linalg.eigh(self.held)
        return vectors * (shares < 0.5)[:, None, :]

    @cached_property
    def expansion(self) -> sparse.csr_array:
        """From the free freedoms to all: six per node, then one per oscillator."""
        nodal = 6 * len(self.stations)
        size = nodal + len(self.oscillators)
        bases = _scatter(self.free_bases, np.arange(nodal).reshape(-1, 6), size)
        bases += sparse.diags_array((np.arange(size) >= nodal).astype(float))
        used = np.flatnonzero(abs(bases).sum(axis=0))
        return sparse.csr_array(bases[:, used])

    def node_at(self, station: float) -> int:
        return int(np.argmin(np.abs(self.stations - station)))

    def stiffness(self, omega: float) -> sparse.csc_array:
        """The dynamic stiffness of the free freedoms."""
        members, _ = member_stiffness(self.section, self.lengths, self.axes, self.tension, omega)
        return self._assemble(members, 1.0, -(omega**2))

    def mass(self) -> sparse.csc_array:
        """-dD/d(w^2) at w = 0."""
        members = member_mass(self.section, self.lengths, self.axes, self.tension)
        return self._assemble(members, 0.0, 1.0)

    def divided(self, pieces: Counts) -> "Chain":
        """The same line, with each member cut into so many equal ones."""
        old = np.concatenate([[0], np.cumsum(pieces)])

        def spread(nodal: Array) -> Array:
            wider = np.zeros((old[-1] + 1, 6, 6))
            wider[old] = nodal
            return wider

        return replace(
            self,
            stations=np.interp(np.arange(old[-1] + 1), old, self.stations),
            axes=np.repeat(self.axes, pieces, axis=0),
            springs=spread(self.springs),
            masses=spread(self.masses),
            held=spread(self.held),
            oscillators=tuple(item._replace(node=old[item.node]) for item in self.oscillators),
        )

    def between(self, first: int, last: int) -> "Chain":
        """The part from one node to another, with all that acts on those two."""
        nodes = slice(first, last + 1)
        return replace(
            self,
            stations=self.stations[nodes],
            axes=self.axes[first:last],
            springs=self.springs[nodes],
            masses=self.masses[nodes],
            held=self.held[nodes],
            oscillators=tuple(
                item._replace(node=item.node - first)
                for item in self.oscillators
                if first <= item.node <= last
            ),
        )

    def _assemble(self, members: Array, of_springs: float, of_masses: float) -> sparse.csc_array:
        size = self.expansion.shape[0]
        starts = 6 * np.arange(len(self.stations))[:, None]
        nodal = of_springs * self.springs + of_masses * self.masses
        members[:, :6, :6] += nodal[:-1]
        members[-1, 6:, 6:] += nodal[-1]
        whole = _scatter(members, starts[:-1] + np.arange(12), size)
        if self.oscillators:
            nodes, directions, masses, springs = map(np.array, zip(*self.oscillators, strict=True))
            stretch = np.column_stack([-directions, np.ones(len(nodes))])
            blocks = of_springs * np.einsum("k,ki,kj->kij", springs, stretch, stretch)
            blocks[:, 3, 3] += of_masses * masses
            own = np.arange(size - len(nodes), size)
            whole += _scatter(blocks, np.column_stack([starts[nodes] + np.arange(3), own]), size)
        return sparse.csc_array(self.expansion.T @ whole @ self.expansion)


def _scatter(blocks: Array, freedoms: NDArray[np.integer], size: int) -> sparse.csr_array:
    rows, columns = np.broadcast_arrays(freedoms[:, :, None], freedoms[:, None, :])
    return sparse.csr_array((blocks.ravel(), (rows.ravel(), columns.ravel())), shape=(size, size))
