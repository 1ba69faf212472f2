"""A simulation in memory: the stepper, with the watch kept on what it produces."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ropesim.errors import warn
from ropesim.results.layout import Block
from ropesim.simulation.plan import Plan
from ropesim.solvers.settling import settle_loaded
from ropesim.solvers.stepping import Stepper
from ropesim.solvers.watch import Watch


class Simulation:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.warnings: list[str] = []
        self._note(plan.cautions)
        settled, self._empty = settle_loaded(plan.mesh)
        self.stepper = Stepper(settled.model)
        self._watch = Watch(plan.mesh, self._empty.positions_on(plan.mesh), plan.steps_per_frame)

    def blocks(self) -> Iterator[Block]:
        """The row at t = 0 unless the stepper has been restored, and then the steps that remain."""
        if not self.stepper.done:
            self.watch(self.stepper.first_row)
            yield self.stepper.first_row
        for block in self.stepper.blocks():
            self.watch(block)
            yield block

    def watch(self, block: Block) -> None:
        self._note(self._watch.events(block))

    def _note(self, messages: list[str]) -> None:
        for message in messages:
            self.warnings.append(message)
            warn(message)

    def fixed_data(self) -> dict[str, Any]:
        """The datasets of the result file that do not change with time."""
        mesh, scenario = self.plan.mesh, self.plan.scenario
        line, cabins = mesh.installation.line, self.stepper.model.system.cabins
        return {
            "scenario": self.plan.scenario_text,
            "supports/name": scenario.support_names,
            "supports/position": [support.position for support in scenario.supports],
            "supports/station": line.stations,
            "supports/axes": line.tower_axes,
            "supports/empty_break_angle": self._empty.state["supports/break_angle"][0],
            "supports/sheave_count": [len(arcs) for arcs in mesh.seat_arcs],
            "probes/name": scenario.probe_names,
            "probes/station": [probe.at for probe in scenario.probes],
            # The cabins of one table share one speed profile.
            "cabins/table": np.unique(cabins["first_row"], return_inverse=True)[1],
            "mesh/station": mesh.stations,
            "mesh/chord": line.chord_point(mesh.stations) + line.origin,
            "mesh/empty": self._empty.positions_on(mesh),
        }
