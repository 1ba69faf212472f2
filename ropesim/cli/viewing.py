"""What `plot` and `animate` share: their input may be a result or a scenario."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ropesim.cli.common import load_scenario
from ropesim.errors import InputError, bad_input

if TYPE_CHECKING:
    from ropesim.scenario.schema import Scenario


def is_scenario(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def scenario_in(path: Path, overrides: Sequence[str]) -> "Scenario":
    """A scenario file, or the scenario that a result was run from."""
    if is_scenario(path):
        return load_scenario(path, overrides)
    from ropesim.results.reader import open_result
    from ropesim.scenario.loading import with_changes
    from ropesim.scenario.overrides import parse_override

    with open_result(path) as result:
        return with_changes(result.scenario, dict(map(parse_override, overrides)))


def support_index(source: Path, names: list[str], name: str) -> int:
    from ropesim.scenario.messages import suggest

    if name not in names:
        raise bad_input(source, "--support", f"none is named {name!r}; {suggest(name, names)}")
    return names.index(name)


def refuse_unused(reason: str, **flags: object) -> None:
    """A flag that would be ignored is a mistake, as a scenario key is."""
    for flag, value in flags.items():
        if value is not None and value != []:
            raise InputError(f"--{flag}: has no effect {reason}; remove it")
