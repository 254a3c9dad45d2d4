import numpy as np
import pytest

from fdss.series import cycles
from fdss.series.models import Attribute, Dataset, History, Series, Upload
from fdss.series.samples import SAMPLES
from tests.processes import SHOP_SALES


def test_a_bad_file_names_its_cause_and_stores_nothing_even_if_confirmed(forecaster):
    bad = b"month,sales\n2024-01,1\n2024-02,two\n2024-03,3"
    assert "“two” in row 3, column B is not a number" in forecaster.upload(bad).text
    job = forecaster.send(
        f"{Upload.objects.get().get_absolute_url()}confirm/", name="Bad", horizon=3
    )
    assert "row 3, column B" in job.text
    assert not Dataset.objects.exists()


def test_a_failure_while_storing_leaves_nothing_behind(forecaster, monkeypatch):
    monkeypatch.setattr(cycles, "History", None)
    forecaster.add_dataset(SHOP_SALES.read_bytes())
    assert not any(model.objects.exists() for model in (Dataset, Series, Attribute))


def test_confirming_twice_makes_one_dataset(forecaster, cycle):
    forecaster.send(f"{Upload.objects.get().get_absolute_url()}confirm/", name="Again", horizon=3)
    assert Dataset.objects.count() == 1


def test_history_is_stored_exactly_with_its_gaps_and_the_choices_made(forecaster):
    content = b"year,x\n2020,8123456789.123456\n2022,1\n2022,2"
    cycle = forecaster.add_dataset(content, query="?duplicates=sum")
    np.testing.assert_array_equal(History.objects.get().values, [8123456789.123456, np.nan, 3])
    assert cycle.dataset.read_options == {"duplicates": "sum"}


def test_a_sample_loads_in_one_click_with_its_credit(forecaster):
    forecaster.send("/samples/m1-yearly/")
    page = forecaster.get("/", follow=True)
    assert page.context["cycle"].forecast_count == 181
    assert "Makridakis" in page.text
    assert "nominal dates" in page.text


@pytest.mark.parametrize(
    ("name", "count", "held_back"), [("m3-micro-monthly", 474, 18), ("m1-yearly", 181, 6)]
)
def test_a_sample_holds_its_last_periods_back(name, count, held_back):
    now, later = SAMPLES[name].histories(), SAMPLES[name].histories(revealed=held_back)
    assert len(now) == count
    assert {after.end - before.end for before, after in zip(now, later, strict=True)} == {held_back}


def test_a_manager_can_delete_a_dataset_with_its_adjustments(manager, task, cycle):
    manager.adjust(task("Kettle"), 1)
    manager.send(f"/datasets/{cycle.dataset_id}/delete/")
    assert not History.objects.exists()
