"""Rope tension from measurements. The public names are described in docs/tension.md."""

from ropesim.identification.ambient import ambient_peaks
from ropesim.identification.from_amplitudes import tension_from_amplitudes
from ropesim.identification.from_deflections import tension_from_deflections
from ropesim.identification.from_frequencies import tension_from_frequencies
from ropesim.identification.from_peaks import tension_from_peaks
from ropesim.identification.from_shapes import tension_from_shapes
from ropesim.identification.hammer import hammer_peaks

__all__ = [
    "ambient_peaks",
    "hammer_peaks",
    "tension_from_amplitudes",
    "tension_from_deflections",
    "tension_from_frequencies",
    "tension_from_peaks",
    "tension_from_shapes",
]
