"""Real processes, all started here and all on the loopback interface."""

import json
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import psutil
import pytest
from distributed import Client

from ropesim.campaign import cluster

GUSTS = """
set = { wind.speed = 15, wind.turbulence_intensity = 0.2 }
[[axes]]
key = "wind.seed"
values = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
"""
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def start(tmp_path):
    """Starts a Python module in a folder of its own, and kills it when the test ends."""
    with ExitStack() as stack:

        def process(name, *words):
            (folder := tmp_path / name).mkdir()
            streams = [stack.enter_context((folder / one).open("w")) for one in ("out", "err")]
            command = [sys.executable, "-m", *map(str, words)]
            started = subprocess.Popen(command, cwd=folder, stdout=streams[0], stderr=streams[1])
            stack.callback(started.wait)
            stack.callback(started.kill)
            return started

        yield process


def until(condition):
    deadline = time.monotonic() + 180
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


def finished(folder):
    return list(folder.glob("cases/[!.]*.npz"))


def totals(found):
    return found["complete"], found["supports"], found["envelopes"]


def test_a_killed_worker_changes_no_total(campaign, sweep, start, tmp_path):
    path, contact, folder = campaign(GUSTS), tmp_path / "scheduler.json", tmp_path / "shared"
    serial = sweep(path, "--json").json
    flags = (*LOOPBACK, "--scheduler-file", contact)
    start("scheduler", "distributed.cli.dask_scheduler", *flags, "--port", 0)
    flags += ("--nthreads", 1, "--no-nanny", "--local-directory", ".")
    victim, _ = (
        start(name, "distributed.cli.dask_worker", *flags, "--name", name) for name in "ab"
    )
    with Client(scheduler_file=str(contact), set_as_default=False, timeout=120) as client:
        client.wait_for_workers(2, timeout=120)
        address = client.scheduler.address
        words = ("ropesim", "sweep", path, "-o", folder, "--scheduler", address, "--json")
        running = start("sweep", *words)
        until(lambda: finished(folder) and list((tmp_path / "a").rglob("case.h5")))
        victim.kill()
        assert len(finished(folder)) < 10
        assert running.wait(180) == 0
        assert len(client.nthreads()) == 1
    assert totals(json.loads((tmp_path / "sweep" / "out").read_text())) == totals(serial)


def test_local_workers_stay_on_loopback_and_an_interrupted_sweep_goes_on(
    cli, campaign, sweep, start, tmp_path
):
    path, folder = campaign(GUSTS), tmp_path / "local"
    serial = sweep(path, "--json").json
    running = start("sweep", "ropesim", "sweep", path, "-o", folder, "--workers", 2)
    until(lambda: finished(folder))
    children = psutil.Process(running.pid).children(recursive=True)
    sockets = [one for p in (psutil.Process(running.pid), *children) for one in p.net_connections()]
    running.send_signal(signal.SIGTERM)
    assert {one.laddr.ip for one in sockets} == {"127.0.0.1"}
    assert running.wait(60) == 130
    assert "Traceback" not in (tmp_path / "sweep" / "err").read_text()
    kept = len(finished(folder))
    found = cli("sweep", path, "-o", folder, "--workers", 1, "--json").json
    assert 0 < [case["status"] for case in found["cases"]].count("reused") == kept < 10
    assert totals(found) == totals(serial)


def test_no_scheduler_at_the_address(cli, campaign, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        outcome = cli("sweep", campaign(""), "-o", tmp_path / "out", "--scheduler", address)
    assert outcome.code == 2 and "no Dask scheduler answers" in outcome.err
