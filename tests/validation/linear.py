"""The linear theory against published frequencies and modal closed forms."""

import numpy as np
from scipy.integrate import solve_ivp

from tests.lines import G, frequencies, history, line, of_range, reference_table, relative, shipped
from tests.validation.row import Row

THESIS = "thesis on 3D multi-span ropeway simulation"
# A pinned, tensioned beam, in which bending and tension both matter.
LENGTH, MASS, BENDING, TENSION = 20.0, 12.0, 4e5, 5e4
WAVES = np.arange(1, 201) * np.pi / LENGTH
RATES = np.sqrt((BENDING * WAVES**4 + TENSION * WAVES**2) / MASS)


def beam(model=None, **keys):
    rope = {"mass_per_length": MASS, "bending_stiffness": BENDING, "tension": TENSION}
    keys = {"gravity": 0, "probes": [{"at": 7.0}], **keys}
    return line([(0, 0), (LENGTH, 0)], "linear", rope, model, **keys)


def at_probe(modal):
    return np.sin(WAVES * 7.0) @ modal


def published_frequencies():
    """The tolerances are the distance of the printed values from a converged calculation."""
    one = [10.8062, 22.1464, 34.5003, 48.2619, 63.7342]
    two = [0.82207, 1.4151, 2.5889, 4.0112, 5.3322]
    exact = np.array([344.0948, 1667.1936, 4849.1637, 6700.1525, 8301.3915]) / (2 * np.pi)
    turning = np.array([344.09492, 1665.0539, 4830.9236, 6665.6287, 8258.14171]) / (2 * np.pi)
    rows = [
        Row(
            f"{case}, five {way} modes",
            THESIS,
            relative(frequencies(shipped(name), 10, way), hertz),
            1e-4,
        )
        for case, name, hertz in (
            ("Clamped rod", "single-span-step", one),
            ("Two spans", "two-spans-step", two),
        )
        for way in ("vertical", "lateral")
    ]
    for rotary, hertz, source, tolerance in (
        (False, exact, "exact solution quoted in that thesis", 1e-5),
        (True, turning, THESIS, 2e-4),
    ):
        found = frequencies(
            shipped("lumped-elements", {"model.rotary_inertia": rotary}), 16, "vertical"
        )
        case = f"Masses, springs and an absorber, {'with' if rotary else 'no'} rotary inertia"
        rows.append(Row(case, source, relative(found[:5], hertz), tolerance))
    return rows


def huang_table_3():
    """Printed to 1e-6 Hz; 2e-6 Hz is allowed."""
    table = {
        4: [1.648843, 6.386787, 14.473669],
        8: [1.648479, 6.363877, 14.234615],
        16: [1.648456, 6.362367, 14.217685],
        32: [1.648454, 6.362271, 14.216595],
        64: [1.648454, 6.362265, 14.216526],
        128: [1.648454, 6.362265, 14.216523],
        256: [1.648454, 6.362265, 14.216522],
    }
    # EA is raised to keep the axial modes, which the paper leaves out, above these.
    rope = {"mass_per_length": 1, "axial_stiffness": 1e4, "bending_stiffness": 1, "tension": 1}
    errors = []
    for elements, hertz in table.items():
        scenario = line(
            [(0, 0), (1, 0)], "linear", rope, {"element_length": 1 / elements}, gravity=0
        )
        errors.append(np.abs(frequencies(scenario, 6, "vertical") - hertz).max())
    return [
        Row(
            "Three modes on 4 to 256 elements, error over the first frequency",
            "Huang et al. (2018), table 3",
            max(errors) / 1.648,
            2e-6 / 1.648,
        )
    ]


def moving_mass():
    time, expected = reference_table("moving-mass.csv").T
    run = history(shipped("moving-mass"))
    found = np.interp(time, run["time"], run["probes/displacement"][:, 0, 2])
    return [
        Row(
            "Moving mass on a beam",
            "30 sine modes with all inertia terms",
            of_range(found, expected),
            5e-3,
        )
    ]


def moving_force():
    """Each mode is driven by sin(k v t)."""
    speed, force = 25.0, -2e3
    run = history(beam(loads=[{"kind": "moving", "force": [0, 0, force], "speed": speed}]))
    time, drive, rates = run["time"], WAVES[:, None] * speed, RATES[:, None]
    modal = (np.sin(drive * time) - drive / rates * np.sin(rates * time)) / (rates**2 - drive**2)
    expected = at_probe(2 * force / (MASS * LENGTH) * modal)
    error = of_range(run["probes/displacement"][:, 0, 2], expected)
    return [Row("Moving force on a tensioned beam", "series solution", error, 5e-3)]


