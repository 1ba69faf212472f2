"""The tram span to 1 % in ropesim and in Exudyn: python -m tests.benchmarks.exudyn_tram

Each program tries the same meshes and steps, and its cheapest run within 1 % RMS of the reference
counts. Exudyn is excused the swing, which it misses by 1 to 6 % on these meshes; ropesim is not.
Needs the `benchmark` extra. Exudyn has no Python in its loop.
"""

import itertools
import math
import time

import exudyn
import numpy as np
from exudyn import itemInterface as item
from exudyn.advancedUtilities import CreateSymbolicUserFunction
from scipy.optimize import fsolve

from ropesim.simulation.run import simulate
from tests.benchmarks.timing import in_turns, time_ropesim, use_one_core, verdict
from tests.lines import shipped
from tests.validation.cabins import tram_span_errors, tram_span_errors_of

symbolic = exudyn.symbolic
LENGTH, WEIGHT, STIFFNESS, CHORD = 416.779561, 14 * 9.81, 2.6e8, math.hypot(400, 120)
START, DURATION = 10.0, 57.5
MESHES, STEPS = (40, 60, 80, 100), (0.125, 0.1, 0.0625, 0.05)


def catenary(start_force, arcs):
    """Positions and slopes with the cabin standing at its start."""

    def piece(h, v, length):
        end = v + WEIGHT * length
        x = h * length / STIFFNESS + h / WEIGHT * (np.arcsinh(end / h) - np.arcsinh(v / h))
        z = (v + end) / 2 * length / STIFFNESS + (np.hypot(h, end) - np.hypot(h, v)) / WEIGHT
        return np.array([x, z]).T

    h, v = start_force
    beyond = v + WEIGHT * START + 3600 * 9.81
    positions = piece(h, v, np.minimum(arcs, START)) + piece(h, beyond, np.maximum(arcs - START, 0))
    forces = np.column_stack(
        [np.full_like(arcs, h), v + WEIGHT * arcs + 3600 * 9.81 * (arcs > START)]
    )
    return positions, forces * (1 / np.hypot(*forces.T) + 1 / STIFFNESS)[:, None]


def add_rope(system, elements, drive):
    """Exudyn's driven joint needs its ALE cable; here none of the cable's mass moves with it."""
    force = fsolve(lambda f: catenary(f, np.array([LENGTH]))[0][0] - [400, 120], [6e5, 1.2e5])
    arcs = np.linspace(0, LENGTH, elements + 1)
    nodes = [
        system.AddNode(item.Point2DS1(referenceCoordinates=[*position, *slope]))
        for position, slope in zip(*catenary(force, arcs), strict=True)
    ]
    markers = []
    for pair in itertools.pairwise(nodes):
        cable = item.ALECable2D(
            length=LENGTH / elements,
            massPerLength=14,
            bendingStiffness=1e4,
            axialStiffness=STIFFNESS,
            nodeNumbers=[*pair, drive],
            movingMassFactor=0,
            addALEvariation=False,
            useCouplingTerms=False,
            useReducedOrderIntegration=2,
        )
        body = system.AddObject(cable)
        mass = system.AddMarker(item.MarkerBodyMass(bodyNumber=body))
        system.AddLoad(item.Gravity(markerNumber=mass, loadVector=[0, -9.81, 0]))
        markers.append(system.AddMarker(item.MarkerBodyCable2DCoordinates(bodyNumber=body)))
    return nodes, markers, arcs[:-1], catenary(force, np.array([START]))[0][0]


def add_mass(system, mass, position):
    node = system.AddNode(item.Point2D(referenceCoordinates=list(position)))
    system.AddObject(item.MassPoint2D(mass=mass, nodeNumber=node))
    marker = system.AddMarker(item.MarkerNodePosition(nodeNumber=node))
    system.AddLoad(item.Force(markerNumber=marker, loadVector=[0, -9.81 * mass, 0]))
    return node, marker


def speed_up(mbs, t, load):
    """Compiled by Exudyn. `load` carries the step, over which the push ends at 16 s."""
    return 0.5e12 * symbolic.min(symbolic.max((16 - t) / load + 0.5, 0), 1)


