"""The nonlinear theory against exact catenaries and published cables."""

import numpy as np
from scipy.optimize import brentq

from tests.lines import G, frequencies, history, line, of_range, relative, shipped, static
from tests.validation.exact_line import ExactLine
from tests.validation.row import Row

EXACT = "exact elastic catenaries"
LI = "Li et al. (2013)"
POINTS = np.array([[0, 0], [120, 45], [330, 70], [420, 60]], dtype=float)
SKYLINE = {
    "mass_per_length": 2.55,
    "axial_stiffness": 3.72e7,
    "bending_stiffness": 1,
    "tension": 9e4,
}
LOAD = 2e4


def _against_exact(case, found, expected):
    """Each reaction against its own size; the load's position against its sag."""
    reactions = np.array([support.reaction[::2] for support in found.supports])
    errors = np.linalg.norm(reactions - expected.reactions, axis=1) / np.linalg.norm(
        expected.reactions, axis=1
    )
    x, z = expected.load_position
    depth = np.interp(x, *POINTS.T) - z
    moved = np.linalg.norm(found.cabins[0].position[::2] - expected.load_position) / depth
    return Row(case, EXACT, max(errors.max(), moved), 5e-3)


def loaded_catenaries():
    exact = ExactLine(
        POINTS, SKYLINE["mass_per_length"] * G, SKYLINE["axial_stiffness"], SKYLINE["tension"]
    )
    chords, rows = np.hypot(*np.diff(POINTS, axis=0).T), []
    for ends, where, share, attachment in (
        ("anchored", "mid-span", 0.5, "grip"),
        ("anchored", "4 m from a tower", 4 / chords[1], "grip"),
        ("tensioned", "mid-span", 0.5, "grip"),
        ("tensioned", "4 m from a tower", 4 / chords[1], "grip"),
        ("anchored", "mid-span", 0.5, "wheels"),
    ):
        cabin = {"mass": LOAD / G, "at": chords[0] + share * chords[1], "attachment": attachment}
        each = {3: {"tensioner": ends == "tensioned"}}
        found = static(line(POINTS, rope=SKYLINE, each=each, cabins=[cabin]))
        expected = exact.loaded(1, share, LOAD, ends == "tensioned", attachment == "wheels")
        rows.append(
            _against_exact(f"Three spans, {ends}, load ({attachment}) {where}", found, expected)
        )
    weather = {"temperature_change": -30, "ice_thickness": 0.025}
    cabin = {"mass": LOAD / G, "at": chords[0] + chords[1] / 2}
    found = static(
        line(POINTS, rope={**SKYLINE, "diameter": 0.026}, weather=weather, cabins=[cabin])
    )
    ice = 500 * G * np.pi / 4 * (0.076**2 - 0.026**2)
    expected = exact.loaded(1, 0.5, LOAD, ice=ice, expansion=1 - 30 * 12e-6)
    return [*rows, _against_exact("Three spans, 30 K colder under 25 mm of ice", found, expected)]


def sheave_tensions():
    """A sheave with 5 degrees on one side and 20 on the other, drawn over by a load."""
    points = [
        (0, 0),
        (100, 100 * np.tan(np.radians(5))),
        (250, 8.75 - 150 * np.tan(np.radians(20))),
    ]
    rows = []
    for friction in (0.0, 0.1):
        each = {1: {"friction": friction}}
        tower = static(
            line(points, rope=SKYLINE, each=each, cabins=[{"mass": 3e3, "at": 180}])
        ).supports[1]
        error = relative(
            tower.side_tension[1] / tower.side_tension[0], np.exp(friction * tower.break_angle)
        )
        case = f"Ratio of tensions over a sheave, friction {friction:g}"
        rows.append(
            Row(case, "capstan equation" if friction else "equal on both sides", error, 5e-3)
        )
    return rows


