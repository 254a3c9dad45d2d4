import numpy as np
import pandas as pd
import pytest

from forecasting import forecast, forecast_frame
from forecasting.backtesting import rolling_origins
from forecasting.borrowing.groups import EVERYTHING, Member, Pool, groups_of, learn_seasons
from forecasting.context import Context
from forecasting.frequency import Frequency

WINTER = 1 + 0.5 * np.cos(np.arange(60) * np.pi / 6)
SUMMER = 2 - WINTER


def noisy(truth, seed):
    return truth * np.random.default_rng(seed).normal(1, 0.02, len(truth))


def shop(age):
    """Three old coats and three old hats, to December, and a new coat that sells 200 on average."""
    rows = [(f"old{n}", "coats", 0, noisy(100 * WINTER[:48], n)) for n in range(3)]
    rows += [(f"old{n}", "hats", 0, noisy(100 * SUMMER[:48], n)) for n in range(3, 6)]
    rows += [("new", "coats", 48 - age, 200 * WINTER[48 - age : 48])]
    table = [
        (key, kind, start + at, value)
        for key, kind, start, values in rows
        for at, value in enumerate(values)
    ]
    return pd.DataFrame(table, columns=["series", "kind", "period", "value"])


@pytest.mark.parametrize("age", [2, 6, 14])
def test_a_young_series_takes_the_season_of_its_own_kind(age):
    made = forecast_frame(shop(age), 12, "monthly", attributes=["kind"])
    assert made[made.series == "new"].forecast.tolist() == pytest.approx(
        200 * WINTER[48:], rel=0.08
    )


@pytest.mark.parametrize("settings", [{"attributes": ["kind"], "borrow": False}, {}])
def test_nothing_is_borrowed_when_it_is_off_or_the_lenders_disagree(settings):
    made = forecast_frame(shop(6), 12, "monthly", **settings)
    assert made[made.series == "new"].forecast.nunique() == 1


def test_old_series_are_forecast_as_they_would_be_alone():
    made = forecast_frame(shop(6), 3, "monthly", attributes=["kind"])
    alone = forecast(noisy(100 * WINTER[:48], 0), 3, "monthly")
    assert made.forecast[:3].tolist() == alone.point.tolist()


@pytest.mark.parametrize(("frequency", "year"), [("monthly", 12), ("weekly", 52), ("daily", 365)])
def test_one_cycle_and_a_little_shows_the_season(frequency, year):
    truth = 100 + 40 * np.sin(np.arange(3 * year) * 2 * np.pi / year)
    seen = int(1.3 * year)
    made = forecast(noisy(truth[:seen], 0), year, frequency)
    assert made.point == pytest.approx(truth[seen : seen + year], rel=0.12)
    assert "single cycle" in made.explanation


def test_a_promotion_that_all_shared_once_is_not_lent():
    weeks = np.where(np.random.default_rng(0).random(90) < 0.15, 400.0, 100.0)
    members = [Member([EVERYTHING], 0, noisy(weeks, seed)) for seed in range(10)]
    assert not learn_seasons(members, 365.25 / 7, until=89)


def test_a_backtest_borrows_only_what_was_known_at_its_origin():
    young = Member([EVERYTHING], 30, 200 * WINTER[30:48])

    def backtested(later):
        old = [np.r_[noisy(100 * WINTER[:36], seed), later] for seed in range(3)]
        pool = Pool([young, *(Member([EVERYTHING], 0, values) for values in old)])
        context = Context(start=30, lend=lambda *asked: pool.lend(young, *asked))
        (trial,) = rolling_origins(
            young.values, Frequency.MONTHLY, horizon=12, origins=1, context=context
        )
        return trial.forecasts["auto"].tolist()

    assert backtested(100 * WINTER[:12]) == backtested(900 * SUMMER[:12])
    assert backtested(100 * WINTER[:12]) == pytest.approx(200 * WINTER[36:48], rel=0.08)


@pytest.mark.parametrize(("key", "word"), [("B1_7", "B1"), ("Coat blue", "Coat"), ("AX200", "AX")])
def test_a_keys_first_word_makes_a_group(key, word):
    assert groups_of(key, {}) == [("", word), EVERYTHING]


def test_items_sold_only_in_season_lend_their_off_season():
    in_season = np.isin(np.arange(44) % 12, [3, 4, 5, 6, 7])
    rows = [(key, at, 200.0 * in_season[at]) for key in "abc" for at in range(32)]
    rows += [("new", at, 100.0) for at in range(28, 32)]
    made = forecast_frame(pd.DataFrame(rows, columns=["series", "period", "value"]), 12, "monthly")
    assert made.forecast[-12:].tolist() == pytest.approx(100 * in_season[32:], abs=8)
