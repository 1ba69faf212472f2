"""Small motions in the frequency domain. The public names are described in docs/frequency.md."""

from ropesim.frequency.condensation import exact_condensation, guyan_condensation
from ropesim.frequency.exact_modes import buckling_loads
from ropesim.frequency.response import frf

__all__ = ["buckling_loads", "exact_condensation", "frf", "guyan_condensation"]
