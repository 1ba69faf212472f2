"""Spreading batches of jobs over this machine's cores or over a Dask cluster."""

import logging
import tempfile
import uuid
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ropesim.campaign.work import Job, Outcome, run_jobs
from ropesim.errors import InputError, warn

Batch = Sequence[Job]

_CONNECT_SECONDS = 10
# Batches handed out ahead for each thread: enough to keep it busy, and for a cluster to grow.
_AHEAD, _FEWEST_AHEAD = 2, 64
_LOCAL_SETTINGS = {
    # Sampling the workers' stacks costs time, and nothing here shows it.
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


def outcomes_of(
    batches: Sequence[Batch], workers: int | None, scheduler: str | None
) -> Generator[tuple[Job, Outcome], None, None]:
    """Each job with its outcome, as they finish. One local worker needs no cluster."""
    if not batches:
        return
    if not scheduler:
        from dask.system import CPU_COUNT

        workers = min(workers or CPU_COUNT, CPU_COUNT * 2, len(batches))
    if not scheduler and workers == 1:
        for batch in batches:
            yield from zip(batch, run_jobs(batch), strict=True)
        return
    with _remote_client(scheduler) if scheduler else local_client(workers or 1) as client:
        yield from _gather(client, batches)


@contextmanager
def local_client(workers: int) -> Iterator[Any]:
    """Worker processes that listen on the loopback interface only."""
    import dask
    from distributed import Client, LocalCluster

    with (
        tempfile.TemporaryDirectory(prefix="ropesim-", ignore_cleanup_errors=True) as scratch,
        dask.config.set({"temporary-directory": scratch, **_LOCAL_SETTINGS}),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # Even without a dashboard it would want port 8787, which a second sweep cannot have.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            memory_limit=0,
            silence_logs=logging.CRITICAL,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@contextmanager
def _remote_client(address: str) -> Iterator[Any]:
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError, OverflowError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}); give the address"
            " that `dask scheduler` printed, as tcp://HOST:8786"
        ) from None
    with client:
        if not client.nthreads():
            warn(f"the scheduler at {address} has no workers yet; waiting for some")
        yield client


def _gather(client: Any, batches: Sequence[Batch]) -> Iterator[tuple[Job, Outcome]]:
    """Dask itself gives the batch of a worker that dies to another."""
    from distributed import as_completed

    waiting = list(reversed(batches))
    running: dict[str, Batch] = {}
    finished = as_completed(loop=client.loop)
    while waiting or running:
        try:
            ahead = max(_AHEAD * sum(client.nthreads().values()), _FEWEST_AHEAD) if waiting else 0
            while waiting and len(running) < ahead:
                key = f"ropesim-{uuid.uuid4().hex}"
                future = client.submit(_on_worker, _Parcel(waiting[-1]), key=key)
                running[key] = waiting.pop()
                finished.add(future)
        except Exception as error:  # Dask has no one class for a scheduler that has gone.
            for batch in waiting:
                yield from _failed(batch, error)
            waiting.clear()
        if running:
            future = next(finished)
            batch = running.pop(future.key)
            try:
                outcomes = future.result()
            except Exception as error:
                yield from _failed(batch, error)
            else:
                yield from zip(batch, outcomes, strict=True)
            future.release()


class _Parcel:
    """Keeps Dask from searching a long record for tasks."""

    def __init__(self, batch: Batch) -> None:
        self.batch = batch


def _on_worker(parcel: _Parcel) -> list[Outcome]:
    from distributed import get_worker

    # Dask clears this folder even after a worker is killed.
    return run_jobs(parcel.batch, get_worker().local_directory)


def _failed(batch: Batch, error: Exception) -> Iterator[tuple[Job, Outcome]]:
    from distributed import KilledWorker

    if isinstance(error, KilledWorker):
        reason = "every worker that tried it died; is there enough memory?"
    else:
        reason = f"the cluster could not run it ({type(error).__name__}: {error})"
    return ((job, Outcome(error=reason)) for job in batch)
