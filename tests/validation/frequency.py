"""The exact element, condensation, Starossek's cable and `frf`, against papers and a time run."""

import numpy as np
from scipy.optimize import brentq

from ropesim.frequency import buckling_loads, exact_condensation, frf, guyan_condensation
from ropesim.frequency.element import beam_stiffness
from ropesim.frequency.exact_modes import exact_modes
from ropesim.frequency.starossek import SaggingCable
from tests.frequency.lines import (
    ROD,
    ROD_EI,
    ROD_MASS,
    ROPE,
    UNIT_BEAM,
    cubic_frequencies,
    in_direction,
    line,
    published,
    worst,
)
from tests.frequency.steady_state import frf_error
from tests.validation.row import Row

REBECCHI = published("rebecchi")
END_ROTATION = [(0.0, "ry")]


def _within(case, reference, found, expected, atol, note=""):
    """For a table printed to a fixed last place: relative to its largest value."""
    scale = np.abs(expected).max()
    error = float(np.abs(np.subtract(found, expected)).max() / scale)
    return Row(case, reference, error, float(atol / scale), note)


def huang_frequencies():
    table = published("huang-exact")["table1"]
    # The paper's EA of 1 would put 200 axial modes among these; it does not touch them.
    modes = exact_modes(line(UNIT_BEAM | {"axial_stiffness": 1e6}, 0, 1), 16)
    case = "Exact element: 8 modes of a tensioned beam"
    found = in_direction(modes)
    return [_within(case, "Huang et al., table 1", found, table["published_hz"], table["atol"])]


def ropeway_scale_element():
    table = published("huang-exact")["ropeway_scale"]
    length, rigidity, tension, mass = (
        table[key] for key in ("length", "EI", "tension", "mass_per_length")
    )
    inertia = mass * (2 * np.pi * table["frequency_hz"]) ** 2
    entries = beam_stiffness(length, rigidity, tension, inertia)[0][
        [0, 0, 0, 0, 1, 1], [0, 1, 2, 3, 1, 3]
    ]
    rope = ROPE | {"mass_per_length": mass, "bending_stiffness": rigidity, "tension": tension}
    hertz = in_direction(exact_modes(line(rope, (0, "clamp"), (length, "clamp")), 10))
    return [
        Row(f"Exact element, 1000 m span: {what}", "arbitrary precision", error, 1e-9)
        for what, error in (
            ("stiffness", worst(entries, table["recomputed_entries"])),
            ("5 clamped modes", worst(hertz, table["recomputed_clamped_clamped_hz"])),
        )
    ]


def rebecchi_frequencies():
    two_spans, taut = REBECCHI["table2_1"], REBECCHI["table2_6"]
    lumped = cubic_frequencies([0.75] * 4 + [0.55] * 2, [0, 4, 6], ROD_MASS, ROD_EI, lumped=True)
    return [
        _within(
            "Exact element: rod on three supports",
            "Rebecchi, table 2.1",
            in_direction(exact_modes(line(ROD, 0, 3, 4.1), 8)),
            two_spans["published_hz"],
            two_spans["atol"],
        ),
        _within(
            "The same with 6 cubic elements",
            "Rebecchi, table 2.1",
            lumped,
            two_spans["published_6_elements_hz"],
            two_spans["atol"],
            "Only with lumped mass, not the consistent mass that the thesis names.",
        ),
        _within(
            "Exact element: rod at 15 kN",
            "Rebecchi, table 2.6",
            in_direction(exact_modes(line(ROD | {"tension": 15e3}, 0, 4), 8)),
            taut["published_hz"],
            taut["atol"],
        ),
        Row(
            "Frequencies of the rod with a clamped end",
            "Rebecchi, table 2.4",
            worst(
                in_direction(exact_modes(line(ROD, 0, 3, (4.1, "clamp")), 8)),
                REBECCHI["example2"]["published_table2_4_hz"],
            ),
            None,
            "The mass and axial force behind the table are not known; shown for the bare rod.",
        ),
    ]


