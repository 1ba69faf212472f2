"""Cases and their hours."""

import numpy as np
import pytest
from scipy.stats import weibull_min

from ropesim import InputError, RopesimWarning
from ropesim.campaign.plan import load_campaign
from ropesim.campaign.sweep import Sweep

WIND = '[[axes]]\nkey = "wind.speed"\n'
SEEDS = '[[axes]]\nkey = "wind.seed"\nvalues = [1, 2]\n'


def test_weibull_hours(campaign):
    body = f'{WIND}values = [2, 6, "36 km/h", 16]\nweibull = {{ scale = 7, shape = 1.8 }}\n{SEEDS}'
    cases = load_campaign(campaign(f"hours_per_year = 3000\n{body}")).cases
    shares = np.diff(weibull_min(1.8, scale=7).cdf([0, 4, 8, 13, np.inf]))
    assert [case.hours for case in cases] == pytest.approx(np.repeat(1500 * shares, 2))
    assert cases[5].changes == {"wind.speed": "36 km/h", "wind.seed": 2}


def test_wind_beyond_the_last_class_is_warned_of(campaign):
    with pytest.warns(RopesimWarning, match="above 7 m/s for 37%"):
        load_campaign(campaign(f"{WIND}values = [4, 6]\nweibull = {{ scale = 7 }}"))


def test_listed_cases_meet_the_axes_and_override_the_common_keys(campaign):
    plan = load_campaign(
        campaign(
            "set = { wind.speed = 3, wind.turbulence_intensity = 0.1 }\n"
            '[[cases]]\nname = "calm"\nhours = 900\n'
            f'[[cases]]\nname = "storm"\nhours = "2 d"\nset = {{ wind.speed = 25 }}\n{SEEDS}'
        )
    )
    assert [case.hours for case in plan.cases] == [450, 450, 24, 24]
    winds = [plan.scenario(case).wind for case in plan.cases]
    assert [(wind.speed, wind.seed) for wind in winds] == [(3, 1), (3, 2), (25, 1), (25, 2)]


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("hours_per_yaer = 5", "did you mean 'hours_per_year'"),
        (f"{WIND}values = []", r"axes\[0\].values: needs at least 1"),
        (f"{WIND}values = [1, 2]\nshares = [70, 30]", "shares: add up to 100"),
        (f"{WIND}values = [1, 2]\nhours = [70]", "hours: needs one entry for each"),
        (f"{WIND}values = [1, 2]\nhours = [8000, 8000]", "add up to 16000"),
        (f"hours_per_year = 9\n{WIND}values = [1]\nhours = [7]", "give them in one place"),
        (f"{WIND}values = [9, 2]\nweibull = {{ scale = 7 }}", "speeds that rise"),
        (SEEDS * 2, "wind.seed is set twice"),
        (SEEDS * 17, "limit of 100000 cases"),
        ('[[axes]]\nkey = "wind.sped"\nvalues = [1, 2]', "did you mean 'speed'"),
        ("set = { time.duration = 15 }", "fatigue.skip: leaves nothing"),
    ],
)
def test_refusals(campaign, tmp_path, body, reason):
    with pytest.raises(InputError, match=f"year.toml: .*{reason}"):
        Sweep(load_campaign(campaign(body)), tmp_path)


def test_the_shipped_campaign_is_valid(request, tmp_path):
    plan = load_campaign(request.config.rootpath / "scenarios" / "gondola-campaign.toml")
    assert len({entry.job.fingerprint for entry in Sweep(plan, tmp_path).entries}) == 12
    assert sum(case.hours for case in plan.cases) == pytest.approx(1500)
