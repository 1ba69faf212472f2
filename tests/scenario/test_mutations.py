"""Seeded mutations of valid scenarios: a result or a clean error, never a traceback."""

import copy
import json
import random

import pytest
import tomli_w

from tests.lines import SUSPENSION, line

ODD = [0, -1, 1, 2, 0.5, 1e-30, 1e-9, 1e9, 1e17, 1e300, 10**30, float("nan"), float("inf"), True]
ODD += ["", "x", "3 kN", "__import__('os')", [], [1], [0, 0, 0], [[1, 2]], {}, {"a": 1}]


def valid(theory):
    cabin = {"mass": 300, "at": 5, "speed": 4, "hanger_length": 2, "suspension": dict(SUSPENSION)}
    return line(
        [(0, 0), (40, 8), (70, 9), (90, 0)],
        theory,
        {"diameter": 0.05, "torsional_stiffness": 800},
        {"element_length": 4, "damping": {"mass": 0.1, "stiffness": 1e-4}},
        {
            0: {"tensioner": True, "tensioner_mass": 50},
            1: {"sheaves": 3, "length": 1},
            2: {"kind": "hanger", "length": 1},
        },
        gravity=9.81,
        cabins=[
            {
                **cabin,
                "wheelbase": 1,
                "drag_area": 2,
                "count": 2,
                "spacing": 10,
                "attachment": "wheels",
            }
        ],
        attachments=[
            {"kind": "absorber", "at": 20, "mass": 5, "stiffness": 500},
            {"kind": "spring", "at": 50, "stiffness": 9},
        ],
        loads=[{"kind": "harmonic", "at": 60, "force": [0, 9, 9], "frequency": 2}],
        wind={"speed": 9, "direction": 80, "turbulence_intensity": 0.1, "length_scale": 50},
        probes=[{"name": "p", "at": 10}],
        time={"duration": 0.05, "step": 0.01, "spectral_radius": 0.7},
        output={"frame_rate": 50},
    )


def places(holder):
    for slot in list(holder) if isinstance(holder, dict) else range(len(holder)):
        yield holder, slot
        if isinstance(holder[slot], dict | list):
            yield from places(holder[slot])


def mutated(seed):
    chance = random.Random(seed)
    keys = valid(chance.choice(["linear", "nonlinear"]))
    holder, slot = chance.choice(list(places(keys)))
    way = chance.random()
    if way < 0.1:
        del holder[slot]
    elif way < 0.5 and isinstance(holder[slot], int | float) and slot not in ("duration", "step"):
        holder[slot] *= chance.choice([-1, 1e-6, 1e-3, 30, 1e3, 1e6])
    else:
        holder[slot] = copy.deepcopy(chance.choice(ODD))
    return keys, chance.choice(["check", "static", "modes", "run"])


@pytest.mark.parametrize("block", range(4))
def test_a_result_or_a_clean_error(cli, tmp_path, block):
    codes = set()
    for seed in range(50 * block, 50 * block + 50):
        keys, command = mutated(seed)
        path = tmp_path / f"{seed}.toml"
        path.write_text(tomli_w.dumps(keys))
        more = ["-o", path.with_suffix(".h5")] if command == "run" else []
        outcome = cli(command, path, "--json", *more)
        codes.add(outcome.code)
        if outcome.code:
            assert f"{seed}." in outcome.err.partition("error: ")[2], seed
        else:
            assert "null" not in json.dumps(
                outcome.json.get("supports", outcome.json.get("modes"))
            ), seed
    assert {0, 2} <= codes <= {0, 1, 2}
