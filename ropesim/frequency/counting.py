"""The count of Wittrick and Williams (1971), and eigenvalues found by bisecting on it.

A scan of the determinant can miss modes: close pairs, and those in which no node moves. The
count cannot.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ropesim.errors import AnalysisError
from ropesim.frequency.chain import Chain
from ropesim.frequency.element import Array, Counts
from ropesim.frequency.members import member_stiffness

_MEMBERS_AT_ONCE = 20_000
_TRIALS_PER_CALL = 30
_PRECISION = 1e-12
# Irrational, so that no trial value lands on the pole of a member with round dimensions.
_LADDER = np.sqrt(2) * np.pi ** np.arange(-20.0, 40.0)


def count_below(chain: Chain, tension: ArrayLike, omega: ArrayLike) -> Counts:
    """How many natural frequencies lie below `omega`, for each pair of the two arrays.

    At omega = 0 it is the number of buckling loads that have been passed.
    """
    pairs = np.column_stack(np.broadcast_arrays(tension, omega))
    batches = min(len(pairs), 1 + len(pairs) * len(chain.lengths) // _MEMBERS_AT_ONCE)
    return np.concatenate([_count(chain, *batch.T) for batch in np.array_split(pairs, batches)])


def find_steps(counter: Callable[[Array], Counts], count: int) -> Array:
    """The positive values at which `counter` first reaches 1, 2, ... `count`."""
    rungs = np.zeros(0, np.int64)
    for trials in np.split(_LADDER, 6):
        rungs = np.maximum.accumulate(np.concatenate([rungs, counter(trials)]))
        if rungs[-1] >= count:
            break
    wanted = np.arange(1, count + 1)
    above = np.searchsorted(rungs, wanted)
    if above[0] == 0 or above[-1] == len(rungs):
        raise AnalysisError(
            "the exact element cannot bracket the modes: the line is nearly a mechanism, or far "
            "out of scale; check the supports and the units of the rope's values"
        )
    low, high = _LADDER[above - 1], _LADDER[above]
    # A call costs about as much as thirty trials in it, so few modes get several cuts at a time.
    parts = max(2, _TRIALS_PER_CALL // count)
    while np.any(high - low > _PRECISION * high):
        cuts = np.linspace(low, high, parts + 1)
        trials, which = np.unique(cuts[1:-1], return_inverse=True)
        below = np.sum(counter(trials)[which] < wanted, axis=0)
        low, high = cuts[below, wanted - 1], cuts[below + 1, wanted - 1]
    return np.sort((low + high) / 2)


def _count(chain: Chain, tension: Array, omega: Array) -> Counts:
    """Clamped modes of the parts, plus the negative pivots of a block elimination."""
    members, clamped = member_stiffness(
        chain.section, chain.lengths, chain.axes, tension[:, None], omega[:, None]
    )
    total = clamped.sum(axis=1)
    diagonal = chain.springs - omega[:, None, None, None] ** 2 * chain.masses
    diagonal[:, :-1] += members[..., :6, :6]
    diagonal[:, 1:] += members[..., 6:, 6:]
    for node, direction, mass, spring in chain.oscillators:
        inertia = mass * omega**2
        margin = np.where(inertia == spring, np.spacing(spring), spring - inertia)
        total += margin < 0
        felt = -spring * inertia / margin
        diagonal[:, node, :3, :3] += felt[:, None, None] * np.outer(direction, direction)
    bases = chain.free_bases
    diagonal = bases.mT @ diagonal @ bases + np.eye(6) * np.all(bases == 0, axis=1, keepdims=True)
    coupling = bases[:-1].mT @ members[..., :6, 6:] @ bases[1:]
    for node in range(len(bases)):
        # Scaling keeps the signs, and stops a stiff direction from drowning a soft one.
        scale = np.abs(diagonal[:, node]).max(axis=2, initial=1e-300)[..., None] ** -0.5
        pivots, vectors = np.linalg.eigh(scale * diagonal[:, node] * scale.mT)
        total += (pivots < 0).sum(axis=1)
        if node < len(bases) - 1:
            passed = (scale * vectors).mT @ coupling[:, node]
            pivots[pivots == 0] = np.finfo(float).eps
            diagonal[:, node + 1] -= passed.mT @ (passed / pivots[..., None])
    return total
