import numpy as np
import pytest
from django.db import transaction

from fdss.complexity.inputs import load_inputs
from fdss.forecasts import results
from fdss.forecasts.benchmarks import records_in
from fdss.jobs.progress import progress_of
from tests.processes import SHOP_SALES


def test_one_bad_series_does_not_stop_the_others(forecaster, monkeypatch):
    real = results.forecast_in_cycle

    def failing(inputs):
        return 1 / 0 if inputs.history.series.key == "Toaster" else real(inputs)

    monkeypatch.setattr(results, "forecast_in_cycle", failing)
    cycle = forecaster.add_dataset(SHOP_SALES.read_bytes())
    assert progress_of(cycle.run).failures == {"Toaster": "division by zero"}
    assert "3 of 4 have a forecast" in forecaster.get(cycle.get_absolute_url()).text


def test_a_stale_series_is_flagged_and_forecast_up_to_the_datasets_horizon(forecaster):
    years = ",".join(map(str, range(2011, 2021)))
    cycle = forecaster.add_dataset(f"item,{years}\nfresh{',5' * 10}\nstale{',7' * 8},,".encode(), 3)
    stale = cycle.forecasts.get(history__series__key="stale")
    assert stale.period_names == ["2021", "2022", "2023"]
    assert stale.point == pytest.approx([7, 7, 7])
    assert "Last seen 2018" in forecaster.get(cycle.get_absolute_url()).text


def test_a_slow_run_does_not_undo_what_was_stated_after_it_began(forecaster, cycle, task):
    slow = results.compute_results(cycle, load_inputs(cycle, [task("Kettle").history.pk]))
    forecaster.send(f"{task('Kettle').get_absolute_url()}state/", causal_forces="decay")
    with transaction.atomic():
        slow.save()
    assert task("Kettle").forecast.score.features.causal_forces == "decay"


def test_the_benchmark_page_gives_the_errors_worked_out_by_hand(forecaster):
    line = "\n".join(f"{2000 + t},{10 + t * t}" for t in range(7))  # Ends 26, 35, 46.
    cycle = forecaster.add_dataset(f"year,x\n{line}".encode(), horizon=2)
    forecaster.send(f"/cycles/{cycle.pk}/benchmark/", horizon=2, origins=1)
    page = forecaster.get(f"/cycles/{cycle.pk}/benchmark/")
    naive = records_in(page.context["benchmark"].tallies)["naive"]
    assert naive.mase == pytest.approx((9 + 20) / 2 / 4)  # The history's mean change is 4.
    assert naive.smape == pytest.approx(np.mean([200 * 9 / 61, 200 * 20 / 72]))
    assert len(page.context["rows"]) == 17
    assert "3.62" in page.text


def test_a_long_absent_series_has_ended_until_someone_revives_it(forecaster):
    months = ",".join(f"2024-{month:02}" for month in range(1, 13))
    rows = f"steady{',5' * 12}\ngone{',19' * 5}{',' * 7}\nlate{',7' * 10},,\n"
    cycle = forecaster.add_dataset(f"series,{months}\n{rows}".encode(), horizon=2)

    def forecasts():
        return [list(one.point) for one in cycle.forecasts.order_by("pk")]

    assert forecasts() == [pytest.approx([5, 5]), [0, 0], pytest.approx([7, 7])]
    url = cycle.histories.get(series__key="gone").get_absolute_url()
    assert "This series has ended: it has had no value since May 2024" in forecaster.get(url).text
    assert "It was revived" in forecaster.send(f"{url}state/", revived="true").text
    assert forecasts()[1] == pytest.approx([19, 19])