def seilaplan():
    """SEILAPLAN (piMoll/SEILAPLAN) approximates, and has a haul rope: hence 5 %, and no span 6."""
    points = np.array(
        [
            (0, 1265.913),
            (40, 1255.494),
            (97, 1239.995),
            (184.175, 1214.927),
            (250, 1190.071),
            (290, 1168.164),
            (305, 1148.566),
        ]
    )
    rope = {
        "mass_per_length": 23.2 / G,
        "axial_stiffness": 26609e3,
        "bending_stiffness": 100,
        "tension": 70e3,
    }
    empty = static(line(points, rope=rope))
    stations = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    sags, tensions = [], []
    for span in range(5):
        found = static(
            line(
                points,
                rope=rope,
                cabins=[{"mass": 35e3 / G, "at": stations[span : span + 2].mean()}],
            )
        )
        x, _, z = found.cabins[0].position
        sags.append(np.interp(x, *points.T) - z)
        sides = [found.stations[1:] < found.cabins[0].station + side for side in (-1, 1)]
        tensions.append(np.mean([found.tensions[side][-1] for side in sides]) / 1e3)
    source = "SEILAPLAN's test line"
    angles = np.degrees([support.break_angle for support in empty.supports[1:-1]])
    return [
        Row(
            "Sag under 35 kN, spans 1 to 5", source, relative(sags, [3.3, 4.4, 6.3, 5.2, 3.8]), 0.05
        ),
        Row(
            "Tension at that load",
            source,
            relative(tensions, [109.9, 119.6, 131.1, 121.5, 106.0]),
            0.05,
        ),
        Row("Empty break angles", source, relative(angles, [1.53, 2.21, 6.12, 9.05, 24.40]), 0.01),
        Row(
            "Unstretched length",
            source,
            relative(sum(span.unstretched_length for span in empty.spans), 330.909),
            1e-5,
        ),
    ]


def li_fixed_supports():
    """The tolerances cover the error of the paper's own mesh."""
    scenario = shipped("li-three-spans", {"rope.bending_stiffness": 1})
    sides = np.ravel([support.side_tension for support in static(scenario).supports])[1:-1]
    tensions = [61614, 63372, 63472, 63998, 64088, 62032]
    rope = scenario.rope.model_dump(exclude_unset=True, exclude={"unstretched_lengths"})
    lengths = []
    for span, tension in enumerate(tensions[::2]):
        ends = [support.position for support in scenario.supports[span : span + 2]]
        alone = static(line(ends, rope={**rope, "tension": tension}, gravity=9.8))
        lengths.append(alone.spans[0].unstretched_length)
    lateral = [0.07107, 0.12871, 0.1325, 0.14197, 0.21315, 0.25807, 0.26567, 0.28467]
    vertical = [0.1409, 0.19868, 0.25872, 0.26634, 0.28534, 0.3036, 0.30906]
    in_plane = frequencies(scenario, 20, "vertical", "axial")[:7]
    torsion = frequencies(scenario, 90, "torsional")[:4]
    return [
        Row("End tensions", f"{LI}, table 1", relative(sides, tensions), 1e-3),
        Row(
            "Unstretched lengths",
            f"{LI}, table 1",
            relative(lengths, [567.64, 1063.42, 586.94]),
            2e-5,
        ),
        Row(
            "Out-of-plane modes",
            f"{LI}, table 2",
            relative(frequencies(scenario, 20, "lateral")[:8], lateral),
            6e-3,
        ),
        Row("In-plane modes, link row", f"{LI}, table 4", relative(in_plane, vertical), 0.012),
        Row(
            "In-plane modes, beam row",
            f"{LI}, table 4",
            relative(in_plane, [0.15556, 0.21626, 0.29723, 0.30171, 0.32236, 0.31135, 0.31534]),
            None,
            "Bending can add at most 0.1 % to this cable, not the 3 to 16 % printed.",
        ),
        Row(
            "Torsional modes",
            f"{LI}, table 6",
            relative(torsion[1:], [1.2708, 1.314, 1.4028]),
            1e-3,
            "The wave speed is fitted, so only the ratios are a check. Its first mode is left out.",
        ),
    ]


