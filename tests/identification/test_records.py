"""Peaks, mode numbers and tensions from records that are sums of known modes."""

import numpy as np
import pytest

import ropesim
from ropesim.identification import (
    ambient_peaks,
    hammer_peaks,
    tension_from_peaks,
    tension_from_shapes,
)
from ropesim.identification.peaks import Peak, Spectrum
from ropesim.scenario.loading import to_toml
from tests.frequency.lines import ROD, ROPE, line, pinned_frequencies
from tests.identification.recordings import ambient_record, hammer_record, write_record

SPAN = line(ROPE, 0, 150)
NUMBERS = np.arange(1, 7)
HARMONICS = pinned_frequencies(NUMBERS, 150, 150e3, 9, 3e3)
NEAR = (1e5, 2.2e5)
RESIDUES = np.array([[0.6, 1.0, 0.65], [1.0, 0.1, -0.8]])


def peaks_at(frequencies, *sensors):
    return Spectrum(
        np.zeros(0), np.zeros(0), "", sensors, [Peak(hertz, 0) for hertz in frequencies]
    )


def scenario_file(folder, scenario):
    path = folder / "line.toml"
    path.write_text(to_toml(scenario))
    return path


@pytest.mark.parametrize(("ratio", "duration"), [(0.0005, 300), (0.004, 900), (0.01, 2400)])
def test_ambient_peaks_are_within_their_stated_errors(tmp_path, ratio, duration):
    path = ambient_record(tmp_path / "a.csv", HARMONICS, ratio=ratio, duration=duration, rate=10)
    peaks = ambient_peaks(path).peaks
    found, errors = np.transpose([(peak.frequency, peak.error) for peak in peaks])
    assert np.all(np.abs(found - HARMONICS) < 3.5 * errors)
    assert np.all(errors < 0.015 * HARMONICS)


@pytest.mark.parametrize(
    ("seen", "strangers", "sensors"),
    [([1, 3, 5], [], (75.0,)), ([1, 3, 5], [], ()), ([3, 4, 5, 6], [0.61, 1.9], (10.0,))],
)
def test_numbering_survives_missing_modes_and_strangers(seen, strangers, sensors):
    spectrum = peaks_at(sorted([*HARMONICS[np.array(seen) - 1], *strangers]), *sensors)
    estimate = tension_from_peaks(SPAN, spectrum, between=NEAR)
    assert [mode.mode for mode in estimate.modes] == seen
    assert estimate.tension == pytest.approx(150e3, rel=1e-5)


def test_half_the_spacing_is_not_mistaken_for_the_whole():
    estimate = tension_from_peaks(SPAN, peaks_at(HARMONICS[:4]), between=(3e4, 1.7e5))
    assert estimate.tension == pytest.approx(150e3, rel=1e-5)


def test_a_sensor_sees_the_modes_of_its_own_span():
    two_spans = line(ROPE, (0, "clamp"), (65, "clamp"), (215, "clamp"))
    clamped = HARMONICS[:4] * (1 + 2 * np.sqrt(3e3 / 150e3) / 150)
    estimate = tension_from_peaks(two_spans, peaks_at(clamped, 80.0), between=NEAR)
    assert [mode.mode for mode in estimate.modes] == [1, 2, 4, 5]
    assert estimate.tension == pytest.approx(150e3, rel=1e-4)
    with pytest.raises(ropesim.InputError, match="sensor's station"):
        tension_from_peaks(two_spans, peaks_at(clamped))


@pytest.mark.parametrize(
    "peaks", [[0.41, 0.67, 1.13, 1.37, 1.91], HARMONICS[:2], HARMONICS[:4] * 2]
)
def test_peaks_that_are_not_the_ropes_are_refused(peaks):
    with pytest.raises(ropesim.AnalysisError, match="--frequency"):
        tension_from_peaks(SPAN, peaks_at(peaks), between=NEAR)


def test_the_ambient_command_chooses_a_column_and_plots(cli, tmp_path):
    time, signal = np.loadtxt(
        ambient_record(tmp_path / "a.csv", HARMONICS[:4], rate=10), delimiter=",", skiprows=1
    ).T
    noise = np.random.default_rng(0).standard_normal(len(time))
    record = write_record(
        tmp_path / "phone.csv", {"Time (s)": time, "x (g)": noise, "z (g)": signal}
    )
    plot = tmp_path / "peaks.svg"
    words = "tension", scenario_file(tmp_path, SPAN), "--ambient", record, "--plot", plot
    assert "--columns" in cli(*words).err
    failed = cli(*words, "--columns", "x")
    assert (failed.code, failed.out) == (1, "") and "No tension was found" in plot.read_text()
    found = cli(*words, "--columns", "Z", "--between", "100 kN", "220 kN", "--json").json
    assert found["tension"] == pytest.approx(150e3, abs=3 * found["uncertainty"])
    assert found["uncertainty"] < 1e3 and "mode 4" in plot.read_text()


