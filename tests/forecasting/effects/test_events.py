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
