import io

import numpy as np
import pandas as pd
import pytest

from fdss.command.main import main
from forecasting import forecast_frame

WEEKS, SEEN = pd.date_range("2022-01-03", periods=74, freq="7D"), 70
EVENTS = pd.DataFrame(
    {
        "name": ["Fair"],
        "start": ["2023-05-29"],
        "end": ["2023-06-04"],
        "area": "north",
        "effect": 0.5,
    }
)


@pytest.fixture(scope="module")
def sales():
    """A promotion trebles an item. All have one in the second week ahead."""
    random, parts = np.random.default_rng(0), []
    for at, item in enumerate("abcdef"):
        promo = np.append(random.random(SEEN) < 0.15, [0, 1, 0, 0])
        value = (100 * 3**promo * random.lognormal(0, 0.03, len(WEEKS))).round()
        value[SEEN:] = np.nan
        columns = {"item": item, "area": ["North", "South"][at % 2], "period": WEEKS}
        parts.append(pd.DataFrame(columns | {"value": value, "promo": promo}))
    return pd.concat(parts)


@pytest.fixture
def run(sales, tmp_path, capsys):
    def run(command, *flags, table=sales, events=EVENTS, code=0):
        table.to_csv(tmp_path / "sales.csv", index=False)
        events.to_csv(tmp_path / "events.csv", index=False)
        known = ["--drivers=promo", "--holidays=us", f"--events={tmp_path / 'events.csv'}"]
        assert main([command, str(tmp_path / "sales.csv"), *known, *flags]) == code
        out, said = capsys.readouterr()
        return said if code else pd.read_csv(io.StringIO(out))

    return run


def test_totals_keep_their_series_promotions_and_events_in_the_command_and_the_api(run, sales):
    table = run("forecast", "--horizon=4", "--hierarchy=area")
    made = table.groupby("series")["forecast"].agg(list)
    assert made["Total"] == pytest.approx([600, 1800, 600, 750], rel=0.04)
    assert made["South"] == pytest.approx([300, 900, 300, 300], rel=0.04)
    known = {"drivers": ["promo"], "holidays": "US", "events": EVENTS}
    with pytest.warns(UserWarning, match="stated|left out"):
        frame = forecast_frame(sales, 4, "weekly", series="item", hierarchy="area", **known)
    assert frame["forecast"].tolist() == pytest.approx(table["forecast"].tolist(), rel=0.005)


def test_scores_and_warnings_see_the_series_and_totals_net_of_their_effects(run):
    assert run("score", "--hierarchy=area")["usual_error"].max() < 0.1
    warned = run("exceptions", "--hierarchy=area", "--direction=up", "--step=2", "--threshold=3")
    assert warned["forecast"].min() > 280
    assert not warned["flagged"].any()


@pytest.mark.parametrize("flags", [[], ["--hierarchy=area"]])
def test_a_backtest_cannot_see_any_series_later_sales(run, sales, flags):
    is_later = sales["period"] > WEEKS[SEEN - 9]
    changed = sales.assign(value=sales["value"].where(~is_later, sales["value"] ** 2))
    first, second = (
        run("backtest", "--horizon=8", "--origins=2", *flags, table=one) for one in (sales, changed)
    )
    assert first["forecast"].equals(second["forecast"])
    assert (first["forecast"] / first["actual"]).between(0.85, 1.15).all()


def test_an_event_narrowed_by_a_column_that_the_file_lacks_is_refused(run):
    said = run("score", events=EVENTS.assign(colour="red"), code=2)
    assert "--events: The events name “colour”, which no series has." in said
