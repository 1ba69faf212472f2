"""Whole lines on the defaults, and what happens when they cannot be solved."""

import numpy as np
import pytest

import ropesim
from ropesim.convergence import converge
from ropesim.scenario.templates import templates
from ropesim.simulation.run import simulate
from tests.lines import G, frequencies, history, line, of_range, shipped, static
from tests.validation.exact_line import ExactLine


def test_a_short_stiff_rope_runs_on_the_defaults():
    rope = {
        "mass_per_length": 2.47,
        "axial_stiffness": 6.5e7,
        "bending_stiffness": 1618,
        "tension": 2e4,
    }
    keys = {"loads": [{"kind": "step", "at": 1.5, "force": [0, 0, -20]}], "probes": [{"at": 1.5}]}
    run = history(line([(0, 0), (3, 0)], rope=rope, gravity=0, time={"duration": 0.2}, **keys))
    waves = np.arange(1, 100, 2)[:, None] * np.pi / 3
    squares = (1618 * waves**4 + 2e4 * waves**2) / 2.47
    expected = np.sum(
        -40 / (2.47 * 3 * squares) * (1 - np.cos(np.sqrt(squares) * run["time"])), axis=0
    )
    moved = run["probes/displacement"][:, 0, 2]
    assert of_range(moved - moved[0], expected) < 0.02


def test_a_span_of_3200_m_runs_on_the_defaults():
    points = np.array([(0, 0), (3200, 1500)], dtype=float)
    rope = {
        "mass_per_length": 31.2,
        "axial_stiffness": 5.76e8,
        "bending_stiffness": 1e5,
        "tension": 1.8e6,
    }
    cabin = {
        "mass": 8100,
        "at": np.hypot(3200, 1500) / 2,
        "hanger_length": 6,
        "speed": 10,
        "acceleration": 0.3,
    }
    scenario = line(points, rope=rope, cabins=[cabin], time={"duration": 60})
    expected = ExactLine(points, 31.2 * G, 5.76e8, 1.8e6).loaded(0, 0.5, 8100 * G)
    assert history(scenario)["supports/reaction"][0, :, ::2] == pytest.approx(
        expected.reactions, rel=1e-3
    )
    assert converge(scenario).converged


def test_the_lengths_that_static_reports_give_back_the_tension():
    points, each = [(0, 0), (120, 45), (330, 70), (420, 60)], {2: {"sheaves": 6, "length": 3}}
    lengths = [span.unstretched_length for span in static(line(points, each=each)).spans]
    found = static(line(points, each=each, rope={"tension": None, "unstretched_lengths": lengths}))
    assert found.supports[0].tension == pytest.approx(3e5, rel=1e-5)


@pytest.mark.parametrize("excess", [1.001, 1.2, 2.5])
def test_a_deep_catenary_has_its_exact_sag(excess):
    rope = {
        "tension": None,
        "unstretched_lengths": [100 * excess],
        "axial_stiffness": 1e10,
        "bending_stiffness": 1,
    }
    found = static(line([(0, 0), (100, 0)], rope=rope))
    scale = -found.supports[0].reaction[0] / (9 * G)
    assert 2 * scale * np.sinh(50 / scale) == pytest.approx(100 * excess, rel=1e-4)
    assert found.spans[0].sag == pytest.approx(scale * (np.cosh(50 / scale) - 1), rel=1e-3)


def test_what_friction_locks_in_does_not_depend_on_the_mesh():
    coarse, fine = (static(shipped("tram", {"model.refinement": each})).supports for each in (1, 3))
    assert [each.tension for each in fine] == pytest.approx(
        [each.tension for each in coarse], rel=3e-4
    )


def test_twin_modes_come_out_purely_vertical_and_lateral():
    for theory in ("linear", "nonlinear"):
        pins = {1: {"kind": "clamp"}}
        found = ropesim.modes(
            line([(0, 0, 0), (30, 40, 0), (60, 80, 0)], theory, each=pins, gravity=0), 8
        )
        assert found.directions == ["vertical", "vertical", "lateral", "lateral"] * 2
        assert np.abs(found.shapes[[0, 1, 4, 5], :, :2]).max() < 1e-6
        assert np.abs(found.shapes[[2, 3, 6, 7], :, 2]).max() < 1e-6


def test_a_standing_cabin_swings_in_the_modes():
    rail = {"axial_stiffness": 1e13, "bending_stiffness": 1e13}
    cabin = {"mass": 500, "at": 10, "hanger_length": 4, "suspension": {"frequency": 2}}
    pendulum = np.sqrt(G / 4) / (2 * np.pi)
    found = frequencies(line([(0, 0), (20, 0)], rope=rail, cabins=[cabin]), 3)
    assert found == pytest.approx([pendulum, pendulum, 2], rel=1e-4)


def test_too_low_a_tension_says_where_and_what_to_change():
    with pytest.raises(
        ropesim.AnalysisError, match=r"rope.tension.*Support 2 to Support 3; raise it"
    ):
        ropesim.static(line([(0, 0), (50, 0), (1050, 0)], rope={"tension": 6e4}))


def test_a_slack_rope_is_reported_with_place_and_time():
    push = {"kind": "step", "at": 20, "force": [3e4, 0, 0], "start": 0.1}
    scenario = line([(0, 0), (40, 0)], rope={"tension": 1e4}, loads=[push], time={"duration": 0.15})
    with pytest.warns(
        ropesim.RopesimWarning, match=r"slack at station [23]\d\.\d m .* at t = 0\.1"
    ):
        list(simulate(scenario))


def test_the_linear_theory_warns_when_it_does_not_hold():
    def warned(mass, tensioner):
        cabins = [{"mass": mass, "at": 50}]
        return static(
            line([(0, 0), (100, 0)], "linear", each={1: {"tensioner": tensioner}}, cabins=cabins)
        ).warnings

    assert warned(100, False) == warned(3e3, True) == []
    assert "change its tension" in warned(3e3, False)[0]
    assert "slope" in warned(2e4, True)[0]


@pytest.mark.parametrize("name", [name for name in templates() if "campaign" not in name])
def test_every_shipped_scenario_runs(name):
    run = history(shipped(name, {"time.duration": 0.05 if name == "lumped-elements" else 0.3}))
    at_rest = np.array([support.reaction for support in static(shipped(name)).supports])
    assert run["supports/reaction"][0] == pytest.approx(at_rest, rel=1e-9, abs=1e-6)
    assert np.isfinite(run["supports/reaction"]).all()
    assert np.ptp(run["frames/position"], axis=0).max() > 1e-7
