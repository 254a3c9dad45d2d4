import csv

import pytest

from fdss.command.main import main

LONG = [f"long,2023-{month:02}-01,{10 * month}" for month in range(1, 13)]


@pytest.fixture
def run(tmp_path, capsys):
    def run(lines, *flags):
        path = tmp_path / "sales.csv"
        path.write_text("\n".join(["series,period,value", *lines]))
        code = main(["forecast", str(path), "--horizon=2", *flags])
        printed = capsys.readouterr()
        return code, list(csv.DictReader(printed.out.splitlines())), printed.err

    return run


def test_the_columns_are_those_that_scripts_depend_on(run):
    header = "series,period,forecast,lo_80,hi_80,lo_95,hi_95,method,score,label"
    assert ",".join(run(LONG)[1][0]) == header


def test_only_the_short_series_falls_back_and_each_goes_on_from_its_own_end(run):
    _, rows, notes = run([*LONG, "brief,2023-05-01,7"])
    assert [(row["series"], row["period"], row["method"]) for row in rows] == [
        ("long", "2024-01-01", "auto"),
        ("long", "2024-02-01", "auto"),
        ("brief", "2023-06-01", "naive"),
        ("brief", "2023-07-01", "naive"),
    ]
    assert "too short" in notes


def test_stated_forces_change_the_forecast(run):
    rising, held = (run(LONG, *flags)[1][1] for flags in ([], ["--set=causal_forces=decay"]))
    assert float(held["forecast"]) <= 120 < float(rising["forecast"])


def test_an_unknown_feature_exits_with_a_sentence(run):
    code, _, notes = run(LONG, "--set=colour=red")
    assert code == 2
    assert "not a feature" in notes