def _forced(time, drive, damping):
    """Modal response from rest to exp(i drive t) at 13 m, with Rayleigh damping."""
    decay = (damping["mass"] + damping["stiffness"] * RATES**2)[:, None] / 2
    spread = np.sqrt(decay**2 - RATES[:, None] ** 2 + 0j)
    first, second, pole = -decay + spread, -decay - spread, 1j * drive
    free = ((pole - second) * np.exp(first * time) - (pole - first) * np.exp(second * time)) / (
        2 * spread
    )
    modal = (np.exp(pole * time) - free) / ((pole - first) * (pole - second))
    return at_probe(2 / (MASS * LENGTH) * np.sin(WAVES * 13.0)[:, None] * modal)


def step_and_harmonic():
    damping, force, time = {"mass": 0.3, "stiffness": 2e-4}, [0, 0, 1e3], {"duration": 3.0}
    step = {"kind": "step", "at": 13.0, "force": force, "stop": 1.2345}
    run = history(beam({"damping": damping}, loads=[step], time=time))
    expected = _forced(run["time"], 0, damping) - _forced(
        np.maximum(run["time"] - 1.2345, 0), 0, damping
    )
    stepped = of_range(run["probes/displacement"][:, 0, 2], 1e3 * expected.real)
    harmonic = {"kind": "harmonic", "at": 13.0, "force": force, "frequency": 1.6, "phase": 30}
    run = history(beam({"damping": damping}, loads=[harmonic], time=time))
    expected = _forced(run["time"], 2 * np.pi * 1.6, damping) * np.exp(1j * np.pi / 6)
    shaken = of_range(run["probes/displacement"][:, 0, 2], 1e3 * expected.imag)
    return [
        Row("Step load switched on and off, damped", "modal closed form", stepped, 5e-3),
        Row("Harmonic load from rest, damped", "modal closed form", shaken, 5e-3),
    ]


def support_motion():
    """Once the start has died away: w = A sin(a x) + B sinh(b x), with no moment at the ends."""
    rate, decay, amplitude = 2 * np.pi * 1.1, 6.0, 0.01
    motion = {
        "kind": "support-motion",
        "support": "Support 2",
        "displacement": [0, 0, amplitude],
        "frequency": 1.1,
    }
    run = history(beam({"damping": {"mass": decay}}, loads=[motion], time={"duration": 6.0}))
    root = np.sqrt(TENSION**2 + 4 * BENDING * MASS * (rate**2 - 1j * decay * rate))
    a, b = np.sqrt((root - TENSION) / (2 * BENDING)), np.sqrt((root + TENSION) / (2 * BENDING))
    sine = amplitude * b**2 / (a**2 + b**2) / np.sin(a * LENGTH)
    sinh = amplitude * a**2 / (a**2 + b**2) / np.sinh(b * LENGTH)
    shear = sine * a * (TENSION + BENDING * a**2) * np.cos(a * LENGTH)
    shear += sinh * b * (TENSION - BENDING * b**2) * np.cosh(b * LENGTH)
    late = run["time"] > 4
    expected = (shear * np.exp(1j * rate * run["time"][late])).imag
    error = of_range(run["supports/reaction"][late, 1, 2], expected)
    return [Row("Reaction at a shaken support", "steady state in closed form", error, 5e-3)]


def sprung_mass():
    """Twenty modes and the mass's own freedom, integrated by scipy."""
    mass, speed, rate, ratio = 80.0, 20.0, 2 * np.pi * 3, 0.1
    waves, rates = WAVES[:20], RATES[:20]
    sag = -4 * G / (np.pi * np.arange(1, 21) * rates**2) * (np.arange(1, 21) % 2)

    def derivatives(time, state):
        modal, body, modal_rate, body_rate = state[:20], state[20], state[21:41], state[41]
        shapes, slopes = np.sin(waves * speed * time), waves * np.cos(waves * speed * time)
        under, under_rate = shapes @ modal, shapes @ modal_rate + speed * slopes @ modal
        pull = rate**2 * (body - under) + 2 * ratio * rate * (body_rate - under_rate)
        pushed = 2 * mass / (MASS * LENGTH) * (pull - G) * shapes
        return np.concatenate([modal_rate, [body_rate], pushed - rates**2 * (modal - sag), [-pull]])

    suspension = {"frequency": 3.0, "damping_ratio": ratio}
    run = history(
        beam(gravity=G, cabins=[{"mass": mass, "speed": speed, "suspension": suspension}])
    )
    start = np.concatenate([sag, np.zeros(21), [speed * waves @ sag]])
    time = run["time"]
    modal = solve_ivp(derivatives, (0, time[-1]), start, t_eval=time, rtol=1e-7, atol=1e-10).y[:20]
    error = of_range(run["probes/displacement"][:, 0, 2], np.sin(waves * 7.0) @ modal)
    return [Row("Sprung mass crossing a beam", "20 modes, integrated by scipy", error, 5e-3)]


CASES = [
    published_frequencies,
    huang_table_3,
    moving_mass,
    moving_force,
    step_and_harmonic,
    support_motion,
    sprung_mass,
]
