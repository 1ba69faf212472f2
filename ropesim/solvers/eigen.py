"""The lowest eigenpairs of K x = w^2 M x, with none missed."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu

from ropesim.model.records import Array

# Eigenvalues this close are one multiple eigenvalue.
EQUAL = 1e-7
_SPARE = 8


def count_below(stiffness: sparse.csr_array, mass: sparse.csr_array, square: float) -> int:
    """By Sylvester's law, the number of negative pivots."""
    return int(np.count_nonzero(_factorise(stiffness - square * mass).U.diagonal() < 0))


def lowest(stiffness: sparse.csr_array, mass: sparse.csr_array, count: int) -> tuple[Array, Array]:
    """At least `count` squares and M-normal vectors, and every twin of the last. K is positive."""
    size, factors, wanted = stiffness.shape[0], _factorise(stiffness), count + _SPARE
    while 4 * wanted < size:
        inverse = LinearOperator(stiffness.shape, factors.solve, dtype=float)
        start = factors.solve(mass @ np.random.default_rng(wanted).standard_normal(size))
        squares, vectors = eigsh(stiffness, wanted, mass, sigma=0, OPinv=inverse, v0=start)
        order = np.argsort(squares)
        bound = squares[order[count - 1]] * (1 + 1e3 * EQUAL)
        found = int(np.count_nonzero(squares < bound))
        # Lanczos can overlook one of a multiple eigenvalue, which the count shows.
        if found >= count_below(stiffness, mass, bound):
            kept = order[:found]
            # One inverse iteration clears what Lanczos leaves in freedoms without mass.
            return squares[kept], factors.solve(mass @ vectors[:, kept]) * squares[kept]
        wanted *= 2
    # Solved for 1 / w^2, in which round-off spares the low modes.
    inverses, vectors = linalg.eigh(mass.toarray(), stiffness.toarray())
    kept = np.flatnonzero(inverses > inverses[-count] * (1 - 1e3 * EQUAL))[::-1]
    return 1 / inverses[kept], vectors[:, kept] / np.sqrt(inverses[kept])


def _factorise(matrix: sparse.csr_array) -> SuperLU:
    return splu(matrix.tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0)
