"""Later files: read as the first one was, added to an open cycle, and taken back."""

import numpy as np
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from fdss.accounts.tokens import issue_token
from fdss.jobs import threads
from fdss.series.models import Dataset
from tests.fdss.conftest import month, towards_bound
from tests.fdss.releases.files import LEVELS, makes

JANUARY = month("2025-01", Kettle=1_620, Toaster=790, Parasol=40, Spare_lid=0)
RECLASSED = "Product,Category,Month,Units\nKettle,Tea,2024-12,1700\nMug,Tea,2024-12,3\n"


def store(person, cycle, text, **data):
    return person.send(person.preview_actuals(cycle, text).wsgi_request.get_full_path(), **data)


def take_back(person, cycle):
    cycle.refresh_from_db()
    return person.send(f"/cycles/{cycle.pk}/take-back/", edition=cycle.edition)


def last_values(cycle):
    return {one.series.key: one.values[-1] for one in cycle.histories.all()}


def test_one_month_alone_is_read_as_the_history_was(manager):
    first = manager.add_dataset(
        makes(0, 24).encode(), query="?value_column=Quantity&duplicates=sum"
    )
    assert last_values(manager.add_actuals(first, makes(24, 25))) == LEVELS


def test_a_file_of_other_series_stops_with_a_question_on_the_page_and_in_the_api(manager, cycle):
    strange, question = month("2025-01", Apple=1, Pear=2), "none of the dataset&#x27;s 4 series"
    manager.publish(cycle)
    assert question in manager.preview_actuals(cycle, strange).text
    assert question in store(manager, cycle, strange).text
    api = Client(headers={"Authorization": f"Bearer {issue_token(manager.user, 'Tests')}"})

    def upload(**fields):
        file = SimpleUploadedFile("a.csv", strange.encode())
        job = api.post(f"/api/v1/datasets/{cycle.dataset_id}/actuals", {"file": file, **fields})
        threads.wait_until_idle()
        return api.get(f"/api/v1/jobs/{job.json()['id']}").json()

    assert "confirm_series=true" in upload()["errors"][0]
    assert cycle.dataset.cycles.count() == 1
    assert upload(confirm_series=True)["state"] == "done"
    second = cycle.dataset.cycles.get(number=2)
    assert second.size == 6
    left = api.post(f"/api/v1/cycles/{second.pk}/take-back?edition={second.edition}").json()
    assert [one["series"] for one in left["cycles"]] == [4]


def test_a_new_month_for_one_series_of_many_is_questioned_and_a_skipped_month_named(manager):
    first = manager.add_dataset(makes(0, 24).encode(), query="?value_column=Quantity")
    page = manager.preview_actuals(first, "Year,Month,Make,Quantity\n2025,2,Alder,5\n").text
    assert "only 1 of the dataset&#x27;s 10 series" in page
    assert "nothing for Jan 2025" in page


def test_corrections_new_series_and_attributes_go_into_the_open_cycle_and_come_out_again(
    forecaster, manager, cycle, task
):
    forecaster.adjust(task("Kettle"), mine := towards_bound(task("Kettle"), -0.5))
    opened = task("Kettle")
    assert "Add to cycle 1" in manager.preview_actuals(cycle, RECLASSED).text
    store(manager, cycle, RECLASSED)
    cycle.refresh_from_db()
    assert (cycle.size, cycle.forecast_count, cycle.dataset.cycles.count()) == (5, 5, 1)
    kettle = task("Kettle")
    assert (kettle.history.values[-1], kettle.description, kettle.final[0]) == (1700, "Tea", mine)
    assert kettle.forecast.point[1] > opened.forecast.point[1]
    assert "manager uploaded new values for this series" in forecaster.adjust(opened, mine - 5).text

    take_back(manager, cycle)
    cycle.refresh_from_db()
    assert (cycle.size, cycle.forecast_count, cycle.dataset.series.count()) == (4, 4, 4)
    assert task("Kettle").description == "Kitchen"
    np.testing.assert_array_equal(task("Kettle").history.values, opened.history.values)
    np.testing.assert_array_equal(task("Kettle").final, opened.final)


def test_a_later_file_updates_attributes_and_the_published_cycle_keeps_its_own(manager, cycle):
    second = manager.add_actuals(cycle, RECLASSED.replace("2024-12", "2025-01"))
    assert [manager.exported(one, "Kettle")[0]["Category"] for one in (cycle, second)] == [
        "Kitchen",
        "Tea",
    ]
    listed = manager.get(f"{second.get_absolute_url()}?by:Category=Kitchen").context["tasks"]
    assert [one.series.key for one in listed] == ["Toaster"]


