"""Reading the tables that a scenario names into its keys, so that it stands on its own.

The readers are imported on use: most scenarios name no file.
"""

from pathlib import Path
from typing import Any

from ropesim.errors import bad_input
from ropesim.scenario.schema import Scenario


def inline_supports(keys: dict[str, Any], folder: Path, source: str) -> Path | None:
    """Replace ``supports = "file"`` by its rows. Returns the file, if there was one."""
    if not isinstance(keys.get("supports"), str):
        return None
    from ropesim.tables.supports import read_supports

    path = linked_path(keys["supports"], folder, source, "supports")
    keys["supports"] = read_supports(path)
    return path


def inline_records(keys: dict[str, Any], folder: Path, source: str) -> None:
    """Replace the `file` of each history load and of the wind by a `record`."""
    loads = keys.get("loads")
    for index, load in enumerate(loads if isinstance(loads, list) else []):
        if isinstance(load, dict) and load.get("kind") == "history" and "file" in load:
            from ropesim.tables.records import read_load_history

            load["record"] = read_load_history(_take_file(load, folder, source, f"loads[{index}]"))
    wind = keys.get("wind")
    if isinstance(wind, dict) and "file" in wind:
        from ropesim.tables.records import read_wind_record

        wind["record"] = read_wind_record(_take_file(wind, folder, source, "wind"))


def inline_terrain(path: Path, scenario: Scenario, supports_file: Path | None) -> list[list[float]]:
    """Rows of (distance along the line in plan from the first support, z)."""
    from ropesim.tables.terrain import read_terrain

    positions = [support.position for support in scenario.supports]
    path = linked_path(str(path), Path(), scenario.source, "terrain")
    return read_terrain(path, positions, supports_file)


def linked_path(name: Any, folder: Path, source: str, key: str) -> Path:
    """The file that a key names. A path written on Windows works everywhere."""
    if not isinstance(name, str) or not name.strip():
        raise bad_input(source, key, 'must name a file; write a path such as "data.csv"')
    for path in (folder / name, folder / name.replace("\\", "/")):
        try:
            if path.exists():
                return path
        except OSError:
            break
    raise bad_input(
        source, key, f"no such file: {str(folder / name)!r}; paths start at this file's folder"
    )


def _take_file(table: dict[str, Any], folder: Path, source: str, key: str) -> Path:
    if "record" in table:
        raise bad_input(source, f"{key}.file", "a record is given too; keep one of the two")
    return linked_path(table.pop("file"), folder, source, f"{key}.file")