def rebecchi_condensation():
    table, span = REBECCHI["table2_2_and_2_3"], line(ROD, 0, 1.1)
    hertz = np.array([0.0, *table["published_hz"]])
    exact = exact_condensation(span, END_ROTATION, hertz).ravel()
    [[stiffness]], [[mass]] = guyan_condensation(span, END_ROTATION)
    guyan = stiffness - (2 * np.pi * hertz[1:]) ** 2 * mass

    def root(power, near):
        def value(frequency):
            return exact_condensation(span, END_ROTATION, frequency).item() ** power

        return brentq(value, near - 1, near + 1, xtol=1e-6)

    landmarks = table["published_zeros_hz"] + table["published_poles_hz"]
    found = [root(power, near) for power, near in zip((1, 1, -1, -1), landmarks, strict=True)]
    printed, source = (
        [table["published_static"], *table["published_exact"]],
        "Rebecchi, tables 2.2-2.3",
    )
    return [
        _within("Exact condensation to an end rotation", source, exact, printed, table["atol"]),
        _within("Guyan condensation", source, guyan, table["published_guyan"], table["atol"]),
        _within("Its zeros and poles", source, found, landmarks, table["atol_hz"]),
        Row(
            "Exact condensation at the fourth mode",
            source,
            worst(exact_condensation(span, END_ROTATION, 48.738), table["published_exact"][3]),
            None,
            "The thesis evaluates it at 47.738 Hz, a slip for its own 48.738 Hz.",
        ),
    ]


def rebecchi_buckling():
    table = REBECCHI["example2"]
    two_spans = buckling_loads(line(ROD, 0, 3, (4.1, "clamp")), 4)[::2]
    clamped = buckling_loads(line(ROD, (0, "clamp"), (1.1, "clamp")), 8)[::2]
    short = exact_condensation(line(ROD, 0, (1.1, "clamp")), END_ROTATION, 0.0, tension=-10e3)
    printed = table["published_short_span_rotational_stiffness_at_minus_10kN"]
    return [
        Row(
            "Buckling loads of two spans",
            "Rebecchi, example 2",
            worst(two_spans, table["published_buckling_load"]),
            table["rtol"],
        ),
        Row("End stiffness in compression", "Rebecchi, example 2", worst(short, printed), 1e-3),
        Row(
            "Buckling loads of a clamped span",
            "Rebecchi, table 2.5",
            worst(clamped, table["published_table2_5"]),
            table["rtol_table2_5"],
            "The printed loads lie up to 0.5 % below the closed form.",
        ),
    ]


def rebecchi_cut_beam():
    table = REBECCHI["table2_7"]

    def entries(modulus):
        beam = line(ROD | {"tension": 15e3, "youngs_modulus": modulus}, 0, 4)
        cut = [(3.0, "z"), (3.0, "ry")]
        matrices = exact_condensation(beam, cut, table["frequency_hz"], between=(3.0, 4.0))
        # The thesis turns by the slope, which is the opposite of ry.
        return matrices[:, [0, 0, 1], [0, 1, 1]] * [1, -1, 1]

    case, source, printed = "2 x 2 stiffness at a cut", "Rebecchi, table 2.7", table["published"]
    stated = _within(case, source, entries(206e9), printed, 0.0)
    return [
        _within(f"{case}, with E = 196 GPa", source, entries(196e9), printed, table["atol"]),
        Row(
            f"{case}, with the stated 206 GPa",
            source,
            stated.error,
            None,
            "All twelve printed values follow from 196 GPa, though table 2.6 needs 206 GPa.",
        ),
    ]


