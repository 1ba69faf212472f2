import numpy as np
import pytest

import ropesim
from tests.lines import SUSPENSION, G, history, line, of_range, shipped

THEORIES = ["linear", "nonlinear"]
SPAN = [(0, 0), (100, 0)]
RAIL = {"axial_stiffness": 1e13, "bending_stiffness": 1e14}


def test_a_mass_crossing_the_other_way_mirrors_the_reactions():
    forward = history(shipped("moving-mass"))
    back = history(shipped("moving-mass", {"cabins.0.at": 10, "cabins.0.speed": -25}))
    assert (
        of_range(back["supports/reaction"][:, ::-1, 2], forward["supports/reaction"][..., 2]) < 1e-6
    )


@pytest.mark.parametrize("theory", THEORIES)
def test_cabins_enter_in_turn_and_are_nan_off_the_line(theory):
    cabin = {
        "mass": 50,
        "at": -10,
        "speed": 10,
        "count": 3,
        "spacing": 30,
        "suspension": SUSPENSION,
    }
    run = history(line(SPAN, theory, cabins=[cabin]))
    assert run["time"][-1] == pytest.approx(17, abs=0.02)
    expected = -10 + 10 * run["time"][:, None] - [0, 30, 60]
    on = (expected > -1e-6) & (expected < 100 + 1e-6)
    assert run["cabins/station"][on] == pytest.approx(expected[on])
    assert np.isnan(run["cabins/position"][~on]).all()
    assert np.isnan(run["cabins/force"][~on]).all()
    # No impact on entering: the force stays near the weight.
    assert np.abs(run["cabins/force"][on][:, 2] / (-50 * G) - 1).max() < 0.25