def test_a_wandering_clock_is_resampled(tmp_path):
    rng = np.random.default_rng(0)
    time = np.cumsum(np.linspace(0.018, 0.022, 8000) * rng.uniform(0.8, 1.2, 8000))
    signal = np.sin(2 * np.pi * 1.7 * time) + rng.standard_normal(8000)
    [peak] = ambient_peaks(write_record(tmp_path / "a.csv", {"time": time, "a": signal})).peaks
    assert peak.frequency == pytest.approx(1.7, rel=2e-3)


@pytest.mark.parametrize(
    ("time", "signal", "message"),
    [
        (np.arange(100.0), np.arange(100.0), "only 100 rows"),
        (np.r_[:300, 310:600], np.arange(590.0), "a gap of 11 s after 299 s"),
        (np.arange(600) // 4, np.arange(600.0), "more decimals"),
        (np.arange(600.0), np.ones(600), "never changes"),
    ],
)
def test_unfit_records(tmp_path, time, signal, message):
    with pytest.raises(ropesim.InputError, match=message):
        ambient_peaks(write_record(tmp_path / "a.csv", {"time": time, "a": signal + 0.5}))


def blows(folder, frequencies, residues=RESIDUES, **options):
    options = {"duration": 12, "rate": 250, "noise": 0.05} | options
    paths = [folder / f"blow{seed}.csv" for seed in range(2)]
    return [
        hammer_record(path, frequencies, residues, 0.005, seed=seed, **options)
        for seed, path in enumerate(paths)
    ]


@pytest.mark.parametrize(("second", "lead"), [(13.0, 60), (10.5, 2), (10.15, 60)])
def test_the_pole_fit_parts_modes_that_show_as_one_peak(tmp_path, second, lead):
    paths = blows(tmp_path, [10.0, second], lead=lead)
    peaks = hammer_peaks(paths, sensors=[1, 2, 3]).peaks
    assert [peak.frequency for peak in peaks] == pytest.approx([10.0, second], rel=1e-4)
    assert [peak.damping_ratio for peak in peaks] == pytest.approx([0.005] * 2, rel=0.03)
    assert np.array([peak.amplitudes for peak in peaks]) == pytest.approx(RESIDUES, abs=0.01)


def test_peak_picking_reads_separate_modes_between_the_bins(tmp_path):
    paths = blows(tmp_path, [10.01, 17.03])
    peaks = hammer_peaks(paths, sensors=[1, 2, 3], peak_picking=True).peaks
    assert [peak.frequency for peak in peaks] == pytest.approx([10.01, 17.03], rel=2e-4)
    assert [peak.damping_ratio for peak in peaks] == pytest.approx([0.005] * 2, rel=0.1)
    assert np.array([peak.amplitudes for peak in peaks]) == pytest.approx(RESIDUES, abs=0.02)


@pytest.mark.parametrize("flags", [[], ["--from-shape"], ["--from-shape", "--peak-picking"]])
def test_the_hammer_command(cli, tmp_path, flags):
    numbers, sensors = np.arange(1, 4)[:, None], np.array([0.75, 1.5, 2.25])
    residues = np.sin(numbers * np.pi * sensors / 3) * np.sin(numbers * np.pi * 0.4 / 3)
    paths = blows(tmp_path, pinned_frequencies([1, 2, 3], 3, 2e4), residues, rate=500, duration=6)
    rod = scenario_file(tmp_path, line(ROD | {"tension": 3e4}, 0, 3))
    outcome = cli("tension", rod, "--hammer", *paths, "--sensors", *sensors, *flags)
    assert outcome.code == 0, outcome.err
    assert float(outcome.out.split(": ")[1].split()[0]) == pytest.approx(20, rel=0.01)


def test_a_shape_that_the_sensors_alias_does_not_win():
    """The third peak is mode 5, which looks like mode 3 at the quarter points."""
    sensors, taut = (37.5, 75.0, 112.5), line(ROPE, 0, 150)
    peaks = [
        Peak(HARMONICS[k - 1], 0, 0, tuple(np.sin(k * np.pi * np.array(sensors) / 150)), 0)
        for k in (1, 2, 5)
    ]
    with pytest.warns(ropesim.RopesimWarning, match="no lower mode was missed"):
        estimate = tension_from_shapes(taut, Spectrum(np.zeros(0), np.zeros(0), "", sensors, peaks))
    assert estimate.tension == pytest.approx(150e3, rel=1e-6)


def test_unfit_hammer_records(tmp_path):
    [first, _] = blows(tmp_path, [10.0, 13.0])
    other = hammer_record(tmp_path / "b.csv", [10.0, 13.0], RESIDUES, 0.005, duration=4, rate=300)
    with pytest.raises(ropesim.InputError, match="same settings"):
        hammer_peaks([first, other], sensors=[1, 2, 3])
    with pytest.raises(ropesim.InputError, match="3 columns of accelerations for 2"):
        hammer_peaks([first], sensors=[1, 2])
    with pytest.raises(ropesim.InputError, match="no column 'force'"):
        hammer_peaks([ambient_record(tmp_path / "a.csv", [1.0], duration=30)])
    time = np.arange(600) / 100
    shaken = write_record(tmp_path / "c.csv", {"time": time, "force": np.sin(9 * time), "a": time})
    with pytest.raises(ropesim.InputError, match="not one short blow"):
        hammer_peaks([shaken])
