import pytest

LINE = """
[rope]
mass_per_length = 2.0
axial_stiffness = 1e8
bending_stiffness = 1.0
tension = 2e4
diameter = 0.02
metallic_area = 2e-4

[model]
theory = "linear"
damping = { mass = 2.0 }

[[supports]]
name = "A"
position = [0, 0, 0]

[[supports]]
name = "B"
position = [10, 0, 0]

[[supports]]
name = "C"
position = [20, 0, 0]

# So slow that statics holds: B takes three quarters of it, and C one.
[[loads]]
kind = "harmonic"
at = 12.5
force = [0, 0, 1000]
frequency = 0.05

[time]
duration = 60
step = 0.02
"""


@pytest.fixture
def campaign(tmp_path):
    """Writes a campaign on the line above; `fatigue` replaces its S-N curve."""
    (tmp_path / "line.toml").write_text(LINE)

    def write(body, fatigue='stress_factor = "50 MPa/kN"\nstrength = "100 MPa"'):
        path = tmp_path / "year.toml"
        path.write_text(f'scenario = "line.toml"\n{body}\n[fatigue]\nskip = 20\n{fatigue}\n')
        return path

    return write


@pytest.fixture
def sweep(cli, tmp_path, monkeypatch):
    """Sweeps in this process, without the figure, which takes longer than the runs."""
    monkeypatch.setattr("ropesim.campaign.picture.write_figure", lambda *_: None)
    return lambda path, *flags: cli("sweep", path, "-o", tmp_path / "out", "--workers", 1, *flags)
