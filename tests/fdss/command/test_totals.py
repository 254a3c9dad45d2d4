import io

import numpy as np
import pandas as pd
import pytest

from fdss.command import cores
from fdss.command.main import main
from forecasting import forecast_frame

MONTHS = pd.date_range("2021-01-01", periods=36, freq="MS")
SPANS = {"ended": slice(0, 26), "silent": slice(0, 34), "new": slice(31, 36)}
ITEMS = [*SPANS, *"abcdefgh", "North"]
NUMBERS = ["lo_95", "lo_80", "forecast", "hi_80", "hi_95"]


@pytest.fixture(scope="module")
def sales():
    random, season = np.random.default_rng(0), 3 + np.sin(np.arange(36) * np.pi / 6)
    parts = (
        pd.DataFrame(
            {"Area": ["North", "Total"][at % 2], "item": item, "period": MONTHS}
            | {"value": (20 * season * random.uniform(0.7, 1.3, 36)).round()}
        )[SPANS.get(item, slice(None))]
        for at, item in enumerate(ITEMS)
    )
    return pd.concat(parts)


@pytest.fixture
def path(sales, tmp_path):
    sales.to_csv(tmp_path / "sales.csv", index=False)
    return str(tmp_path / "sales.csv")


@pytest.fixture
def run(path, capsys):
    def run(command, *flags):
        assert main([command, path, *flags]) == 0
        return pd.read_csv(io.StringIO(capsys.readouterr().out))

    return run


def assert_adds_up(table, column, index="period"):
    wide = table.pivot(index=index, columns="series", values=column)
    for total, items in {"Total": ITEMS, "North (Area)": ITEMS[::2]}.items():
        assert wide[total].tolist() == pytest.approx(wide[items].sum(axis=1).tolist())


def test_series_that_end_apart_add_up_in_every_period(run, sales):
    made = run("forecast", "--horizon=4", "--hierarchy=area/ITEM")
    levels = made.groupby("series", sort=False)["level"].first()
    totals = {"Total": "Total", "North (Area)": "Area", "Total (Area)": "Area"}
    assert list(levels.items()) == [*((item, "series") for item in ITEMS), *totals.items()]
    assert made.columns[-1] == "level"
    assert set(made.period) == {f"2024-0{month}-01" for month in range(1, 5)}
    assert_adds_up(made, "forecast")
    assert (np.diff(made[NUMBERS], prepend=0) >= 0).all()
    assert set(made.series[made.forecast == 0]) == {"ended"}
    frame = forecast_frame(sales, 4, "monthly", series="item", hierarchy="area/ITEM")
    assert frame[["series", "level"]].equals(made[["series", "level"]])
    assert frame[NUMBERS].to_numpy() == pytest.approx(made[NUMBERS].to_numpy())


def test_bottom_up_leaves_the_series_as_they_are(run):
    flags = [], ["--hierarchy=Area", "--bottom-up"], ["--hierarchy=Area"]
    alone, summed, reconciled = (run("forecast", "--horizon=2", *more) for more in flags)
    assert_adds_up(summed, "forecast")
    own = [table.forecast[table.series == "a"].tolist() for table in (alone, summed, reconciled)]
    assert own[0] == own[1] != own[2]


def test_a_backtest_gives_what_a_forecast_would_have_given_then(run, sales):
    made = run("backtest", "--horizon=2", "--origins=2", "--hierarchy=Area")
    assert set(made.origin) == {"2023-09-01", "2023-10-01"}
    for column in ("forecast", "actual"):
        assert_adds_up(made, column, ["origin", "period"])
    seen = sales[sales.period <= "2023-09-01"]
    then = forecast_frame(seen, 2, "monthly", series="item", hierarchy="Area").forecast
    assert made.forecast[made.origin == "2023-09-01"].tolist() == pytest.approx(then.tolist())


def test_totals_are_scored_and_watched(run, sales):
    scores = run("score", "--hierarchy=Area").set_index("series")
    assert scores.level.value_counts().to_dict() == {"series": 12, "Area": 2, "Total": 1}
    assert scores.usual_error["Total"] < scores.usual_error["a"]
    watched = run("exceptions", "--hierarchy=Area").set_index("series")
    assert watched.level.to_dict() == scores.level.to_dict()
    last = sales.value[(sales.period == MONTHS[-1]) & (sales.Area == "North")].sum()
    assert watched["last"]["North (Area)"] == last


def test_several_processes_and_a_workbook_give_the_same(run, path, tmp_path, monkeypatch):
    flags, book = ["--horizon=2", "--hierarchy=Area"], tmp_path / "out.xlsx"
    expected = run("forecast", *flags, "--jobs=1")
    monkeypatch.setattr(cores, "WORTH_SHARING", 0)
    monkeypatch.setattr(cores, "LARGEST_CHUNK", 1)
    assert main(["forecast", path, *flags, "--jobs=2", f"--output={book}"]) == 0
    found = pd.read_excel(book, engine="calamine")
    pd.testing.assert_frame_equal(found.drop(columns="period"), expected.drop(columns="period"))


@pytest.mark.parametrize(
    ("flag", "message"),
    [("--hierarchy=town", "“town”. Choose from Area, item."), ("--bottom-up", "needs --hierarchy")],
)
def test_a_wrong_flag_is_refused_in_a_sentence(path, capsys, flag, message):
    assert main(["forecast", path, "--horizon=1", flag]) == 2
    assert message in capsys.readouterr().err


def test_a_bad_series_is_left_out_of_a_frames_totals():
    rows = [("a", 1, 5), ("b", 1, 7), ("twice", 1, 9), ("twice", 1, 9), ("empty", 2, None)]
    frame = pd.DataFrame(rows, columns=["series", "period", "value"]).assign(kind=None)
    with pytest.warns(UserWarning, match="twice|empty"):
        made = forecast_frame(frame, 1, "yearly", method="naive", hierarchy="kind")
    assert made.series.tolist() == ["a", "b", "Total", "(blank)"]
    assert made.forecast.tolist() == pytest.approx([5, 7, 12, 12])
    assert forecast_frame(frame[:0], 1, "yearly", hierarchy="kind").empty
