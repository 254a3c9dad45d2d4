import numpy as np
import pandas as pd
import pytest

from forecasting import forecast
from forecasting.context import Context
from forecasting.effects.known import Event, Known
from forecasting.effects.learning import learn
from forecasting.effects.outcomes import outcome_of
from forecasting.engine import forecast_prepared, forecast_series
from forecasting.frequency import Frequency
from forecasting.preparation.prepared import prepare

WEEKLY = Frequency.WEEKLY


def steady(count=60, seed=0):
    return 100 * np.random.default_rng(seed).lognormal(0, 0.03, count)


def sale(at, kind="sale", stated=None):
    return Event(f"{kind} {at}", kind, at, at, stated)


def test_events_stack_and_bring_the_dip_that_the_history_shows():
    sales, past = steady(), np.array([8, 20, 31, 45])
    sales[past] *= 2
    sales[past + 1] *= 0.8
    events = [*map(sale, [*past.tolist(), 61, 64]), sale(64, "advert", stated=0.5), sale(60, "x")]
    series = prepare(sales, WEEKLY, context=Context(known=Known(events=events)))
    made = forecast_prepared(series, 5)
    assert made.point == pytest.approx([100, 200, 80, 100, 300], rel=0.05)
    assert made.baseline + sum(one.amounts for one in made.effects) == pytest.approx(made.point)
    assert [one.name for one in made.effects] == [
        "sale 61",
        "Dip after sale 61",
        "sale 64",
        "advert 64",
    ]
    assert "its stated +50% is used" in made.explanation
    assert "“x 60” is left out: it has no precedent" in made.explanation
    assert not series.outliers.size


@pytest.mark.parametrize("factor", [6.0, 0.0])
def test_a_single_case_at_the_very_end_does_not_spoil_the_history(factor):
    sales, event = steady(), Event("Once", "once", 57, 59)
    sales[57:] *= factor
    context = Context(known=Known(events=[event]))
    assert forecast_series(sales, 3, WEEKLY, context=context).point == pytest.approx(100, rel=0.05)
    outcome = outcome_of(event, sales, WEEKLY, context=context)
    assert outcome.baseline == pytest.approx(300, rel=0.04)
    assert outcome.size == pytest.approx(factor - 1, abs=0.3)


def test_an_event_counts_for_the_share_of_a_month_that_it_covers():
    sales = steady(36)
    sales[[5, 15, 22]] *= 1 + 2 * np.array([10, 15, 6]) / 30  # Sales treble while it lasts.
    spans = {"2021-06": 10, "2022-04": 15, "2022-11": 6, "2024-04": 30, "2024-06": 3}
    events = pd.DataFrame(
        {"name": f"Fair {month[:4]}", "start": f"{month}-01", "end": f"{month}-{days:02}"}
        for month, days in spans.items()
    )
    made = forecast(sales, 6, "monthly", start="2021-01-01", events=events)
    assert made.point[[0, 3, 5]] == pytest.approx([100, 300, 120], rel=0.08)


def test_a_series_without_a_case_takes_the_size_from_the_others():
    cases = [(steady(seed=seed), Context(known=Known(events=[sale(30)]))) for seed in range(8)]
    for sales, _ in cases:
        sales[30] *= 1.5
    learned = learn(cases, WEEKLY, 52)
    assert learned.size_of("sale", []).size == pytest.approx(0.5, abs=0.05)
    assert learned.size_of("advert", []) is None
    context = Context(known=Known(events=[sale(61, stated=3.0)]), learned=lambda _: learned)
    made = forecast_series(steady(), 2, WEEKLY, context=context)
    assert made.point == pytest.approx([100, 150], rel=0.05)
    assert "used instead of its stated size" in made.explanation


def test_dozens_of_overlapping_events_stay_near_what_the_history_has_seen():
    sales = steady(14)
    sales[[3, 8]] *= 2
    events = [sale(3), sale(8), *(Event("Sale", "sale", 14, 15 + at) for at in range(40))]
    made = forecast_series(sales, 2, WEEKLY, context=Context(known=Known(events=events)))
    assert made.point == pytest.approx(400, rel=0.08)  # Twice the doubling, and not 2^40 times.
    assert made.hi_95.max() < 2_000
    assert made.baseline + made.effects[0].amounts == pytest.approx(made.point)
    assert "It allows for “Sale”." in made.explanation
    assert "far more than the history has seen" in made.explanation


def test_an_event_that_did_nothing_is_no_precedent_and_leaves_room_for_a_stated_size():
    known = Known(events=[sale(30, stated=3.0), sale(61, stated=0.5)])
    random, accepted = np.random.default_rng(0), 0
    for _ in range(20):
        cases = [(100 * random.lognormal(0, 0.5, 60), Context(known=known)) for _ in range(4)]
        accepted += learn(cases, WEEKLY, 52).size_of("sale") is not None
    assert accepted <= 2  # One in twenty passes by chance.
    series = prepare(steady(), WEEKLY, context=Context(known=known))
    made = forecast_prepared(series, 2)
    assert made.point == pytest.approx([100, 150], rel=0.05)
    assert "no clear precedent, so its stated +50% is used" in made.explanation
    assert series.effects.past == pytest.approx(1, abs=0.1)


def test_one_event_on_a_few_of_many_like_series_is_one_case_and_a_precedent():
    random = np.random.default_rng(0)
    market, cases = random.lognormal(0, 0.1, 60), []
    for shop in range(60):
        sales = market * steady(seed=shop)
        sales[30] *= 2 if shop < 4 else 1
        cases.append((sales, Context(known=Known(events=[sale(30 if shop < 4 else 70)]))))
    found = learn(cases, WEEKLY, 52).findings[0]
    assert (found.cases, found.series) == (1, 4)
    assert found.size == pytest.approx(2 * market[30] - 1, abs=0.15)
    assert found.low > 0