class _Stay:
    """One of Starossek's examples. The first support is the upper end."""

    def __init__(self, number):
        self.number, self.table = number, published("starossek")[f"example{number}"]
        keys = ("chord_length", "mass_per_length", "EA", "chord_tension")
        slope = np.radians(self.table["inclination_deg"])
        self.cable = cable = SaggingCable(*(self.table[key] for key in keys), slope, 9.81)
        speed = np.sqrt(cable.tension / cable.mass)
        self.omegas = np.pi * np.array(self.table["omega_over_pi"]) * speed / cable.length
        ratios = 0.14 / np.array(self.table["omega_over_pi"]) if number == 1 else 0.01
        self.dampings = 2 * cable.mass * self.omegas * ratios
        # Example 1 moves the upper end horizontally, example 2 the lower end downwards.
        cos, sin = np.cos(slope), np.sin(slope)
        self.motion = np.array([cos, 0, -sin, 0, 0, 0] if number == 1 else [0, sin, 0, cos, 0, 0])
        self.scale = cable.axial_stiffness / cable.length * self.motion[:2].sum() ** 2

    def values(self, key):
        return np.array(self.table[key]) @ [1, 1j]

    def closed_form(self):
        squares = self.omegas**2 - 1j * self.omegas * self.dampings / self.cable.mass
        stiffness = [self.motion @ self.cable.stiffness(one) @ self.motion for one in squares]
        midspan = [self.cable.displacement(one, 0.5)[1] @ self.motion for one in squares]
        return np.array(stiffness) / self.scale, np.array(midspan)

    def mesh(self):
        """As in the paper, only motion normal to the chord is damped: by a row of dampers."""
        cable, count = self.cable, 60
        cos, sin = np.cos(cable.inclination), np.sin(cable.inclination)
        ends = {"position": [0, 0, 0]}, {"position": [cable.length * cos, 0, -cable.length * sin]}
        rope = {
            "mass_per_length": cable.mass,
            "axial_stiffness": cable.axial_stiffness,
            "bending_stiffness": 1e-9 * cable.tension * cable.length**2,
            "unstretched_lengths": [self._unstretched_length()],
        }
        values = []
        for omega, damping in zip(self.omegas, self.dampings, strict=True):
            damper = {"kind": "damper", "direction": [sin, 0, cos]}
            damper["damping"] = damping * cable.length / count
            dampers = [damper | {"at": (i + 0.5) * cable.length / count} for i in range(count)]
            scenario = line(rope, *ends, theory="nonlinear", attachments=dampers)
            motion = "Support 1:x" if self.number == 1 else "Support 2:z"
            values.append(frf(scenario, omega / (2 * np.pi), motion=motion).values.item())
        return np.array(values) / self.scale

    def _unstretched_length(self):
        """Of the elastic catenary with the example's horizontal force."""
        from scipy.optimize import fsolve

        cable = self.cable
        cos, sin = np.cos(cable.inclination), np.sin(cable.inclination)
        h, q, ea = cable.tension * cos, cable.mass * cable.gravity, cable.axial_stiffness

        def gap(unknowns):
            first, length = unknowns
            last = first + q * length
            x = h * length / ea + h / q * (np.arcsinh(last / h) - np.arcsinh(first / h))
            z = (first + last) * length / (2 * ea) + (np.hypot(h, last) - np.hypot(h, first)) / q
            return [x - cable.length * cos, z + cable.length * sin]

        return fsolve(gap, [-cable.tension * sin - q * cable.length / 2, cable.length])[1]


def starossek_examples():
    rows = []
    for stay in (_Stay(1), _Stay(2)):
        cable, table, name = stay.cable, stay.table, f"Starossek's example {stay.number}"
        found = cable.irvine_parameter, cable.sag_parameter, cable.effective_length / cable.length
        printed = [table[f"published_{key}"] for key in ("lambda2", "epsilon", "Le_over_l")]
        note = "The printed lambda^2, 23.48, is 0.4 % above what the printed inputs give."
        (stiffness, midspan), mesh = stay.closed_form(), stay.mesh()
        closed_form_error = max(
            worst(stiffness, stay.values("recomputed_closed_form")),
            worst(midspan, stay.values("recomputed_midspan_displacement_ratio")),
        )
        rows += [
            Row(
                f"{name}: parameters",
                "Starossek",
                worst(found, printed),
                table["rtol"],
                note * (stay.number == 1),
            ),
            Row(
                f"{name}: closed form, stiffness and midspan motion",
                "independent evaluation",
                closed_form_error,
                5e-5,
                "The paper only plots its curves.",
            ),
            Row(
                f"{name}: frf on the mesh",
                "400 links",
                worst(mesh, stay.values("fe_value")),
                table["rtol_fe"],
            ),
            Row(
                f"{name}: closed form against frf",
                "Starossek",
                worst(stiffness, mesh),
                None,
                "Within 2 % up to 1.5 times the first string frequency. Above, its uniform "
                "dynamic tension and lack of inertia along the chord tell.",
            ),
        ]
    return rows


def frf_against_a_run():
    return [
        Row(
            f"frf for {drive}, {theory} theory",
            "steady state of a run",
            frf_error(theory, {}, moved),
            2e-3,
        )
        for theory in ("linear", "nonlinear")
        for drive, moved in (("a force", None), ("a tower's motion", "Support 2"))
    ]


CASES = [
    huang_frequencies,
    ropeway_scale_element,
    rebecchi_frequencies,
    rebecchi_condensation,
    rebecchi_buckling,
    rebecchi_cut_beam,
    starossek_examples,
    frf_against_a_run,
]
