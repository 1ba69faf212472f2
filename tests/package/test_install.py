"""The package as users get it: a wheel, or a git URL, in a venv outside the checkout."""

import os
import shutil
import site
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from ropesim import open_result
from ropesim.results.layout import FRAME_DATA, STEP_DATA
from tests.lines import ROOT

pytestmark = pytest.mark.install


def call(*words, **options):
    done = subprocess.run([*map(str, words)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done


def numbers_in(path):
    with open_result(path) as result:
        return {name: result[name].tobytes() for name in (*STEP_DATA, *FRAME_DATA)}


def install(source, folder):
    """The dependencies are borrowed from this environment; ropesim itself is not."""
    call(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv" / "bin" / "python"
    call(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-compile",
        source,
    )
    packages = next((folder / "venv" / "lib").glob("python*/site-packages"))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    found = call(python, "-c", "import ropesim; print(ropesim.__file__)", cwd=folder).stdout
    assert Path(found.strip()).is_relative_to(packages)
    return python.with_name("ropesim"), packages / "ropesim"


def test_a_wheel_runs_the_gondola_from_a_read_only_folder(tmp_path):
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, ROOT)
    wheel = next(tmp_path.glob("*.whl"))
    assert "ropesim/py.typed" in zipfile.ZipFile(wheel).namelist()
    ropesim, package = install(wheel, tmp_path)
    before = sorted(package.rglob("*"))
    call("chmod", "-R", "a-w", package)
    environment = {
        **os.environ,
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    options = {"cwd": tmp_path, "env": environment}
    try:
        call(ropesim, "new", "gondola", **options)
        run = ropesim, "run", "gondola.toml", "-o", "g.h5", "--set", "time.duration=1", "--force"
        assert "Compiling" in call(*run, **options).stderr
        just_compiled = numbers_in(tmp_path / "g.h5")
        assert "Compiling" not in call(*run, **options).stderr
        assert numbers_in(tmp_path / "g.h5") == just_compiled
        call(ropesim, "report", "g.h5", **options)
        assert "Twelve-span gondola" in (tmp_path / "g.html").read_text("utf-8")
        # Root may write anyway, so look too.
        assert sorted(package.rglob("*")) == before
    finally:
        call("chmod", "-R", "u+w", package)


def test_an_install_from_git_holds_the_templates_and_the_report(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    ropesim, _ = install(f"git+{ROOT.as_uri()}", tmp_path)
    options = {"cwd": tmp_path, "env": {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}}
    call(ropesim, "new", "gondola", **options)
    call(ropesim, "run", "gondola.toml", "-o", "g.h5", "--set", "time.duration=1", **options)
    call(ropesim, "report", "g.h5", **options)
    assert "Twelve-span gondola" in (tmp_path / "g.html").read_text("utf-8")


def test_an_edit_to_any_kernel_changes_the_cache(tmp_path):
    """numba itself would notice an edit only in the entry point's own file."""
    shutil.copytree(
        ROOT / "ropesim", tmp_path / "ropesim", ignore=shutil.ignore_patterns("__pycache__")
    )
    script = "from ropesim.solvers.kernels.compiling import cache_folder; print(cache_folder())"
    options = {"cwd": tmp_path, "env": {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}}
    folders = [call(sys.executable, "-c", script, **options).stdout]
    for edited in ("solvers/kernels/algebra.py", "model/records.py"):
        with (tmp_path / "ropesim" / edited).open("a") as file:
            file.write("# edited\n")
        folders.append(call(sys.executable, "-c", script, **options).stdout)
    assert len(set(folders)) == 3
