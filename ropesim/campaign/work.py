"""What a worker does. A job holds all of its input, so that no disk has to be shared."""

import gc
import hashlib
import json
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ropesim.campaign.summary import SUMMARY_FORMAT, Summary, summarise
from ropesim.errors import AnalysisError, RopesimError, RopesimWarning
from ropesim.fatigue.settings import Settings
from ropesim.results.reader import open_result
from ropesim.scenario.loading import from_dict
from ropesim.version import __version__

# Frames are most of a result, and a summary needs none.
_NO_FRAMES = {"output.frame_rate": 1e-6}


@dataclass(frozen=True)
class Job:
    """`keys` are a scenario's, with linked files read in."""

    keys: dict[str, Any]
    source: str
    settings: Settings
    keep_history: bool = False
    version: str = __version__

    @cached_property
    def fingerprint(self) -> str:
        """Changes whenever the summary could."""
        keys = {key: value for key, value in self.keys.items() if key != "name"}
        counting = self.settings.model_dump(mode="json", exclude_defaults=True)
        text = json.dumps([SUMMARY_FORMAT, self.version, keys, counting], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:20]


@dataclass(frozen=True)
class Outcome:
    """A summary, or why there is none. `history` is the content of the result file."""

    summary: Summary | None = None
    error: str = ""
    history: bytes | None = None


def run_jobs(jobs: Sequence[Job], scratch: str | None = None) -> list[Outcome]:
    """Run these cases and return their summaries. One that fails does not stop the others."""
    outcomes = []
    for job in jobs:
        try:
            with tempfile.TemporaryDirectory(prefix="ropesim-", dir=scratch) as folder:
                outcomes.append(_run(job, Path(folder) / "case.h5"))
        except RopesimError as error:
            outcomes.append(Outcome(error=str(error)))
        except Exception as error:  # A full disk or a bug in one case must not cost the rest.
            outcomes.append(Outcome(error=f"{type(error).__name__}: {error}"))
        # A run leaves few objects but large arrays, which the collector is slow to notice.
        gc.collect()
    return outcomes


def _run(job: Job, path: Path) -> Outcome:
    from ropesim.simulation.run import run

    if job.version != __version__:
        raise AnalysisError(f"a worker has ropesim {__version__}; install {job.version} on it")
    scenario = from_dict(job.keys, None if job.keep_history else _NO_FRAMES, source=job.source)
    with warnings.catch_warnings():
        # The result file records them, and the summary passes them on.
        warnings.simplefilter("ignore", RopesimWarning)
        run(scenario, path)
    with open_result(path) as result:
        summary = summarise(result, job.settings, job.source)
    return Outcome(summary, history=path.read_bytes() if job.keep_history else None)