def test_taking_back_the_file_that_opened_a_cycle_lets_the_right_one_open_it(
    forecaster, colleague, manager, cycle, task
):
    options = Dataset.objects.values("read_options", "precedent").get()
    wrong = manager.add_actuals(
        cycle, "Thing,Category,Month,Sold\nKettle,X,2025-03,9\nMug,X,2025-03,1"
    )
    colleague.send(f"{task('Toaster', wrong).get_absolute_url()}state/", causal_forces="decay")
    assert (
        "1 change that people have made"
        in manager.get(f"/datasets/{cycle.dataset_id}/cycles/").text
    )
    assert "only a manager" in take_back(forecaster, wrong).text
    take_back(manager, wrong)
    assert Dataset.objects.values("read_options", "precedent").get() == options
    right = manager.add_actuals(cycle, JANUARY)
    assert (right.number, right.size, right.origin_name) == (2, 4, "Jan 2025")
    assert task("Kettle", right).description == "Kitchen"
    assert cycle.dataset.series.count() == 4


def test_a_corrected_actual_changes_the_value_added(manager, cycle, task):
    second = manager.add_actuals(cycle, JANUARY)
    store(manager, second, month("2025-01", Kettle=2_000))
    page = manager.get(f"/datasets/{cycle.dataset_id}/value-added/")
    assert page.context["total"].actual == 2_000 + 790 + 40


def test_a_stray_old_order_line_does_not_wipe_the_months_between(manager):
    lines = "".join(f"a,2024-0{m}-0{d},10\n" for m in range(1, 6) for d in (1, 9))
    first = manager.add_dataset(f"item,date,qty\n{lines}".encode(), query="?frequency=monthly")
    second = manager.add_actuals(first, "item,date,qty\na,2024-02-20,3\na,2024-06-30,7\n")
    assert list(second.histories.get().values) == [20, 23, 20, 20, 20, 7]


def test_files_are_taken_back_from_the_latest_to_the_one_that_opened_the_cycle(manager, cycle):
    second = manager.add_actuals(cycle, JANUARY)
    store(manager, second, month("2025-01", Kettle=1_700))
    store(manager, second, month("2025-01", Kettle=1_800))
    for before in (1_700, 1_620):
        assert "restores the values" in manager.get(f"/datasets/{cycle.dataset_id}/cycles/").text
        take_back(manager, second)
        assert last_values(second)["Kettle"] == before
    take_back(manager, second)
    assert cycle.dataset.cycles.count() == 1


def test_every_series_that_a_file_lacks_is_accounted_for(manager, cycle):
    second = manager.add_actuals(cycle, month("2025-01", Kettle=1_620, Toaster=790, Parasol=40))
    page = manager.preview_actuals(second, month("2025-02", Kettle=1_600, Toaster=800)).text
    assert "Not in the file: Parasol." in page
    assert "already without a value for Jan 2025: Spare lid." in page
    assert "Leave the 2 series" in page


def test_a_name_in_another_letter_case_is_the_known_series_unless_the_file_has_both(manager, cycle):
    text = month("2025-01", kettle=1_620, Toaster=790, TOASTER=5, Parasol=40, Spare_lid=0)
    page = manager.preview_actuals(cycle, text).text
    assert "“kettle” as “Kettle”" in page
    assert "“TOASTER” beside “Toaster”" in page
    stored = last_values(manager.add_actuals(cycle, text))
    assert stored == {"Kettle": 1_620, "Toaster": 790, "TOASTER": 5, "Parasol": 40, "Spare lid": 0}


def test_the_export_of_the_forecasts_is_questioned_as_actuals(manager, cycle, task):
    manager.adjust(task("Kettle"), towards_bound(task("Kettle"), -0.5))
    manager.publish(cycle)
    export = manager.get(f"/cycles/{cycle.pk}/export/wide.csv").getvalue().decode()
    question = "are the forecasts of cycle 1, as in an export. Is it the right file?"
    assert question not in manager.preview_actuals(cycle, JANUARY).text
    assert question in manager.preview_actuals(cycle, export).text
    assert question in store(manager, cycle, export).text
    assert cycle.dataset.cycles.count() == 1
    store(manager, cycle, export, confirm_series="on")
    assert cycle.dataset.cycles.count() == 2


def test_an_export_is_questioned_where_its_rows_would_be_counted_as_sales(manager):
    log = "".join(
        f"2025-03-{day:02} {hour}:15,{drink}\n"
        for day in range(1, 11)
        for hour, drink in ((10, "Tea"), (11, "Tea"), (12, "Latte"))
    )
    query = "?count_rows=True&series_columns=drink&frequency=daily"
    cycle = manager.add_dataset(f"date,drink\n{log}".encode(), query=query)
    manager.publish(cycle)
    export = manager.get(f"/cycles/{cycle.pk}/export/long.csv").getvalue().decode()
    assert "The file has the columns of an export" in store(manager, cycle, export).text
    assert cycle.dataset.cycles.count() == 1
