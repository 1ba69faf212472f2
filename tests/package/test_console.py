"""The command in a process of its own."""

import os
import subprocess
import sys

import tomli_w

from tests.lines import line


def test_a_name_that_the_output_s_code_page_lacks_is_escaped(tmp_path):
    keys = line([(0, 0), (80, 12)], each={0: {"name": "Stütze Černá"}})
    (tmp_path / "line.toml").write_text(tomli_w.dumps(keys), "utf-8")
    done = subprocess.run(
        [sys.executable, "-m", "ropesim", "static", tmp_path / "line.toml"],
        capture_output=True,
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
    )
    assert done.returncode == 0, done.stderr
    assert r"Stütze \u010cerná" in done.stdout.decode("cp1252")