def run_exudyn(elements, step):
    container = exudyn.SystemContainer()
    system = container.AddSystem()
    # The drive is so heavy a mass that only the force that speeds it up moves it.
    zeros = {"referenceCoordinates": [0], "initialCoordinates": [0], "initialCoordinates_t": [0]}
    drive = system.AddNode(item.NodeGenericODE2(numberOfODE2Coordinates=1, **zeros))
    system.AddObject(item.ObjectGenericODE2(nodeNumbers=[drive], massMatrix=np.array([[1e12]])))
    nodes, markers, offsets, start = add_rope(system, elements, drive)
    ground = system.AddMarker(
        item.MarkerNodeCoordinate(nodeNumber=system.AddNode(item.NodePointGround()), coordinate=0)
    )

    def hold(node, coordinate, **more):
        marker = system.AddMarker(item.MarkerNodeCoordinate(nodeNumber=node, coordinate=coordinate))
        return system.AddObject(item.CoordinateConstraint(markerNumbers=[ground, marker], **more))

    pins = [hold(node, axis) for node in (nodes[0], nodes[-1]) for axis in (0, 1)]
    (carriage, on_carriage), (cabin, on_cabin) = (
        add_mass(system, 600, start),
        add_mass(system, 3000, start - [0, 5]),
    )
    system.AddObject(item.DistanceConstraint(markerNumbers=[on_carriage, on_cabin], distance=5))
    sideways = [
        system.AddMarker(item.MarkerNodeCoordinate(nodeNumber=node, coordinate=0))
        for node in (carriage, cabin)
    ]
    brakes = hold(drive, 0), system.AddObject(item.CoordinateConstraint(markerNumbers=sideways))
    pushed = system.AddMarker(item.MarkerNodeCoordinate(nodeNumber=drive, coordinate=0))
    push = system.AddLoad(item.LoadCoordinate(markerNumber=pushed, load=0))
    under = int(START / LENGTH * elements)
    joint = item.ObjectJointALEMoving2D(
        markerNumbers=[on_carriage, markers[under]],
        slidingMarkerNumbers=markers,
        slidingMarkerOffsets=list(offsets),
        slidingOffset=START,
        nodeNumbers=[
            system.AddNode(
                item.NodeGenericData(initialCoordinates=[under], numberOfDataCoordinates=1)
            ),
            drive,
        ],
    )
    system.AddObject(joint)
    kinds, stored = exudyn.OutputVariableType, {"storeInternal": True, "writeToFile": False}
    sensors = [
        item.SensorNode(nodeNumber=node, outputVariableType=kinds.Position, **stored)
        for node in (carriage, cabin)
    ]
    sensors += [
        item.SensorObject(objectNumber=pin, outputVariableType=kinds.Force, **stored)
        for pin in pins
    ]
    sensors = [system.AddSensor(sensor) for sensor in sensors]
    system.Assemble()
    settings = exudyn.SimulationSettings()
    settings.linearSolver.solverType = exudyn.LinearSolverType.EigenSparse
    settings.solution.file.write = False
    settings.solution.sensors.writePeriod = step
    settings.staticSolver.verboseMode = 0
    system.SolveStatic(settings, updateInitialValues=True)
    for brake in brakes:
        system.SetObjectParameter(brake, "activeConnector", False)
    stepping = settings.timeIntegration
    stepping.verboseMode, stepping.generalizedAlpha.spectralRadius = 0, 0.8
    stepping.newton.useModifiedNewton = True
    stepping.endTime, stepping.numberOfSteps = DURATION, round(DURATION / step)
    speeding = CreateSymbolicUserFunction(system, speed_up, "loadUserFunction", push)
    system.SetLoadParameter(push, "load", step)
    system.SetLoadParameter(push, "loadUserFunction", speeding)
    started = time.perf_counter()
    system.SolveDynamic(settings)
    seconds = time.perf_counter() - started
    rows = [system.GetSensorStoredData(sensor) for sensor in sensors]
    table = np.column_stack([rows[0][:, :3], rows[1][:, 1:3], *(row[:, 1] for row in rows[2:])])[1:]
    hanger = table[:, 3:5] - table[:, 1:3]
    forces = table[:, 5:] * np.sign(table[0, 5])
    swing = np.arctan2(hanger[:, 0], -hanger[:, 1])
    sag, _, *pulls = tram_span_errors(table[:, 0], table[:, 1:3], swing, forces)
    return seconds, [sag, *pulls]


def tram_span(elements, step):
    changes = {
        "model.element_length": CHORD / elements,
        "time.step": step,
        "time.duration": DURATION,
    }
    return shipped("tram-span", changes)


def run_ropesim(elements, step):
    names = "cabins/position", "cabins/swing", "supports/reaction"
    timed = time_ropesim(tram_span(elements, step), *names, repeats=1)
    return timed.seconds, tram_span_errors_of(timed.data)


def seconds_in_memory(elements, step):
    """With all of the output, but like Exudyn with no file."""
    blocks = simulate(tram_span(elements, step))
    started = time.perf_counter()
    list(blocks)
    return time.perf_counter() - started


def cheapest(name, run):
    """The elements and step of the cheapest run that is accurate enough."""
    good = []
    for elements, step in itertools.product(MESHES, STEPS):
        try:
            seconds, errors = run(elements, step)
        except exudyn.SolverError:
            continue
        if max(errors) <= 0.01:
            seconds = min(seconds, *(run(elements, step)[0] for _ in range(2)))
            good.append((seconds, elements, step, max(errors)))
    _, elements, step, error = min(good)
    print(f"{name}: {elements} elements and {step:g} s steps, {error:.2%} RMS")
    return elements, step


if __name__ == "__main__":
    use_one_core()
    theirs, ours = cheapest("Exudyn", run_exudyn), cheapest("ropesim", run_ropesim)
    for label, timer in (
        ("output in memory", lambda: seconds_in_memory(*ours)),
        ("with ropesim's result file", lambda: run_ropesim(*ours)[0]),
    ):
        slow, fast, ratio = in_turns(lambda: run_exudyn(*theirs)[0], timer, 21)
        print(f"  {label}: {slow:.3f} s against {fast:.3f} s; ratio: {verdict(ratio, 10)}")