@pytest.mark.parametrize("speed", [10, -10])
def test_circulating_cabins_stay_evenly_spaced_without_end(speed):
    cabin = {"mass": 100, "speed": speed, "spacing": 30, "circulating": True, "at": 5}
    keys = line(SPAN, "linear", model={"element_length": 5}, cabins=[cabin], time={"duration": 40})
    stations = np.sort(history(keys)["cabins/station"], axis=1)
    assert set(np.isfinite(stations).sum(axis=1)) == {3, 4}
    gaps = np.diff(stations, axis=1)
    assert gaps[np.isfinite(gaps)] == pytest.approx(30)
    cabin.update(start_full=False, at=0 if speed > 0 else 100)
    on_line = np.isfinite(history(keys)["cabins/station"]).sum(axis=1)
    assert on_line[0] == 1
    assert set(on_line[len(on_line) // 4 :]) == {3, 4}


def test_a_speed_profile_is_followed_and_ends_the_run():
    profile = [[0, 0], [4, 8], [6, 8], [8, -2], [9, 0]]
    run = history(line(SPAN, "linear", cabins=[{"mass": 50, "at": 10, "speed_profile": profile}]))
    assert run["time"][-1] == pytest.approx(9)
    assert np.interp([2, 6, 9], run["time"], run["cabins/station"][:, 0]) == pytest.approx(
        [14, 42, 47]
    )


@pytest.mark.parametrize("theory", THEORIES)
def test_wheels_press_normal_and_the_haul_rope_takes_the_rest(theory):
    cabin = {
        "mass": 1e3,
        "at": 20,
        "speed": 5,
        "acceleration": 1,
        "attachment": "wheels",
        "wheelbase": 2,
    }
    run = history(
        line(
            [(0, 0), (80, 60)],
            theory,
            RAIL,
            cabins=[cabin],
            time={"duration": 7, "step": 0.01, "spectral_radius": 0.8},
        )
    )
    for time, acceleration in ((3, 1), (6.5, 0)):
        row = np.searchsorted(run["time"], time)
        assert run["cabins/haul_force"][row, 0] == pytest.approx(
            1e3 * (0.6 * G + acceleration), rel=1e-3
        )
        assert run["cabins/force"][row, 0] == pytest.approx(
            0.8e3 * G * np.array([0.6, 0, -0.8]), rel=1e-3, abs=1
        )


def test_a_wheelbase_shares_the_load_between_two_points():
    cabin = {"mass": 2e3, "at": 50, "wheelbase": 20}
    found = ropesim.static(
        line(SPAN, "linear", each={1: {"tensioner": True}}, cabins=[cabin], probes=[{"at": 50}])
    )
    expected = (1e3 * G * 40 + 9 * G * 100**2 / 8) / 3e5
    assert found.probes[0].displacement[2] == pytest.approx(-expected, rel=1e-4)


@pytest.mark.parametrize("theory", THEORIES)
def test_a_cabin_feels_no_ripple_from_long_elements(theory):
    """Left alone, 4 m elements would shake it by several per cent of its weight at 2 Hz."""
    cabin = {"mass": 1500, "at": 150, "speed": 8, "suspension": SUSPENSION}
    model = {"element_length": 4, "damping": {"mass": 2}}
    run = history(
        line([(0, 0), (400, 0)], theory, model=model, cabins=[cabin], time={"duration": 14})
    )
    assert np.ptp(run["cabins/force"][run["time"] > 12, 0, 2]) < 0.01 * 1500 * G


@pytest.mark.parametrize("step", [0.003, 0.005, 0.008])
@pytest.mark.parametrize("theory", THEORIES)
def test_a_heavy_rigid_mass_is_stable_where_the_step_matches_the_shortest_waves(theory, step):
    cabin = {"mass": 1e3, "speed": 15, "acceleration": 15, "at": 8}
    time = {"duration": 6, "step": step, "spectral_radius": 1}
    keys = line(
        [(0, 0), (120, 0)],
        theory,
        {"bending_stiffness": 10},
        {"element_length": 1},
        cabins=[cabin],
        time=time,
    )
    assert np.abs(history(keys)["cabins/force"][:, 0, 2] / (-1e3 * G) - 1).max() < 0.3


def test_a_heavy_rigid_mass_leaves_at_an_anchor_exactly_on_a_step():
    rope = {
        "mass_per_length": 2.5,
        "bending_stiffness": 6,
        "tension": 5e4,
        "axial_stiffness": 3.5e7,
    }
    cabin = {"mass": 1500, "speed": 8, "at": 94.4}
    run = history(line(SPAN, rope=rope, cabins=[cabin], time={"duration": 1}))
    assert np.isnan(run["cabins/station"][-1, 0])
    assert np.isfinite(run["supports/reaction"]).all()


def test_a_record_of_a_step_is_the_step():
    force, keys = [0, 300, -500], {"probes": [{"at": 30}], "time": {"duration": 1, "step": 0.002}}
    step = {"kind": "step", "at": 60, "force": force, "start": 0.101, "stop": 0.5}
    record = {
        "kind": "history",
        "at": 60,
        "record": [[0.101, *force], [0.3, *force], [0.5, *force]],
    }
    moves = [
        history(line(SPAN, "linear", loads=[load], **keys))["probes/displacement"]
        for load in (step, record)
    ]
    assert of_range(*moves) < 1e-9


def test_a_steady_side_wind_loads_the_supports_with_its_drag():
    drag = 1.25 / 2 * 20**2 * (1.2 * 0.05 * 100 + 3)
    for wind in (
        {"speed": 20},
        {"record": [[0, 20], [9, 20]]},
        {"record": [[0, 20, 90], [9, 20, 90]]},
    ):
        keys = line(
            SPAN,
            "linear",
            {"diameter": 0.05},
            cabins=[{"mass": 99, "at": 40, "drag_area": 3}],
            wind=wind,
        )
        run = history({**keys, "time": {"duration": 0.5}})
        assert run["supports/reaction"][..., 1].sum(axis=1) == pytest.approx(-drag, rel=1e-6)


def test_the_same_seed_gives_the_same_gusts_whatever_the_duration():
    def sway(seed, duration):
        wind = {"speed": 15, "turbulence_intensity": 0.2, "seed": seed}
        keys = line(
            SPAN,
            rope={"diameter": 0.05},
            wind=wind,
            probes=[{"at": 50}],
            time={"duration": duration},
        )
        return history(keys)["probes/displacement"][:1000]

    assert np.array_equal(sway(1, 6), sway(1, 9))
    assert of_range(sway(2, 6), sway(1, 6)) > 0.01
