import csv

import pytest

from fdss.command import batch, cores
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


def monthly(key, values, skipped=0):
    return [f"{key},{2020 + n // 12}-{n % 12 + 1:02}-01,{v}" for n, v in enumerate(values, skipped)]


def test_a_young_series_borrows_a_season_unless_told_not_to(run):
    old = [200 if n % 12 == 0 else 100 for n in range(36)]
    lines = [*monthly("a", old), *monthly("b", old), *monthly("new", [50] * 5, skipped=31)]
    lent, alone = (
        float(run(lines, *flags)[1][4]["forecast"]) for flags in ([], ["--no-borrowing"])
    )
    assert (lent, alone) == pytest.approx((100, 50), rel=0.05)


def test_the_median_is_given_on_request(run):
    lines = monthly("part", [0, 0, 4, 0, 0, 0, 5, 0, 3, 0, 0, 0])
    assert float(run(lines)[1][0]["forecast"]) > 0.5
    assert float(run(lines, "--estimate=median")[1][0]["forecast"]) == 0


def test_a_stock_out_at_the_end_is_said_and_can_be_overruled(run):
    lines = monthly("kettle", [100, 104, 98] * 8 + [0, 0])
    assert "--set stockouts=false" in run(lines)[2]
    assert float(run(lines, "--set=stockouts=false")[1][0]["forecast"]) < 20


@pytest.mark.parametrize(("mark", "is_capped"), [("%", True), ("", False)])
def test_only_a_percentage_stops_at_100(run, mark, is_capped):
    rows = run(monthly("share", [f"{value}{mark}" for value in range(80, 101, 2)]))[1]
    assert (float(rows[1]["hi_95"]) == 100) is is_capped


@pytest.mark.parametrize("start_method", sorted({cores.START_METHOD, "spawn"}))
def test_several_processes_give_the_same_rows_and_warnings_as_one(run, monkeypatch, start_method):
    monkeypatch.setattr(cores, "START_METHOD", start_method)
    monkeypatch.setattr(cores, "WORTH_SHARING", 0)
    monkeypatch.setattr(cores, "LARGEST_CHUNK", 3)
    shared, real = [], cores._shared
    monkeypatch.setattr(cores, "_shared", lambda *given: shared.append(given) or real(*given))
    lines = [line for n in range(30) for line in monthly(f"s{n}", range(40, 70 - n))]
    run(lines, "--jobs=1")  # It may have to compile, and would say so.
    alone = run(lines, "--jobs=1")
    assert run(lines, "--jobs=2") == alone
    assert len(shared) == 1
    assert "“s29”" in alone[2]


def test_progress_is_shown_on_a_terminal_only(run, monkeypatch):
    monkeypatch.setattr(batch, "PROGRESS_DELAY", 0)
    assert "0/1" not in run(LONG)[2]
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert "0/1" in run(LONG)[2]
