"""`ropesim plot`: one figure of a result or a scenario."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ropesim.cli.common import add_overrides, load_result
from ropesim.cli.viewing import is_scenario, refuse_unused, scenario_in, support_index
from ropesim.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OF_RESULT = ("reactions", "probes", "tension", "cabins", "energy", "profile")
_OF_SCENARIO = ("static", "modes")
_MODES = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a result (.h5) or a scenario (.toml)")
    parser.add_argument(
        "figure",
        nargs="?",
        choices=_OF_RESULT + _OF_SCENARIO,
        help="default: reactions of a result, static of a scenario",
    )
    parser.add_argument(
        "-o", "--output", type=Path, help=".png, .svg or .pdf; default: FILE-FIGURE.png beside FILE"
    )
    parser.add_argument(
        "--support",
        action="append",
        default=[],
        metavar="NAME",
        help="reactions, tension: show this support; may be repeated",
    )
    parser.add_argument("-n", "--count", type=int, help=f"modes: how many (default {_MODES})")
    add_overrides(parser)


def execute(arguments: argparse.Namespace) -> None:
    from ropesim.figures.style import check_suffix, save_figure

    path = arguments.file
    kind = arguments.figure or ("static" if is_scenario(path) else "reactions")
    output = arguments.output or path.parent / f"{path.stem}-{kind}.png"
    check_suffix(output)
    refuse_unused(
        f"on the {kind} figure",
        support=None if kind in ("reactions", "tension") else arguments.support,
        count=None if kind == "modes" else arguments.count,
        set=None if kind in _OF_SCENARIO else arguments.set,
    )
    draw = _of_scenario if kind in _OF_SCENARIO else _of_result
    save_figure(draw(kind, arguments), output)
    print(f"wrote {output}")


def _of_scenario(kind: str, arguments: argparse.Namespace) -> "Figure":
    from ropesim.figures.shapes import MOST_MODES, modes_figure, static_figure

    count = _MODES if arguments.count is None else arguments.count
    if not 1 <= count <= MOST_MODES:
        raise InputError(f"--count: {count} modes do not fit a figure; give 1 to {MOST_MODES}")
    scenario = scenario_in(arguments.file, arguments.set)
    return static_figure(scenario) if kind == "static" else modes_figure(scenario, count)


def _of_result(kind: str, arguments: argparse.Namespace) -> "Figure":
    from ropesim.figures import cabins, energy, histories, profile, rope_tension

    path = arguments.file
    if is_scenario(path):
        raise InputError(f"{path}: the {kind} figure needs a result; make one with `ropesim run`")
    with load_result(path) as result:
        chosen = [support_index(path, result.support_names, name) for name in arguments.support]
        return {
            "reactions": lambda: histories.reactions_figure(result, chosen),
            "probes": lambda: histories.probes_figure(result),
            "tension": lambda: rope_tension.tension_figure(result, chosen),
            "cabins": lambda: cabins.cabins_figure(result),
            "energy": lambda: energy.energy_figure(result),
            "profile": lambda: profile.profile_figure(result),
        }[kind]()
