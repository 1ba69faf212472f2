"""Exact modes and buckling loads against closed forms and against the converged mesh."""

import numpy as np
import pytest
from scipy.optimize import brentq

import ropesim
from ropesim.frequency import buckling_loads
from ropesim.frequency.exact_modes import exact_modes
from ropesim.scenario.loading import with_changes
from tests.frequency.lines import (
    ROD,
    ROD_EI,
    ROD_MASS,
    ROPE,
    in_direction,
    line,
    pinned_frequencies,
)


def test_twin_modes_are_clean_sines_on_an_inclined_span():
    modes = exact_modes(line(ROPE, 0, {"position": [0, 800, 600]}), 5)
    assert modes.directions == ["vertical", "lateral", "vertical", "lateral", "vertical"]
    numbers = np.array([1, 1, 2, 2, 3])
    assert modes.frequencies == pytest.approx(pinned_frequencies(numbers, 1000, 2e5, 9, 3e3), 1e-10)
    for shape, number, along in zip(
        modes.shapes, numbers, [(0, -0.6, 0.8), (1, 0, 0)] * 3, strict=False
    ):
        expected = np.outer(np.sin(number * np.pi * modes.stations / 1000), along)
        assert shape * np.sign(np.sum(shape * expected)) == pytest.approx(expected, abs=1e-3)


def test_modes_in_which_no_node_moves_are_found_with_their_shapes():
    modes = exact_modes(line(ROD, (0, "clamp"), (2, "clamp"), (4, "clamp")), 4)
    first = 4.730040745**2 / 4 * np.sqrt(ROD_EI / ROD_MASS) / (2 * np.pi)
    assert modes.frequencies == pytest.approx([first] * 4, rel=1e-8)
    assert modes.directions == ["vertical", "vertical", "lateral", "lateral"]
    assert np.linalg.matrix_rank(modes.shapes.reshape(4, -1), tol=0.1) == 4


def test_rotary_inertia_and_the_rods_modes():
    bar = ROD | {"diameter": 0.1, "tension": 1e5}
    far_end = {"position": [1, 0, 0], "tensioner": True, "tensioner_mass": 30.0}
    modes = exact_modes(line(bar, 0, far_end, model={"rotary_inertia": True}), 12)
    mass, rigidity, k = 25 * ROD_MASS, 625 * ROD_EI, np.pi * np.arange(1, 4)
    bending = pinned_frequencies([1, 2, 3], 1, 1e5, mass, rigidity) / np.sqrt(1 + (k * 0.025) ** 2)
    assert in_direction(modes)[:3] == pytest.approx(bending, rel=1e-9)
    speed = np.sqrt(206e9 / 7850)
    assert in_direction(modes, "torsional")[0] == pytest.approx(speed / np.sqrt(2.6) / 2, rel=1e-8)
    root = brentq(lambda x: x * np.tan(x) - mass / 30, 0.1, 1.5)
    assert in_direction(modes, "axial")[0] == pytest.approx(root * speed / (2 * np.pi), rel=1e-9)
    twisting = modes.directions.index("torsional")
    assert np.abs(modes.shapes[twisting]).max() < 1e-9
    assert modes.twists[twisting] == pytest.approx(np.sin(np.pi * modes.stations), abs=1e-6)


def test_an_absorber_on_a_rigid_support_swings_alone():
    absorber = {"kind": "absorber", "at": 0.0, "mass": 2.0, "stiffness": 8.0}
    modes = exact_modes(line(ROPE, 0, 100, attachments=[absorber]), 2)
    assert modes.frequencies[0] == pytest.approx(1 / np.pi, rel=1e-9)
    assert modes.directions[0] == "vertical"
    assert not modes.shapes[0].any()


@pytest.mark.parametrize("gap", [0.0, 1e-12, 1e-7, 1e-4, 1e-3, 1e-2])
def test_attachments_a_hair_apart_act_as_one(gap):
    def frequencies(*masses):
        lumps = [{"kind": "mass", "at": at, "mass": mass} for at, mass in masses]
        return exact_modes(line(ROPE, 0, 100, attachments=lumps), 6).frequencies

    together = frequencies((30 + gap / 2, 200))
    assert frequencies((30, 100), (30 + gap, 100), (gap, 1)) == pytest.approx(together, rel=3e-5)


