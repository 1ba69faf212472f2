"""The closed form's limits, and its agreement with the mesh where both hold."""

import numpy as np
import pytest
from scipy.optimize import brentq

import ropesim
from ropesim.frequency import frf
from ropesim.frequency.starossek import SaggingCable
from ropesim.scenario.loading import with_changes
from tests.frequency.lines import ROPE, line

CABLE = SaggingCable(200.0, 9.0, 1.6e8, 2e5, 0.3, 9.81)
DAMPED = {"damping": {"mass": 0.15, "stiffness": 2e-3}}
STAY = line(ROPE, 0, {"position": [90, 120, 40]}, theory="nonlinear", model=DAMPED)


def omega_squared(wave):
    return (wave / CABLE.length) ** 2 * CABLE.tension / CABLE.mass


def test_the_static_chord_stiffness_is_ernsts():
    ernst = 1.6e8 / CABLE.effective_length / (1 + CABLE.irvine_parameter / 12)
    for wave in (0.0, 9e-4, 1.1e-3):
        assert CABLE.stiffness(omega_squared(wave))[0, 0] == pytest.approx(ernst, rel=1e-6)


def test_the_first_pole_is_irvines_symmetric_mode():
    def irvine(wave):
        return np.tan(wave / 2) - wave / 2 + 4 / CABLE.irvine_parameter * (wave / 2) ** 3

    pole = brentq(irvine, np.pi + 1e-6, 3 * np.pi - 1e-6)
    below, above = (
        CABLE.stiffness(omega_squared(pole * x))[0, 0].real for x in (1 - 1e-7, 1 + 1e-7)
    )
    assert below < -1e10 and above > 1e10


def test_the_terms_that_are_infinite_at_pi_cancel():
    at, beside = (CABLE.stiffness(omega_squared(wave))[:4, :4] for wave in (np.pi, np.pi + 1e-5))
    assert at == pytest.approx(beside, abs=1e-3 * np.abs(beside).max())


def test_damping_takes_energy_and_the_shape_meets_its_ends():
    for wave in np.random.default_rng(0).uniform(0.1, 15, 20):
        squared = omega_squared(wave) * (1 - 0.05j)
        stiffness = CABLE.stiffness(squared)
        assert np.linalg.eigvalsh(stiffness.imag).min() > -1e-9 * np.abs(stiffness).max()
        for end in (0, 1):
            assert CABLE.displacement(squared, end) == pytest.approx(np.eye(6)[end::2], abs=1e-9)


@pytest.mark.parametrize("motion", ["Support 1:x", "Support 2:z"])
def test_it_agrees_with_the_mesh_in_global_axes(motion):
    places = ["Support 1:y", "Support 2:z", "50:x", "50:z", "110:0.6,0.8,0"]
    hertz = np.linspace(0, 0.8, 17)
    result = frf(STAY, hertz, motion=motion, responses=places, starossek=True)
    # The parabola is symmetric and the inclined catenary is not: about epsilon tan(inclination).
    errors = np.abs(result.starossek - result.values) / np.abs(result.values).max(axis=0)
    assert errors.max() < 0.025


def test_it_warns_outside_its_range():
    steep = with_changes(STAY, {"supports.1.position": [60, 0, 140]})
    with pytest.warns(ropesim.RopesimWarning, match="range of validity"):
        frf(steep, 0.2, motion="Support 1:x", starossek=True)
    with pytest.warns(ropesim.RopesimWarning, match="no inertia along the chord"):
        frf(STAY, 3.0, motion="Support 1:x", starossek=True)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"supports.1.tensioner": True}, "tensioner"),
        ({"cabins": [{"mass": 100, "at": 9}]}, "cabins"),
        ({"supports": [{"position": [x, 0, 0]} for x in (0, 50, 100)]}, "single span"),
    ],
)
def test_it_refuses_what_is_not_a_bare_anchored_span(changes, key):
    with pytest.raises(ropesim.InputError, match=key):
        frf(with_changes(STAY, changes), 0.2, motion="Support 1:x", starossek=True)
