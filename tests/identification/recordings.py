"""Records for the tension tests: from sums of modes with known answers, and from real runs."""

import numpy as np
from scipy.signal import decimate, lsim

from ropesim.simulation.run import simulate


def write_record(path, columns):
    rows = np.column_stack(list(columns.values()))
    np.savetxt(path, rows, fmt="%.9g", delimiter=",", header=",".join(columns), comments="")
    return path


def with_noise(signals, share, rng):
    return signals + share * np.std(signals) * rng.standard_normal(np.shape(signals))


def ambient_record(path, frequencies, levels=1.0, *, ratio=0.004, duration=900, rate=20, seed=0):
    """Each mode is driven by its own white noise. The sensor adds 20 % noise, and gravity."""
    rng, count = np.random.default_rng(seed), duration * rate
    hertz, own = np.fft.rfftfreq(count, 1 / rate), np.reshape(frequencies, (-1, 1))
    gains = np.reshape(levels, (-1, 1)) * hertz**2 / (own**2 - hertz**2 + 2j * ratio * own * hertz)
    drives = np.fft.rfft(rng.standard_normal((len(own), count)))
    signal = np.fft.irfft(np.sum(gains * drives, axis=0), count)
    columns = {"time [s]": np.arange(count) / rate, "a [m/s^2]": with_noise(signal, 0.2, rng) + 9.8}
    return write_record(path, columns)


def hammer_record(
    path, frequencies, residues, ratio, *, duration, rate, noise=0.0, seed=0, lead=60
):
    """A half-sine blow of six samples on modes with these residues (modes, sensors)."""
    rng, time = np.random.default_rng(seed), np.arange(int(duration * rate)) / rate
    force = np.zeros_like(time)
    force[lead : lead + 7] = rng.uniform(80, 120) * np.sin(np.arange(7) * np.pi / 6)
    modal = [
        lsim(([1, 0, 0], [1, 2 * ratio * omega, omega**2]), force, time)[1]
        for omega in 2 * np.pi * np.asarray(frequencies)
    ]
    signals = with_noise(np.transpose(residues) @ modal, noise, rng)
    sensors = {f"a{index + 1} [m/s^2]": signal for index, signal in enumerate(signals)}
    return write_record(path, {"time [s]": time, "force [N]": force, **sensors})


def simulated_accelerations(scenario, axis):
    """The times, and what accelerometers at the probes read along a global axis."""
    blocks = [block for block in simulate(scenario) if "time" in block]
    time = np.concatenate([block["time"] for block in blocks])
    moved = np.concatenate([block["probes/displacement"][..., axis] for block in blocks])
    return time[1:-1], np.diff(moved, 2, axis=0).T / (time[1] - time[0]) ** 2


def logged(time, signals, every):
    """As a logger keeps them: low-pass filtered, and every so-manyth sample."""
    return time[::every], decimate(signals, every, ftype="fir")
