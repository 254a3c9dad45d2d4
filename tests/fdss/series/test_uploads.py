import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fdss.series import cycles
from fdss.series.models import Attribute, Dataset, History, Series, Upload
from fdss.series.samples import SAMPLES
from fdss.series.uploads import read_upload, receive_upload
from fdss.tables.errors import ReadError
from fdss.tables.options import NO_OPTIONS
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


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("item,date,qty|a,01/02/2024,1|a,03/04/2024,2", "date_order=day-first or date_order=month"),
        ("item,month,qty|a,2024-01,1|a,2024-01,2|a,2024-02,2", "duplicates=sum, mean or refuse"),
        (
            "item,shop,month,qty|" + "a,x,2024-01,1|b,y,2024-01,2|a,y,2024-02,3|" * 4,
            "Name the columns with series_columns, such as",
        ),
    ],
)
def test_an_upload_that_cannot_be_read_names_the_apis_field_and_no_flag(forecaster, text, remedy):
    file = SimpleUploadedFile("a.csv", text.replace("|", "\n").encode())
    with pytest.raises(ReadError, match=remedy):
        read_upload(receive_upload(file, by=forecaster.user), NO_OPTIONS)


def test_the_chart_of_two_months_has_a_tick_for_each_and_none_between(forecaster):
    page = forecaster.upload(b"month,sales\n2024-01,5\n2024-02,7\n")
    axis = page.context["first_series"].layout["xaxis"]
    assert axis["tickvals"] == ["2024-01-01", "2024-02-01"]
    assert axis["ticktext"] == ["Jan 2024", "Feb 2024"]
