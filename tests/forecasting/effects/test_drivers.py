import json

import numpy as np
import pytest

from forecasting import backtest, forecast
from forecasting.context import Context
from forecasting.effects.known import Known
from forecasting.effects.learning import Learned, learn
from forecasting.engine import forecast_prepared, forecast_series
from forecasting.frequency import Frequency
from forecasting.large_changes import Watch, Yardstick
from forecasting.preparation.prepared import prepare

WEEKLY = Frequency.WEEKLY


def juice(seed=0, elasticity=-2.0, count=84):
    random = np.random.default_rng(seed)
    price = random.choice([2.0, 2.0, 2.0, 1.8, 1.5], count)
    return 100 * (price / 2) ** elasticity * random.lognormal(0, 0.04, count), price


def test_a_price_moves_the_forecast_by_its_elasticity_and_the_rows_add_up():
    sales, price = juice()
    price[80:] = 2, 1.6, 2.2, 2
    series = prepare(sales[:80], WEEKLY, context=Context(known=Known({"price": price})))
    made = forecast_prepared(series, 4)
    assert made.point == pytest.approx([100, 156.25, 82.6, 100], rel=0.04)
    assert made.baseline + made.effects[0].amounts == pytest.approx(made.point)
    assert made.after(1).effects[0].amounts[0] == pytest.approx(56.25, rel=0.08)
    (found,) = series.effects.findings
    assert found.meaning == "for a 10% lower price"
    assert found.low < 0.9**-2 - 1 < found.high
    assert abs(Yardstick(series, Watch()).z(made.point[:2])).max() < 1.65
    assert forecast_prepared(series, 4, "naive").point == pytest.approx(sales[79])


def test_what_is_assumed_or_left_out_is_said():
    sales, price = juice()
    drivers = {"price": np.append(price[:80], 0.02), "twin": price * 6, "rate": np.ones(84)}
    made = forecast(sales[:80], 3, "weekly", drivers=drivers)
    for said in (
        "no planned value for 2 of the 3 weeks, so it is taken to be its usual 2",
        "of 0.02 is far outside the history's 1.5 to 2",
        "“twin” is left out: it says much the same as “price”",
        "“rate” is left out: it never changed",
    ):
        assert said in made.explanation
    assert made.point[0] < 400
    assert "below zero" in forecast(sales[:80] - 110, 3, "weekly", drivers=drivers).explanation


def test_a_driver_can_have_a_warm_and_a_cold_side():
    random = np.random.default_rng(0)
    x = np.append(random.normal(10, 8, 400), [-4, 10, 24])
    use = 100 * np.exp(0.02 * np.abs(x[:400] - 10) + random.normal(0, 0.02, 400))
    made = forecast(use, 3, "daily", drivers={"x": x})
    assert made.point == pytest.approx([132, 100, 132], rel=0.04)


def test_counts_that_are_mostly_zero_learn_a_promotion():
    random = np.random.default_rng(0)
    promo = np.append(random.random(700) < 0.15, [0, 1])
    made = forecast(random.poisson(0.3 * 4 ** promo[:700]), 2, "daily", drivers={"promo": promo})
    assert made.point[1] / made.point[0] == pytest.approx(4, rel=0.2)


@pytest.mark.parametrize(("frequency", "count"), [("monthly", 48), ("weekly", 90), ("daily", 300)])
def test_useless_drifting_and_duplicated_drivers_cost_at_most_three_percent(frequency, count):
    random, errors, total = np.random.default_rng(7), np.zeros(5), count + 12
    for case in range(40):
        level = random.normal(0.003, 0.02, total).cumsum()
        plain = 100 * np.exp(level + random.normal(0, [0.01, 0.1][case % 2], total))
        promo = (random.random(total) < 0.2).astype(float)
        useless = {"rain": random.normal(size=total), "flag": promo}
        drifting = {
            "price": np.exp(random.normal(0.003, 0.002, total).cumsum()),
            "index": 50 + random.normal(size=total).cumsum(),
        }
        twins = {"promo": promo, "price": 2 - promo / 2 + random.normal(0, 0.01, total)}
        trials = [(plain, one) for one in ({}, useless, drifting)]
        trials += [(plain * 2**promo, one) for one in ({"promo": promo}, twins)]
        for at, (sales, drivers) in enumerate(trials):
            made = forecast(sales[:count], 12, frequency, drivers=drivers)
            errors[at] += np.abs(made.point / sales[count:] - 1).sum()
    assert max(errors[1] / errors[0], errors[2] / errors[0], errors[4] / errors[3]) <= 1.03


