"""3D time-domain simulation of multi-span ropeways.

The names in ``__all__`` are the public API; see docs/python.md. Each is imported on first use,
so that ``import ropesim`` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ropesim.errors import AnalysisError, InputError, RopesimError, RopesimWarning
from ropesim.version import __version__

if TYPE_CHECKING:
    from ropesim.results.reader import open_result
    from ropesim.scenario.loading import from_dict, load
    from ropesim.scenario.schema import Scenario
    from ropesim.simulation.run import run
    from ropesim.solvers.modal import modes
    from ropesim.solvers.statics import static

_HOMES = {
    "Scenario": "scenario.schema",
    "from_dict": "scenario.loading",
    "load": "scenario.loading",
    "modes": "solvers.modal",
    "open_result": "results.reader",
    "run": "simulation.run",
    "static": "solvers.statics",
}

__all__ = [
    "AnalysisError",
    "InputError",
    "RopesimError",
    "RopesimWarning",
    "Scenario",
    "__version__",
    "from_dict",
    "load",
    "modes",
    "open_result",
    "run",
    "static",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ropesim' has no attribute {name!r}")
    return getattr(import_module(f"ropesim.{_HOMES[name]}"), name)
