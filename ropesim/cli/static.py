"""`ropesim static`."""

import argparse
import math
from dataclasses import asdict
from itertools import pairwise

from ropesim.cli.common import add_json, add_scenario, kilo, load_scenario, print_json, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario(parser)
    add_json(parser)


def execute(arguments: argparse.Namespace) -> None:
    scenario = load_scenario(arguments.scenario, arguments.set)
    from ropesim.solvers.statics import static

    found = static(scenario)
    if arguments.json:
        keys = ("supports", "probes", "spans", "cabins", "warnings")
        print_json({key: value for key, value in asdict(found).items() if key in keys})
        return
    print_table(
        ["support", "Rx kN", "Ry kN", "Rz kN", "tension kN", "break deg"],
        [
            [s.name, *map(kilo, [*s.reaction, s.tension]), f"{math.degrees(s.break_angle):.2f}"]
            for s in found.supports
        ],
    )
    print()
    print_table(
        ["span", "unstretched m", "sag m"],
        [
            [" to ".join(names), f"{span.unstretched_length:.4f}", f"{span.sag:.4g}"]
            for names, span in zip(pairwise(scenario.support_names), found.spans, strict=True)
        ],
    )
    if found.probes:
        print()
        rows = [[p.name, *(f"{part:z.6f}" for part in p.displacement)] for p in found.probes]
        print_table(["probe", "ux m", "uy m", "uz m"], rows)
    rows = [
        [str(number), *(f"{part:z.3f}" for part in (cabin.station, *cabin.position))]
        for number, cabin in enumerate(found.cabins, start=1)
        if not math.isnan(cabin.station)
    ]
    if rows:
        print()
        print_table(["cabin", "station m", "x m", "y m", "z m"], rows)