def test_series_that_share_their_luck_are_no_evidence_for_a_drifting_driver():
    random = np.random.default_rng(3)
    for _ in range(8):
        market = random.normal(0.003, 0.02, 60).cumsum() + random.normal(0, 0.04, 60)
        drivers = {"index": 50 + random.normal(size=60).cumsum(), "year": np.arange(60) // 12}
        context = Context(known=Known(drivers))
        cases = [(100 * np.exp(market + random.normal(0, 0.1, 60)), context) for _ in range(30)]
        assert not any(one.is_used for one in learn(cases, Frequency.MONTHLY).findings)


def test_a_price_that_changes_in_lasting_steps_is_still_learned():
    price = np.repeat([2.0, 2.2, 1.9, 2.3, 2.1, 2.4, 2.0], 8)
    sales = 400 / price[:48] ** 2 * np.random.default_rng(0).lognormal(0, 0.04, 48)
    made = forecast(sales, 3, "monthly", drivers={"price": price})
    assert made.point == pytest.approx(100, rel=0.08)


def test_a_backtest_cannot_see_later_sales():
    sales, price = juice()
    changed = np.where(np.arange(84) > 70, sales[::-1] * 9, sales)
    runs = [backtest(y, 4, "weekly", origins=12, drivers={"p": price}) for y in (sales, changed)]
    is_before = runs[0]["origin"] <= 70
    assert runs[0]["forecast"][is_before].equals(runs[1]["forecast"][is_before])
    assert not runs[0]["forecast"].equals(runs[1]["forecast"])


def test_a_new_series_leans_on_its_group_whatever_the_order_of_learning():
    def case(seed):
        kind, elasticity = [("juice", -3.0), ("salt", -1.0)][seed % 2]
        sales, price = juice(seed, elasticity)
        return sales, Context(known=Known({"price": price}, groups=[("kind", kind)]))

    cases = [case(seed) for seed in range(20)]
    for order in (cases, cases[::-1]):
        stored = json.dumps(learn(order, WEEKLY, 52).to_json(), allow_nan=False)
        learned = Learned.from_json(json.loads(stored))
        for kind, expected in {"juice": 0.85**-3, "salt": 0.85**-1}.items():
            known = Known({"price": np.array([2, 2, 2, 1.7])}, groups=[("kind", kind)])
            context = Context(known=known, learned=lambda _, learned=learned: learned)
            made = forecast_series(np.full(3, 50.0), 1, WEEKLY, context=context)
            assert made.point[0] == pytest.approx(50 * expected, rel=0.04)


def test_a_plan_far_outside_the_history_is_held_near_it():
    random = np.random.default_rng(0)
    heat = np.append(random.uniform(10, 40, 398), [10, 40, 95, 48])
    use = 100 * heat[:400] ** 0.5 * random.lognormal(0, 0.02, 400)
    made = forecast(use, 2, "daily", drivers={"heat": heat})
    assert "of 95 is far outside the history's 10 to 40, so it counts as 48." in made.explanation
    assert made.point == pytest.approx(100 * 48**0.5, rel=0.04)


def test_daily_intervals_net_of_a_driver_hold_four_in_five():
    random, inside = np.random.default_rng(0), []
    for _ in range(40):
        promo = (random.random(328) < 0.1).astype(float)
        sales = 100 * 2**promo * random.lognormal(0, 0.1, 328)
        made = forecast(sales[:300], 28, "daily", drivers={"promo": promo})
        inside.append((made.lo_80 <= sales[300:]) & (sales[300:] <= made.hi_80))
    assert 0.75 <= np.mean(inside) <= 0.85


def test_an_item_that_sells_only_when_promoted_has_next_to_no_baseline():
    random = np.random.default_rng(0)
    promo = np.append(random.random(700) < 0.97, [1, 0])
    made = forecast(random.poisson(12 * promo[:700]), 2, "daily", drivers={"promo": promo})
    assert made.point == pytest.approx([12, 0], abs=1)


@pytest.mark.parametrize("seed", range(6))
def test_stated_forces_never_move_a_promoted_series_the_other_way(seed):
    rng = np.random.default_rng(seed)
    deal = (rng.random(108) < 0.3) * 1.0
    sales = (100 * 4**deal * rng.lognormal(0, 0.5, 108))[:100].round()

    def total(**stated):
        return forecast(sales, 8, "weekly", drivers={"deal": deal}, stated=stated).point.sum()

    assert total(causal_forces="decay") <= 1.01 * total() <= 1.02 * total(causal_forces="growth")
