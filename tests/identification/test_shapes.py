"""The tension from amplitudes and from deflections, on shapes that were computed another way."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import ropesim
from ropesim.frequency import exact_condensation
from ropesim.frequency.exact_modes import exact_modes
from ropesim.identification import tension_from_amplitudes, tension_from_deflections
from ropesim.scenario.loading import to_toml
from tests.frequency.lines import ROD, ROPE, line, pinned_frequencies

BARE_ROD = line(ROD, 0, 3)
LONG_SPAN = line(ROPE | {"mass_per_length": 15.0}, 0, {"position": [1e3, 0, 0], "tensioner": True})


def sprung_rod(tension, springs):
    pairs = zip((0, 3), springs, strict=True)
    ends = [{"position": [x, 0, 0], "rotational_stiffness": spring} for x, spring in pairs]
    return line(ROD | {"tension": tension}, *ends)


def first_mode(scenario, stations):
    modes = exact_modes(scenario, 1)
    amplitudes = CubicSpline(modes.stations, modes.shapes[0, :, 2])(stations)
    return modes.frequencies[0], dict(zip(stations, amplitudes, strict=True))


def sine(mode, stations, length):
    return {station: np.sin(mode * np.pi * station / length) for station in stations}


@pytest.mark.parametrize("seed", range(5))
def test_three_readings_anywhere_give_the_tension_and_the_end_springs(seed):
    rng = np.random.default_rng(seed)
    tension, springs = rng.uniform(3e3, 4e4), rng.uniform(1e3, 2e4, 2)
    stations, at = np.array([0.7, 1.5, 2.3]) + rng.uniform(-0.3, 0.3, 3), rng.uniform(1.1, 1.9)
    truth = sprung_rod(tension, springs)
    kept = [(station, "z") for station in (*stations, at)]
    moved = np.linalg.solve(exact_condensation(truth, kept, 0.0)[0], [0, 0, 0, 2.0])
    for estimate in (
        tension_from_amplitudes(BARE_ROD, 1, *first_mode(truth, stations)),
        tension_from_deflections(BARE_ROD, at, 2.0, dict(zip(stations, moved[:3], strict=True))),
    ):
        assert estimate.tension == pytest.approx(tension, rel=1e-5)
        assert estimate.end_stiffnesses == pytest.approx(springs, rel=1e-3)


def test_five_amplitudes_need_nothing_outside_them():
    soft_end = {"position": [3, 0, 0], "stiffness": 4e4}
    lump = {"kind": "mass", "at": 2.9, "mass": 1.0}
    truth = line(ROD | {"tension": 12e3}, (0, "clamp"), soft_end, attachments=[lump])
    estimate = tension_from_amplitudes(BARE_ROD, 1, *first_mode(truth, [0.3, 1.0, 1.4, 2.2, 2.7]))
    assert estimate.tension == pytest.approx(12e3, rel=1e-5)
    assert estimate.end_stiffnesses is None


def test_the_sensitivities_are_those_of_finite_changes():
    hertz, amplitudes = 11.52, {0.75: 0.6226, 1.5: 1.0, 2.25: 0.6477}
    base = tension_from_amplitudes(BARE_ROD, 1, hertz, amplitudes)
    changed = [(hertz * 1.00001, amplitudes)]
    changed += [(hertz, amplitudes | {at: value + 1e-5}) for at, value in amplitudes.items()]
    tensions = np.array([tension_from_amplitudes(BARE_ROD, 1, *one).tension for one in changed])
    expected = (tensions / base.tension - 1) / 1e-5
    assert list(base.sensitivities.values()) == pytest.approx(expected, rel=1e-3)


def test_on_a_long_rope_the_sensors_must_be_far_apart():
    def estimate(gap):
        hertz = pinned_frequencies(1, 1000, 5e5, 15, 3e3)
        return tension_from_amplitudes(LONG_SPAN, 1, hertz, sine(1, 500 + gap * np.r_[-1:2], 1000))

    wide, angle = estimate(125), np.pi / 8
    assert wide.tension == pytest.approx(5e5, rel=1e-8)
    assert wide.sensitivities["amplitude at 500 m"] == pytest.approx(-2 / (angle * np.tan(angle)))
    assert wide.end_stiffnesses is None
    with pytest.raises(ropesim.AnalysisError, match="cannot decide"):
        estimate(25)


def test_a_string_under_a_load():
    deflections = {250: 0.25, 500: 0.5, 750: 0.25}
    estimate = tension_from_deflections(LONG_SPAN, 500, 1000.0, deflections)
    # P L/(4 v), less the bending length's share of the half span.
    assert estimate.tension == pytest.approx(5e5, rel=5e-4)
    assert estimate.sensitivities["load"] == pytest.approx(1, abs=1e-3)


def test_an_aliased_mode_is_refused_until_a_range_chooses():
    hertz, amplitudes = pinned_frequencies(5, 1000, 5e5, 15, 3e3), sine(5, [250, 500, 750], 1000)
    with pytest.raises(ropesim.AnalysisError, match="1389, 500 kN all fit"):
        tension_from_amplitudes(LONG_SPAN, 5, hertz, amplitudes)
    chosen = tension_from_amplitudes(LONG_SPAN, 5, hertz, amplitudes, between=(3e5, 7e5))
    assert chosen.tension == pytest.approx(5e5, rel=1e-8)


@pytest.mark.parametrize("middle", [0.0, 0.004])
def test_a_middle_sensor_on_a_node_is_refused(middle):
    with pytest.raises(ropesim.AnalysisError, match="node"):
        tension_from_amplitudes(BARE_ROD, 2, 30.0, {0.75: 1.0, 1.5: middle, 2.25: -1.0})


def test_deflections_too_large_for_any_tension():
    with pytest.raises(ropesim.AnalysisError, match="no tension fits"):
        tension_from_deflections(BARE_ROD, 1.5, 50.0, {0.75: 0.05, 1.5: 0.1, 2.25: 0.05})


def test_sag_and_stretching_are_warned_of():
    sagging = line(ROPE, 0, 200, theory="nonlinear")
    with pytest.warns(ropesim.RopesimWarning, match="the span sags"):
        tension_from_amplitudes(sagging, 1, 0.39, sine(1, [50, 100, 150], 200))
    with pytest.warns(ropesim.RopesimWarning, match="stretches the rope"):
        tension_from_deflections(sagging, 100, 400.0, {50: 0.05, 100: 0.1, 150: 0.05})


@pytest.mark.parametrize(
    ("scenario", "stations", "message"),
    [
        (line(ROD, 0, 2, 3), [0.75, 1.5, 2.25], "inside one span"),
        (BARE_ROD, [0.0, 1.5, 2.25], "must lie apart"),
        (BARE_ROD, [0.75, 1.5, 3.25], "off the line"),
        (line(ROD, 0, 3, cabins=[{"mass": 5, "at": 0.2}]), [1, 1.5, 2], r"cabins\[0\].*bare"),
        (line(ROD, 0, {"position": [3, 0, 0], "stiffness": 1e5}), [1, 1.5, 2], "rigid"),
    ],
)
def test_an_unfit_stretch(scenario, stations, message):
    with pytest.raises(ropesim.InputError, match=message):
        tension_from_amplitudes(scenario, 1, 12.0, sine(1, stations, 3))


def test_the_commands_on_two_laboratory_readings(cli, tmp_path):
    path = tmp_path / "rod.toml"
    path.write_text(to_toml(BARE_ROD))
    words = "--frequency 1:17.785 --amplitude 0.75:0.6464 --amplitude 1.5:1 --amplitude 2.25:0.6572"
    assert "at station 1.5 m: 20.498 kN" in cli("tension", path, *words.split()).out
    words = "--load 1.5:137.28 --deflection 0.75:1.98mm --deflection 1.5:3.57mm --json"
    found = cli("tension", path, *words.split(), "--deflection", "225 cm:0.00192").json
    assert found["tension"] == pytest.approx(20100, rel=0.02)
