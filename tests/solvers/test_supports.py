import numpy as np
import pytest

import ropesim
from tests.lines import G, frequencies, history, line, reactions, static

THEORIES = ["linear", "nonlinear"]
BEAM = {"mass_per_length": 10.0, "bending_stiffness": 2e6, "axial_stiffness": 1e11, "tension": 0}
CREST = [(0, 0), (100, 8), (200, 0)]
VALLEY = [(0, 0), (100, -8), (200, 0)]


@pytest.mark.parametrize("theory", THEORIES)
def test_clamps_carry_the_fixed_end_moments(theory):
    each = {0: {"kind": "clamp"}, 1: {"kind": "clamp", "tensioner": True}}
    found = static(line([(0, 0), (6, 0)], theory, BEAM, each=each))
    moment = 10 * G * 6**2 / 12
    assert found.supports[0].moment == pytest.approx([0, -moment, 0], rel=1e-4, abs=1e-6)
    assert found.supports[1].moment == pytest.approx([0, moment, 0], rel=1e-4, abs=1e-6)
    assert found.spans[0].sag == pytest.approx(10 * G * 6**4 / (384 * 2e6), rel=1e-3)


@pytest.mark.parametrize("theory", THEORIES)
def test_a_real_tower_stiffness_shares_the_load(theory):
    stiffness = 48 * 2e6 / 12**3
    each = {1: {"stiffness": stiffness}, 2: {"tensioner": True}}
    found = reactions(line([(0, 0), (6, 0), (12, 0)], theory, BEAM, each=each))
    # As stiff as the beam itself, it takes half of the 5/8 that a rigid one would.
    assert found[1, 2] == pytest.approx(5 / 16 * 10 * G * 12, rel=1e-4)


@pytest.mark.parametrize("theory", THEORIES)
def test_a_rotational_stiffness_lies_between_pin_and_clamp(theory):
    each = {0: {"rotational_stiffness": 3 * 2e6 / 6}, 1: {"tensioner": True}}
    found = static(line([(0, 0), (6, 0)], theory, BEAM, each=each))
    assert found.supports[0].moment[1] == pytest.approx(-10 * G * 6**2 / 16, rel=1e-3)


@pytest.mark.parametrize("theory", THEORIES)
def test_a_vertical_rope_hangs_and_sways(theory):
    scenario = line([(0, 0, 0), (0, 0, 20)], theory, each={0: {"tensioner": True}})
    assert reactions(scenario)[:, 2] == pytest.approx([-3e5, 3e5 + 9 * G * 20], rel=1e-4)
    assert frequencies(scenario, 2) == pytest.approx([np.sqrt(3e5 / 9) / 40] * 2, rel=4e-3)


@pytest.mark.parametrize("theory", THEORIES)
def test_a_tensioner_mass_bounces_on_the_rope(theory):
    scenario = line(
        [(0, 0), (10, 0)], theory, each={1: {"tensioner": True, "tensioner_mass": 2e4}}, gravity=0
    )
    expected = np.sqrt(1.2e8 / 10 / (2e4 + 30)) / (2 * np.pi)
    assert frequencies(scenario, 3, "axial") == pytest.approx([expected], rel=2e-3)


def test_a_tensioner_holds_the_tension_while_a_load_crosses():
    load = {"kind": "moving", "force": [0, 0, -3e4], "speed": 5}
    keys = {"loads": [load], "model": {"damping": {"stiffness": 1e-3}}}
    held = history(line([(0, 0), (100, 20)], each={0: {"tensioner": True}}, **keys))
    anchored = history(line([(0, 0), (100, 20)], **keys))
    inside = (held["time"] > 1) & (held["time"] < 19)
    assert held["supports/tension"][inside, 0] == pytest.approx(3e5, rel=1e-3)
    assert held["supports/slide"][:, 0].max() > 0.1
    assert anchored["supports/tension"].max() > 1.2 * 3e5


def test_the_two_theories_agree_on_a_hanger():
    keys = {"each": {1: {"kind": "hanger", "length": 0.5}}, "rope": {"axial_stiffness": 3e9}}
    found = [
        frequencies(line([(0, 0), (30, 1), (50, 0)], theory, **keys), 6, "lateral")
        for theory in THEORIES
    ]
    fixed = frequencies(line([(0, 0), (30, 1), (50, 0)], rope=keys["rope"]), 6, "lateral")
    assert found[0] == pytest.approx(found[1], rel=2e-3)
    assert found[0][0] < 0.95 * fixed[0]


