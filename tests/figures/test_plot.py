import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import ropesim
from ropesim.figures.histories import reactions_figure
from ropesim.figures.shapes import modes_figure, static_figure
from ropesim.figures.style import add_legend, new_figure, save_figure
from ropesim.scenario.loading import to_toml
from tests.figures.lines import AWKWARD, LINES


def texts_in(path):
    return [item.text for item in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.fixture
def beam_file(tmp_path):
    path = tmp_path / "beam.toml"
    path.write_text(to_toml(ropesim.from_dict(LINES["beam"])))
    return path


def test_the_reaction_plot_goes_beside_the_result(cli, result_of, tmp_path):
    path = shutil.copy(result_of("beam"), tmp_path / "beam.h5")
    assert cli("plot", path).code == 0
    assert Image.open(tmp_path / "beam-reactions.png").format == "PNG"


@pytest.mark.parametrize(
    ("figure", "name"),
    [
        ("reactions", AWKWARD),
        ("probes", "_mid $\\frac$"),
        ("tension", "_Valley"),
        ("cabins", AWKWARD),
        ("profile", AWKWARD),
        ("static", AWKWARD),
    ],
)
def test_names_stay_text(cli, result_of, tmp_path, figure, name):
    outcome = cli("plot", result_of("gondola"), figure, "-o", tmp_path / "figure.svg")
    assert outcome.code == 0, outcome.err
    texts = texts_in(tmp_path / "figure.svg")
    assert name in texts
    assert any(text.startswith("A & <i>B</i> $y$: ") for text in texts if text)


def test_a_legend_keeps_names_that_matplotlib_would_drop_or_typeset(tmp_path):
    names = ["_first", "$a$", "\\$5 and \\$6"]
    figure, grid = new_figure()
    add_legend(grid[0, 0], grid[0, 0].plot(np.eye(3)), names)
    save_figure(figure, tmp_path / "legend.svg")
    assert texts_in(tmp_path / "legend.svg")[-3:] == names


def test_the_plotted_reaction_reaches_the_peak_of_every_step(result_of):
    with ropesim.open_result(result_of("gondola")) as result:
        vertical = reactions_figure(result, [1]).axes[0]
        peak = result["supports/reaction"][:, 1, 2].max()
    assert vertical.get_title("left") == "Vertical (kN)"
    assert vertical.lines[0].get_ydata().max() == pytest.approx(peak / 1e3, rel=1e-12)


def test_a_figure_of_an_incomplete_run_says_so(cli, result_of, tmp_path):
    outcome = cli("plot", result_of("incomplete"), "energy", "-o", tmp_path / "energy.svg")
    assert "incomplete" in outcome.err
    assert any("(incomplete run)" in text for text in texts_in(tmp_path / "energy.svg"))


def test_mode_shapes_of_a_pinned_bar_are_sines():
    figure = modes_figure(ropesim.from_dict(LINES["beam"]), 3)
    for axes, waves in zip(figure.axes, (1, 1, 2), strict=False):
        stations, shape = axes.lines[0].get_data()
        assert np.abs(shape) == pytest.approx(np.abs(np.sin(waves * np.pi * stations)), abs=1e-3)


def test_the_static_profile_unrolls_a_line_that_bends():
    distances, heights = (
        static_figure(ropesim.from_dict(LINES["gondola"])).axes[0].lines[0].get_data()
    )
    assert distances[[0, -1]] == pytest.approx([0, 60 + np.hypot(100, 20)], abs=1e-3)
    assert heights[[0, -1]] == pytest.approx([1500, 1522], abs=1e-3)


def test_a_scenario_file_gives_its_static_shape(cli, beam_file):
    assert cli("plot", beam_file, "--set", "gravity=9.81").code == 0
    assert beam_file.with_name("beam-static.png").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "x.jpeg"], ".png, .svg, .pdf"),
        (["probes"], "add [[probes]]"),
        (["cabins"], "add [[cabins]]"),
        (["--support", "Suport 1"], "Support 1"),
        (["energy", "--support", "Support 1"], "--support: has no effect"),
        (["--set", "gravity=1"], "--set: has no effect"),
        (["modes", "-n", "0"], "give 1 to"),
    ],
)
def test_refusals(cli, result_of, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    shutil.copy(result_of("beam"), "beam.h5")
    outcome = cli("plot", "beam.h5", *words)
    assert (outcome.code, message in outcome.err) == (2, True), outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["beam.h5"]


def test_a_history_needs_a_run(cli, beam_file):
    outcome = cli("plot", beam_file, "reactions")
    assert (outcome.code, "ropesim run" in outcome.err) == (2, True)