def li_hangers():
    """Against link elements with massless pendulums that lie along the static resultant."""
    table = {
        0.5: (
            [0.070912, 0.12836, 0.1321, 0.14155, 0.21223, 0.25657, 0.26406],
            [0.13992, 0.16289, 0.21373, 0.2166, 0.25595, 0.26355, 0.28262],
        ),
        1.0: (
            [0.070771, 0.12814, 0.13183, 0.14129, 0.21181, 0.25613, 0.26353],
            [0.13983, 0.1414, 0.18728, 0.20974, 0.25595, 0.26355, 0.28262],
        ),
        2.0: (
            [0.070492, 0.12768, 0.13128, 0.14081, 0.21095, 0.25524, 0.26244],
            [0.12511, 0.13968, 0.16439, 0.20811, 0.25595, 0.26355, 0.28262],
        ),
        5.0: (
            [0.069664, 0.12625, 0.12953, 0.13967, 0.20839, 0.25252, 0.25912],
            [0.1125, 0.13863, 0.14637, 0.20728, 0.25595, 0.26355, 0.28262],
        ),
    }
    errors = []
    for length, (lateral, in_plane) in table.items():
        hung = {
            f"supports.{name}.{key}": value
            for name in "BC"
            for key, value in (("kind", "hanger"), ("length", length))
        }
        scenario = shipped("li-three-spans", hung)
        errors.append(relative(frequencies(scenario, 20, "lateral")[:7], lateral))
        errors.append(relative(frequencies(scenario, 20, "vertical", "axial")[:7], in_plane))
    return [
        Row("Li's cable on hangers of 0.5 to 5 m", "converged link elements", max(errors), 3e-3)
    ]


def irvine_crossover():
    """Symmetric modes solve tan(x) = x - 4 x^3 / lambda^2, and cross the first other at 4 pi^2."""
    span, mass, sag, errors = 200.0, 9.0, 1 / 80, []
    horizontal = mass * G * span / (8 * sag)
    for square in np.array([0.25, 0.8, 1.0, 1.25, 3.0]) * 4 * np.pi**2:
        stiffness = square * horizontal * (1 + 8 * sag**2) / (8 * sag) ** 2
        rope = {
            "axial_stiffness": stiffness,
            "bending_stiffness": 10,
            "tension": horizontal * np.hypot(1, 4 * sag),
        }
        roots = [
            brentq(
                lambda x, s=square: np.tan(x) - x + 4 * x**3 / s,
                (k - 0.5) * np.pi + 1e-9,
                (k + 0.5) * np.pi - 1e-9,
            )
            for k in (1, 2)
        ]
        expected = np.sort([*roots, np.pi, 2 * np.pi]) * np.sqrt(horizontal / mass) / (np.pi * span)
        errors.append(
            relative(
                frequencies(line([(0, 0), (span, 0)], rope=rope), 10, "vertical")[:4], expected
            )
        )
    return [
        Row("In-plane modes across the first crossover", "Irvine's closed form", max(errors), 0.01)
    ]


def linear_limit():
    """The theories differ by the strain, T / EA, which is 1e-4 here."""
    keys = {
        "rope": {"axial_stiffness": 3e9, "bending_stiffness": 1e5},
        "model": {"damping": {"mass": 0.1, "stiffness": 1e-3}},
        "each": {2: {"tensioner": True, "tensioner_mass": 100}},
        "attachments": [
            {"kind": "mass", "at": 10, "mass": 5, "rotary_inertia": 2},
            {"kind": "damper", "at": 15, "damping": 300},
            {"kind": "absorber", "at": 45, "mass": 10, "stiffness": 4e3, "damping": 20},
        ],
        "loads": [
            {"kind": "harmonic", "at": 20, "force": [0, 30, 50], "frequency": 2},
            {"kind": "moving", "force": [0, 20, -40], "speed": -20, "at": 70},
            {
                "kind": "support-motion",
                "support": "Support 2",
                "displacement": [0, 0, 1e-3],
                "frequency": 1.5,
            },
        ],
        "cabins": [{"mass": 10, "speed": 15, "suspension": {"frequency": 3, "damping_ratio": 0.1}}],
        "probes": [{"at": 18}, {"at": 50}],
        "time": {"duration": 3, "step": 0.002, "spectral_radius": 0.8},
    }
    straight, sagging = (
        history(line([(0, 0), (40, 0), (70, 0)], theory, **keys))["probes/displacement"][..., 1:]
        for theory in ("linear", "nonlinear")
    )
    error = of_range(sagging - sagging[0], straight - straight[0])
    return [Row("A taut line under small loads of every kind", "the linear theory", error, 5e-3)]


CASES = [
    loaded_catenaries,
    sheave_tensions,
    seilaplan,
    li_fixed_supports,
    li_hangers,
    irvine_crossover,
    linear_limit,
]
