"""The tension from frequencies, against closed forms and in round trips."""

import numpy as np
import pytest
from scipy.optimize import brentq

import ropesim
from ropesim.identification import tension_from_frequencies
from ropesim.scenario.loading import to_toml, with_changes
from tests.frequency.lines import ROD, ROD_EI, ROPE, in_direction, line, pinned_frequencies

STRAIGHT = line(ROPE, 0, 200)
SAGGING = line(ROPE | {"tension": 1e6}, 0, 200, theory="nonlinear")


def numbered(modes, frequencies):
    return dict(zip(modes, frequencies, strict=True))


def irvine_frequencies(tension):
    """The first symmetric and antisymmetric modes of SAGGING at this support tension."""
    weight = 9 * 9.81 * 200
    level = np.sqrt(tension**2 - weight**2 / 4)
    parameter = (weight / level) ** 2 * 1.6e8 / level / (1 + (weight / level) ** 2 / 8)
    half = brentq(lambda x: np.tan(x) - x + 4 * x**3 / parameter, 1.5708, 4.712)
    return np.array([half / np.pi, 1]) * np.sqrt(level / 9) / 200


@pytest.mark.parametrize(("mode", "tension"), [(1, 3e4), (4, 9e5)])
def test_one_frequency_of_a_pinned_span(mode, tension):
    hertz = pinned_frequencies(mode, 200, tension, 9, 3e3)
    estimate = tension_from_frequencies(STRAIGHT, {mode: hertz})
    assert estimate.tension == pytest.approx(tension, rel=1e-6)
    assert estimate.method == "frequencies on the exact element"
    assert estimate.uncertainty == pytest.approx(2 * 0.002 * tension, rel=0.01)


def test_the_sensitivity_grows_as_bending_takes_over():
    estimate = tension_from_frequencies(line(ROD, 0, 3), {1: pinned_frequencies(1, 3, 1000)})
    expected = 2 * (1 + ROD_EI * np.pi**2 / 9 / 1000)
    assert estimate.sensitivities == {"frequency of mode 1": pytest.approx(expected, rel=0.01)}


@pytest.mark.parametrize("believed", [1.5e3, 6e3])
def test_several_frequencies_give_the_bending_stiffness(believed):
    scenario = line(ROPE | {"bending_stiffness": believed}, 0, 5)
    measured = numbered([1, 2, 4], pinned_frequencies([1, 2, 4], 5, 8e4, 9, 3e3))
    estimate = tension_from_frequencies(scenario, measured)
    assert estimate.tension == pytest.approx(8e4, rel=1e-6)
    assert estimate.bending_stiffness == pytest.approx(3e3, rel=1e-5)


def test_a_long_rope_does_not_show_its_bending_stiffness():
    noisy = pinned_frequencies([1, 2, 3], 200, 2e5, 9, 3e3) * [0.998, 1, 1.002]
    estimate = tension_from_frequencies(STRAIGHT, numbered([1, 2, 3], noisy))
    assert estimate.bending_stiffness is None
    assert estimate.tension == pytest.approx(2e5, rel=1e-4)


def test_high_modes_that_droop_do_not_lower_the_tension():
    modes = np.arange(1, 6)
    drooping = pinned_frequencies(modes, 200, 2e5, 9, 3e3) * (1 - 0.015 * (modes / 5) ** 2)
    with pytest.warns(ropesim.RopesimWarning, match="trend"):
        estimate = tension_from_frequencies(STRAIGHT, numbered(modes, drooping))
    assert estimate.tension == pytest.approx(2e5, rel=5e-4)
    assert estimate.bending_stiffness is None


@pytest.mark.parametrize(
    ("measured", "options", "message"),
    [
        ({1: 0.37, 2: 1.11}, {}, "check the mode numbers"),
        ({1: 0.37}, {"between": (3e5, 4e5)}, "no tension from 300 to 400 kN"),
        ({1: 5e-4}, {}, "no tension from"),
    ],
)
def test_frequencies_that_no_tension_gives(measured, options, message):
    with pytest.raises(ropesim.AnalysisError, match=message):
        tension_from_frequencies(STRAIGHT, measured, **options)


