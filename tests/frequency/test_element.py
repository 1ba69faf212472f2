"""The exact element against its textbook form in arbitrary precision, and against closed forms."""

import mpmath
import numpy as np
import pytest

from ropesim.frequency.element import beam_mass, beam_stiffness, rod_stiffness


def textbook_stiffness(load, inertia):
    """End forces over end motions of cos, sin, cosh and sinh, for L = EI = 1."""
    with mpmath.workdps(60 + int(abs(load) ** 0.5 + inertia**0.25)):
        load, root = mpmath.mpf(load), mpmath.sqrt(mpmath.mpf(load) ** 2 + 4 * mpmath.mpf(inertia))
        a, b = mpmath.sqrt((root - load) / 2), mpmath.sqrt((root + load) / 2)
        rates = [1j * a, -1j * a, b, -b]

        def rows(*terms):
            return mpmath.matrix([[f(r) * mpmath.exp(r * z) for r in rates] for f, z in terms])

        motions = rows((lambda r: 1, 0), (lambda r: r, 0), (lambda r: 1, 1), (lambda r: r, 1))
        forces = rows(
            (lambda r: r**3 - load * r, 0),
            (lambda r: -(r**2), 0),
            (lambda r: load * r - r**3, 1),
            (lambda r: r**2, 1),
        )
        return np.array((forces * motions**-1).tolist(), complex).real


@pytest.mark.parametrize("seed", range(30))
def test_stiffness_from_compression_to_ropeway_scale(seed):
    rng = np.random.default_rng(seed)
    load = 10 ** rng.uniform(-5, 6.5) if seed % 3 else -(10 ** rng.uniform(-5, 3))
    inertia = 10 ** rng.uniform(-8, 2) * max(1, abs(load))
    expected = textbook_stiffness(load, inertia)
    found, _ = beam_stiffness(1.0, 1.0, load, inertia)
    assert found == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())


@pytest.mark.parametrize("load", [-30.0, 0.0, 9e-4, 1.1e-3, 4e6])
def test_the_static_limit_is_continuous(load):
    expected = textbook_stiffness(load, 1e-18)
    assert beam_stiffness(1.0, 1.0, load, 0.0)[0] == pytest.approx(expected, rel=1e-8)


def test_the_count_steps_at_the_clamped_beams_frequencies():
    roots = np.array([4.730040745, 7.853204624, 10.99560784, 14.13716549])
    for side, first in ((1 - 1e-8, 0), (1 + 1e-8, 1)):
        _, counts = beam_stiffness(1.0, 1.0, 0.0, (side * roots) ** 4)
        assert counts.tolist() == list(range(first, first + 4))


def test_the_mass_is_the_consistent_one_without_tension():
    mass = beam_mass(np.array(1.0), 7.0, 0.0, 420.0, 0.0)
    assert mass[0] == pytest.approx([156, 22, 54, -13], rel=1e-6)
    assert mass[1] == pytest.approx([22, 4, 13, -3], rel=1e-6)


def test_the_rod_follows_its_closed_form():
    stiffness, count = rod_stiffness(2.0, 3.0, 12.0)
    assert stiffness[0] == pytest.approx(3 * 2 / np.sin(4) * np.array([np.cos(4), -1]))
    assert count == 1
