"""`ropesim animate`: 3D playback of a result, or of a mode of a scenario."""

import argparse
import re
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from ropesim import limits
from ropesim.cli.common import add_overrides, load_result, progress_bar
from ropesim.cli.viewing import is_scenario, refuse_unused, scenario_in, support_index
from ropesim.errors import InputError

if TYPE_CHECKING:
    from ropesim.playback.subject import Subject

_SIDES = range(180, 4097, 2)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="a result (.h5), or a scenario (.toml) for a mode")
    add("-o", "--output", type=Path, help=".mp4, .gif or .png; default: play in a window")
    add("--camera", choices=("overview", "side", "cabin", "tower"), default="overview")
    add("--support", metavar="NAME", help="for the inset and the tower camera")
    add("--cabin", type=int, metavar="N", help="the one that the cabin camera follows, from 1")
    add("--colour", choices=("tension", "displacement"), help="what the rope's colour shows")
    add("--start", type=float, metavar="S", help="first moment, in seconds")
    add("--stop", type=float, metavar="S", help="last moment, in seconds")
    add("--time", type=float, metavar="S", help="the moment of a .png; default: the peak reaction")
    add("--speed", type=float, metavar="X", help="simulated seconds per second of playback")
    add("--magnify", type=float, metavar="X", help="factor on the rope's motion")
    add("--size", metavar="WxH", help="in pixels; default 1280x720, or 800x450 for a .gif")
    add("--mode", type=int, metavar="N", help="show this mode, from 1, instead of the run")
    add_overrides(parser)


def execute(arguments: argparse.Namespace) -> None:
    output = arguments.output
    suffix = output.suffix.lower() if output else ""
    size = _size(arguments.size or ("800x450" if suffix == ".gif" else "1280x720"))
    _check_flags(arguments, suffix)
    with ExitStack() as stack:
        subject = _subject(arguments, stack)
        from ropesim.playback import film, window
        from ropesim.playback.scene import View

        names, name = subject.scenario.support_names, arguments.support
        support = None if name is None else support_index(arguments.file, names, name)
        cabin = None if arguments.cabin is None else arguments.cabin - 1
        view = View(arguments.camera, support, cabin, size)
        if output is None:
            window.play_in_window(subject, view, arguments.speed)
            return
        if suffix == ".png":
            film.write_still(subject, view, output, arguments.time)
        else:
            with progress_bar("drawing") as progress:
                film.write_film(subject, view, output, arguments.speed, progress)
    print(f"wrote {output}")


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,5})x(\d{1,5})", text)
    if not match or any(int(side) not in _SIDES for side in match.groups()):
        raise InputError(
            f"--size: cannot use {text!r}; give even numbers from {_SIDES[0]} to {_SIDES[-1]}, "
            "as in 1280x720"
        )
    return int(match[1]), int(match[2])


def _check_flags(arguments: argparse.Namespace, suffix: str) -> None:
    if arguments.output and suffix not in (".mp4", ".gif", ".png"):
        raise InputError(
            f"{arguments.output}: not a playback format; end the name with .mp4, .gif or .png"
        )
    for flag in ("speed", "magnify"):
        if (value := getattr(arguments, flag)) is not None and not 1e-9 <= value <= 1e9:
            raise InputError(f"--{flag}: cannot use {value:g}; give a factor from 1e-9 to 1e9")
    if arguments.mode is not None and not 1 <= arguments.mode <= limits.MODES:
        raise InputError(f"--mode: there is no mode {arguments.mode}; give 1 to {limits.MODES}")
    if arguments.camera != "cabin":
        refuse_unused("without --camera cabin", cabin=arguments.cabin)
    if suffix == ".png":
        refuse_unused("on a still", speed=arguments.speed)
    else:
        refuse_unused("unless the output is a .png", time=arguments.time)


def _subject(arguments: argparse.Namespace, stack: ExitStack) -> "Subject":
    of_run = {flag: getattr(arguments, flag) for flag in ("colour", "start", "stop")}
    if arguments.mode is not None or is_scenario(arguments.file):
        refuse_unused("on a mode", **of_run)
        scenario = scenario_in(arguments.file, arguments.set)
        from ropesim.playback.vibration import vibrating

        return vibrating(scenario, arguments.mode or 1, arguments.magnify)
    refuse_unused("on a finished run", set=arguments.set)
    result = stack.enter_context(load_result(arguments.file))
    from ropesim.playback.recording import recorded

    return recorded(result, magnification=arguments.magnify, **of_run)
