import json
from dataclasses import dataclass

import pytest

from ropesim.cli.main import run_command


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a ropesim command in this process."""

    def run(*words):
        try:
            code = run_command([str(word) for word in words])
        except SystemExit as exit:
            code = exit.code
        return Outcome(code, *capsys.readouterr())

    return run