@pytest.mark.parametrize("theory", THEORIES)
@pytest.mark.parametrize(
    "seat", [{"sheaves": 8, "length": 3.5}, {"length": 3.5}], ids=["train", "saddle"]
)
def test_a_support_with_a_length_carries_what_a_point_would(theory, seat):
    scenario = line(CREST, theory, each={1: seat}, time={"duration": 0.01})
    assert reactions(scenario) == pytest.approx(reactions(line(CREST, theory)), rel=5e-3, abs=1e-3)
    assert history(scenario)["supports/contact"][0, 1] > 0.95


@pytest.mark.parametrize("theory", THEORIES)
def test_a_train_lets_the_rope_lift_off_unless_it_holds_down(theory):
    train = {"sheaves": 4, "length": 2}
    with pytest.warns(ropesim.RopesimWarning) as caught:
        lifted = ropesim.static(line(VALLEY, theory, each={1: train, 2: {"tensioner": True}}))
    assert "lifts off support Support 2 at t = 0 s" in str(caught[0].message)
    assert lifted.supports[1].reaction == pytest.approx([0, 0, 0], abs=1e-3)
    held = ropesim.static(line(VALLEY, theory, each={1: {**train, "hold_down": True}}))
    assert held.supports[1].reaction[2] == pytest.approx(-2 * 3e5 * 0.08 + 9 * G * 100, rel=0.01)


@pytest.mark.parametrize("theory", THEORIES)
def test_the_rope_lifts_off_and_lands_again(theory):
    lift = {"kind": "step", "at": 90, "force": [0, 0, 2e4], "start": 0.5, "stop": 2.0}
    scenario = line(
        [(0, 0), (100, 0.2), (200, 0)],
        theory,
        model={"damping": {"mass": 3, "stiffness": 1e-4}},
        each={1: {"sheaves": 4, "length": 2}},
        loads=[lift],
        time={"duration": 8},
    )
    run = history(scenario)
    load, contact = run["supports/load"][:, 1], run["supports/contact"][:, 1]
    assert load.min() > -1e-3 * load[0]
    assert (contact[(run["time"] > 0.8) & (run["time"] < 2)] == 0).all()
    assert load[-1] == pytest.approx(load[0], rel=0.02)


def test_a_point_support_that_pulls_is_reported_with_place_and_time():
    with pytest.warns(
        ropesim.RopesimWarning, match="Support 2 has to pull the rope down at t = 0 s"
    ):
        ropesim.static(line(VALLEY))
    assert ropesim.static(line(VALLEY, each={1: {"hold_down": True}})).warnings == []


def test_friction_sticks_under_a_small_load_and_obeys_the_capstan_in_motion():
    points, each = [(0, 0), (100, 25), (200, 0)], {1: {"friction": 0.05}}
    stuck = static(line(points, each=each, cabins=[{"mass": 100, "at": 50}])).supports[1]
    assert abs(stuck.slide) < 1e-4
    assert stuck.side_tension[0] > stuck.side_tension[1] + 300
    load = {"kind": "harmonic", "at": 50, "force": [0, 0, -4e4], "frequency": 0.1}
    run = history(
        line(points, each=each, loads=[load], model={"damping": {"mass": 1}}, time={"duration": 5})
    )
    ratios = np.log(run["supports/side_tension"][:, 1, 0] / run["supports/side_tension"][:, 1, 1])
    limits = 0.05 * run["supports/break_angle"][:, 1]
    # Sliding from element to element ripples by 0.2 % of the tension, or 0.08 of this limit.
    assert [(ratios / limits).max(), (ratios / limits).min()] == pytest.approx([1, -1], abs=0.1)


def test_a_rope_that_has_slipped_sticks_again_however_short_the_step():
    lighten = {"kind": "history", "at": 50, "record": [[0, 0, 0, 0], [1, 0, 0, 1e3]]}
    scenario = line(
        [(0, 0), (100, 25), (200, 0)],
        model={"element_length": 10, "damping": {"mass": 3}},
        each={1: {"friction": 0.05}},
        cabins=[{"mass": 3e3, "at": 50}],
        loads=[lighten],
        time={"duration": 1, "step": 1e-4},
    )
    change = np.ptp(history(scenario)["supports/side_tension"][:, 1], axis=0)
    assert change[1] < 0.05 * change[0]


@pytest.mark.parametrize("theory", THEORIES)
def test_the_break_angle_is_that_of_the_side_forces(theory):
    tower = static(line(CREST, theory)).supports[1]
    expected = 2 * np.arcsin(tower.reaction[2] / (2 * tower.tension))
    assert tower.break_angle == pytest.approx(expected, rel=5e-3)
