"""`ropesim new`."""

import argparse
import tomllib
from pathlib import Path

from ropesim.errors import InputError
from ropesim.files import replacing
from ropesim.scenario.templates import templates


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("template", nargs="?", help=f"one of: {', '.join(templates())}")
    parser.add_argument("-o", "--output", type=Path, help="the file to write (TEMPLATE.toml)")
    parser.add_argument("--force", action="store_true", help="overwrite an existing file")


def execute(arguments: argparse.Namespace) -> None:
    bundled = templates()
    if arguments.template is None:
        for name, path in bundled.items():
            print(f"{name:24}{tomllib.loads(path.read_text('utf-8')).get('name', '')}")
        return
    if arguments.template not in bundled:
        from ropesim.scenario.messages import suggest

        raise InputError(
            f"no template {arguments.template!r}; {suggest(arguments.template, bundled)}"
        )
    template = bundled[arguments.template]
    target = arguments.output or Path(template.name)
    if target.exists() and not arguments.force:
        raise InputError(
            f"{target}: exists already; overwrite it with --force, or name another with -o"
        )
    with replacing(target) as scratch:
        scratch.write_bytes(template.read_bytes())
    print(f"Wrote {target}")