def test_a_frequency_that_bending_rules_is_refused():
    with pytest.raises(ropesim.AnalysisError, match="errors alone"):
        tension_from_frequencies(line(ROD, 0, 3), {1: pinned_frequencies(1, 3, 10)})


def test_a_symmetric_mode_of_a_sagging_span_has_three_tensions():
    symmetric, antisymmetric = irvine_frequencies(3e5)
    with pytest.raises(ropesim.AnalysisError, match=r"[\d.]+, [\d.]+, [\d.]+ kN all fit"):
        tension_from_frequencies(SAGGING, {1: symmetric})
    # Irvine's parabola leaves out terms of the order of the strain and of the slope squared.
    with pytest.warns(ropesim.RopesimWarning, match="would fit as well"):
        likely = tension_from_frequencies(
            with_changes(SAGGING, {"rope.tension": 4e5}), {1: symmetric}
        )
    chosen = tension_from_frequencies(SAGGING, {1: symmetric}, between=(2e5, 4e5))
    assert [likely.tension, chosen.tension] == pytest.approx([3e5] * 2, rel=0.01)
    assert [irvine_frequencies(other).min() for other in likely.other_tensions] == pytest.approx(
        [symmetric] * 2, rel=0.01
    )
    both = tension_from_frequencies(SAGGING, {1: symmetric, 2: antisymmetric})
    assert both.tension == pytest.approx(3e5, rel=0.003)
    assert both.method == "frequencies on the sagged model"


def test_the_answer_is_the_empty_ropes_tension_on_a_loaded_line():
    rope, towers = ROPE | {"tension": 9e4}, ({"position": [120, 0, 30]}, {"position": [210, 0, 35]})
    cabins, weather = [{"mass": 1500, "at": 50}], {"temperature_change": 15}
    truth = line(rope, 0, *towers, theory="nonlinear", cabins=cabins, weather=weather)
    measured = numbered([2, 3], in_direction(ropesim.modes(truth, 10), "lateral")[1:3])
    believed = with_changes(truth, {"rope.tension": 3e5})
    estimate = tension_from_frequencies(believed, measured, direction="lateral")
    assert estimate.tension == pytest.approx(9e4, rel=1e-3)


def test_a_linear_line_beyond_the_exact_element_uses_its_mesh():
    truth = line(ROPE, 0, {"position": [60, 0, 9], "length": 2.0, "sheaves": 4}, 100)
    estimate = tension_from_frequencies(truth, {1: in_direction(ropesim.modes(truth, 3))[0]})
    assert estimate.tension == pytest.approx(2e5, rel=1e-3)
    assert estimate.method == "frequencies on the straight mesh"


@pytest.fixture
def span_file(tmp_path):
    path = tmp_path / "span.toml"
    path.write_text(to_toml(STRAIGHT))
    return path


def test_the_command(cli, span_file):
    words = "tension", span_file, "--frequency", f"2:{pinned_frequencies(2, 200, 123e3, 9, 3e3)}"
    assert cli(*words, "--json").json["tension"] == pytest.approx(123e3, rel=1e-6)
    out = cli(*words, "--frequency-error", "1 %").out
    assert "first support: 123 kN" in out and "(2.00%)" in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--frequency 0.37", "MODE:HZ"),
        ("--frequency 1.5:0.37", "MODE:HZ"),
        ("--frequency 0:0.37", "no mode 0"),
        ("--frequency 1:-2", "out of range"),
        ("--frequency 1:nan", "not a quantity"),
        ("--frequency 1:0,37", "decimal point"),
        ("--frequency 1:0.3 --frequency 1:0.4", "twice"),
        ("--frequency 1:0.8 --frequency 2:0.4", "from the lowest up"),
        ("--frequency 1:0.3 --frequency-error 0.5", "0.5 %"),
        ("--frequency 1:0.3 --between 9 8", "lower one first"),
        ("--frequency 1:0.3 --plot a.png", "--ambient or --hammer"),
        ("--frequency 1:0.3 --amplitude 1:1", "three or five"),
        ("--load 100:50", "give three"),
    ],
)
def test_bad_input(cli, span_file, words, message):
    outcome = cli("tension", span_file, *words.split())
    assert (outcome.code, outcome.out) == (2, "") and message in outcome.err