def random_line(seed):
    """A stiff bar, kinked in space, with one of everything."""
    rng = np.random.default_rng(seed)
    points = np.cumsum(rng.uniform([2, -0.7, -1], [3, 0.7, 1], (4, 3)), axis=0).tolist()
    supports = [
        {"position": points[0], "kind": "clamp" if seed % 2 else "pin"},
        {"position": points[1], "hold_down": True, "stiffness": 2e5 if seed % 3 else None},
        {"position": points[2], "kind": "pin", "rotational_stiffness": 3e3},
        {"position": points[3], "tensioner": True, "tensioner_mass": 400.0},
    ]
    stations = 0.3 + 0.9 * rng.permutation(6) + rng.uniform(0, 0.4, 6)
    fittings = [
        {"kind": "mass", "mass": 3.0, "rotary_inertia": 0.05},
        {"kind": "spring", "stiffness": 2e4, "rotational_stiffness": 500.0},
        {"kind": "spring", "stiffness": 5e4, "direction": rng.normal(size=3).tolist()},
        {"kind": "absorber", "mass": 1.0, "stiffness": 9e3, "direction": [0.3, 0.2, 1]},
    ]
    swinging = {"hanger_length": 0.4, "carriage_mass": 1.0, "suspension": {"frequency": 9.0}}
    section = {"width": 0.02, "height": 0.03, "density": 7850.0, "youngs_modulus": 2e11}
    return line(
        section | {"tension": rng.uniform(2e3, 2e4)},
        *supports,
        model={"rotary_inertia": True},
        attachments=[item | {"at": at} for item, at in zip(fittings, stations, strict=False)],
        cabins=[{"mass": 2.0, "at": stations[4]}, {"mass": 3.0, "at": stations[5], **swinging}],
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_mesh_converges_to_the_exact_modes(seed):
    scenario = random_line(seed)
    exact = exact_modes(scenario, 14)
    meshed = ropesim.modes(with_changes(scenario, {"model.element_length": 0.04}), 14)
    assert exact.frequencies == pytest.approx(meshed.frequencies, rel=2e-5)
    for own, other in zip(exact.shapes, meshed.shapes, strict=True):
        other = [np.interp(exact.stations, meshed.equilibrium.stations, part) for part in other.T]
        cosine = np.sum(own.T * other) / np.linalg.norm(own) / np.linalg.norm(other)
        assert abs(cosine) > 0.9999


def test_a_rope_over_sheaves_has_the_directions_of_the_mesh():
    scenario = line(ROPE, 0, {"position": [120, 0, 30]}, {"position": [310, 0, 40]})
    exact, meshed = exact_modes(scenario, 10), ropesim.modes(scenario, 10)
    for direction in ("vertical", "lateral"):
        expected = in_direction(meshed, direction)
        assert in_direction(exact, direction) == pytest.approx(expected, rel=2e-4)


def test_buckling_follows_euler_in_both_planes():
    bar = {"width": 0.02, "height": 0.03, "density": 7850.0, "youngs_modulus": 2e11, "tension": 9e3}
    weak = np.pi**2 * 2e11 * 0.03 * 0.02**3 / 12 / 2**2
    assert buckling_loads(line(bar, 0, 2), 3) == pytest.approx(weak * np.array([1, 2.25, 4]), 1e-7)
    assert buckling_loads(line(bar, (0, "clamp"), (2, "clamp"))) == pytest.approx([4 * weak], 1e-8)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"supports.1.length": 2.0}, r"supports\[1\].length"),
        ({"supports.1.kind": "hanger", "supports.1.length": 2.0}, r"supports\[1\].kind"),
        ({"cabins": [{"mass": 500, "at": 50, "wheelbase": 2}]}, r"cabins\[0\].wheelbase"),
        ({"cabins": [{"mass": 500, "at": 50, "attachment": "wheels"}]}, r"cabins\[0\].attachment"),
    ],
)
def test_what_it_cannot_represent_is_refused(changes, key):
    scenario = with_changes(line(ROPE, 0, {"position": [100, 0, 9]}, 200), changes)
    with pytest.raises(ropesim.InputError, match=key):
        exact_modes(scenario)


def test_what_it_leaves_out_is_warned_of():
    with pytest.warns(ropesim.RopesimWarning, match="leaves out sag"):
        exact_modes(line(ROPE, 0, 100, theory="nonlinear"), 1)
    with pytest.warns(ropesim.RopesimWarning, match=r"attachments\[0\].*undamped"):
        exact_modes(line(ROPE, 0, 100, attachments=[{"kind": "damper", "at": 5, "damping": 9}]), 1)


@pytest.mark.parametrize("count", [0, 501, 2.5])
def test_the_count_is_checked(count):
    with pytest.raises(ropesim.InputError, match="count"):
        exact_modes(line(ROPE, 0, 100), count)
