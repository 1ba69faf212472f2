import numpy as np
import pytest

import ropesim
from ropesim.figures.scales import figures, round_down, round_up
from ropesim.results import reader
from ropesim.results.clocks import nearest_row
from ropesim.results.peaks import thinned, tower_reactions


@pytest.fixture
def gondola(result_of):
    with ropesim.open_result(result_of("gondola")) as result:
        yield result


@pytest.mark.parametrize("chunk", [50, 700, 10**6])
@pytest.mark.parametrize("buckets", [1, 7, 40, 1000])
def test_thinning_keeps_true_samples_and_every_extreme(gondola, monkeypatch, chunk, buckets):
    """The cabins' forces are NaN while they are off the line."""
    monkeypatch.setattr(reader, "_CHUNK_VALUES", chunk)
    whole, history = gondola["cabins/force"], thinned(gondola, "cabins/force", buckets=buckets)
    assert np.isnan(whole).any()
    np.testing.assert_array_equal(history.greatest()[0], np.nanmax(whole, axis=0))
    np.testing.assert_array_equal(history.least()[0], np.nanmin(whole, axis=0))
    np.testing.assert_array_equal(history.least()[1], gondola.time[np.nanargmin(whole, axis=0)])
    rows = np.searchsorted(gondola.time, history.times)
    np.testing.assert_array_equal(history.values, np.take_along_axis(whole, rows, axis=0))
    assert (np.diff(history.times, axis=0) >= 0).all()


def test_a_one_step_spike_in_every_stretch_survives_thinning(gondola):
    spikes = np.zeros(gondola.rows("time"))
    spikes[np.random.default_rng(1).integers(0, 26, 9) + 26 * np.arange(9)] = np.arange(1, 10)
    history = thinned(gondola, "time", lambda _, rows: spikes[rows], buckets=10)
    assert len(history.values) <= 22
    assert set(history.values) == set(range(10))


def test_thinning_part_of_a_run_stays_inside_it(gondola, monkeypatch):
    monkeypatch.setattr(reader, "_CHUNK_VALUES", 30)
    history = thinned(gondola, "time", buckets=5, rows=slice(17, 101))
    assert (history.values[0], history.values[-1]) == tuple(gondola.time[[17, 100]])


def test_tower_axes_follow_a_line_that_bends(gondola):
    heading = np.array([100, 20, 0]) / np.hypot(100, 20)
    along = gondola["supports/reaction"][:, 2] @ heading
    assert tower_reactions(gondola)[2, 0].greatest()[0] == pytest.approx(along.max(), rel=1e-12)


def test_nearest_row_agrees_with_a_plain_search(gondola):
    for clock in ("time", "frames/time"):
        for time in np.random.default_rng(2).uniform(-1, 6, 40):
            assert nearest_row(gondola, clock, time) == np.abs(gondola[clock] - time).argmin()


def test_round_numbers():
    assert [round_down(x) for x in (1, 1.9, 2, 49, 0.07)] == pytest.approx([1, 1, 2, 20, 0.05])
    assert [round_up(x) for x in (1, 1.1, 2, 49, 0.07)] == pytest.approx([1, 2, 2, 50, 0.1])
    assert [figures(x) for x in (123456.0, 0.00123456, -0.0)] == ["123500", "0.001235", "0"]
