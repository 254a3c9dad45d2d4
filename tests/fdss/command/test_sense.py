"""Files on which a wrong forecast is plain to see, each with the range that is right."""

import csv

import pytest

from fdss.command.main import main

NAMES = [
    "23_months",
    "closed_sunday_no_rows",
    "daily_christmas",
    "first_of_month",
    "fiscal_445",
    "fortnightly",
    "launch_plateau",
    "lockdown_dip",
    "one_return_removes_floor",
    "percent_over_100",
    "seasonal_zeros_two_years",
    "stockout_at_end",
    "weekly_christmas_peak",
]


@pytest.mark.parametrize("name", NAMES)
def test_the_forecast_is_in_the_range_that_anyone_would_draw(name, reference_data, capsys):
    folder = reference_data / "sense"
    cases = csv.DictReader((folder / "EXPECTED.csv").read_text().splitlines())
    own = [case for case in cases if case["file"] == f"{name}.csv"]
    assert main(["forecast", str(folder / f"{name}.csv"), "--horizon", own[0]["horizon"]]) == 0
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    for case in own:
        made = [
            float(row["forecast"]) for row in rows if case["from"] <= row["period"] <= case["to"]
        ]
        made = made or [0.0] * (case["why"] == "no such period")
        assert float(case["low"]) <= min(made) <= max(made) <= float(case["high"]), case["why"]
