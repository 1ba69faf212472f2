import numpy as np
import pytest

import ropesim
from ropesim.frequency import exact_condensation, guyan_condensation
from tests.frequency.lines import ROD, ROD_EI, ROD_MASS, ROPE, line, pinned_frequencies

FITTED = line(
    ROD | {"tension": 4e3},
    (0, "clamp"),
    {"position": [2, 0, 0.5]},
    {"position": [4, 1, 0]},
    attachments=[
        {"kind": "mass", "at": 1.5, "mass": 2.0, "rotary_inertia": 0.01},
        {"kind": "absorber", "at": 3.0, "mass": 1.0, "stiffness": 4e4},
    ],
)
KEPT = [(1.0, "z"), (1.0, "ry"), (3.3, "y")]


def test_midspan_stiffness_is_the_inverse_of_the_modal_series():
    numbers, hertz = np.arange(1, 200_001, 2), np.array([0.0, 0.3, 1.1, 4.0])
    squares = (2 * np.pi * pinned_frequencies(numbers, 100, 2e5, 9, 3e3)) ** 2
    receptance = np.sum(2 / 900 / (squares - (2 * np.pi * hertz[:, None]) ** 2), axis=1)
    found = exact_condensation(line(ROPE, 0, 100), [(50, "z")], hertz)
    assert found.ravel() == pytest.approx(1 / receptance, rel=1e-7)


def test_guyan_gives_the_textbook_end_rotation():
    stiffness, mass = guyan_condensation(line(ROD, 0, 2), [(0, "rz")])
    assert stiffness.item() == pytest.approx(3 * ROD_EI / 2, rel=1e-10)
    assert mass.item() == pytest.approx(2 * ROD_MASS * 8 / 105, rel=1e-6)


def test_guyan_is_the_exact_condensation_to_first_order():
    hertz = np.array([0.5, 1.0])
    stiffness, mass = guyan_condensation(FITTED, KEPT)
    guyan = stiffness - (2 * np.pi * hertz[:, None, None]) ** 2 * mass
    errors = np.linalg.norm(exact_condensation(FITTED, KEPT, hertz) - guyan, axis=(1, 2))
    assert errors[1] / errors[0] == pytest.approx(2**4, rel=0.01)


def test_the_parts_add_up_to_the_whole():
    cut = [(1.0, name) for name in ("x", "y", "z", "rx", "ry", "rz")]
    left, right, whole = (
        exact_condensation(FITTED, cut, 23.0, between=part)
        for part in ((0, 1), (1, FITTED.support_stations[-1]), None)
    )
    assert left + right == pytest.approx(whole, rel=1e-7, abs=1e-4)


def test_a_part_that_could_slide_still_condenses():
    over_sheaves = line(ROD, 0, (1, "sheave"), (3, "sheave"), 4)
    stiffness, _ = guyan_condensation(over_sheaves, [(2, "z")], between=(1, 3))
    assert stiffness.item() == pytest.approx(48 * ROD_EI / 8, rel=1e-9)


@pytest.mark.parametrize(
    ("keep", "options", "message"),
    [
        ([(0, "z")], {}, "held by a support"),
        ([(1, "z"), (1, "z")], {}, "listed twice"),
        ([(1, "up")], {}, "one of x, y, z"),
        ([], {}, "list pairs"),
        ([(9, "z")], {}, "off the line"),
        ([(1, "z")], {"between": (1.5, 2)}, "enclose"),
        ([(1, "z")], {"tension": float("nan")}, "finite"),
    ],
)
def test_bad_arguments(keep, options, message):
    with pytest.raises(ropesim.InputError, match=message):
        exact_condensation(line(ROD, 0, 2), keep, 1.0, **options)
