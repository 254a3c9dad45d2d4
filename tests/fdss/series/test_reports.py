"""Pivot tables on the upload page and in the API, and a dataset's later ones."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from fdss.accounts.tokens import issue_token
from fdss.jobs import threads
from fdss.series.models import Dataset
from fdss.series.updates import update_from
from fdss.series.uploads import read_upload, receive_upload
from fdss.tables.options import NO_OPTIONS
from tests.fdss.tables.test_reports import workbook

PIVOT = """,Jan-24,,Feb-24,,Mar-24,
Item,Budget,Actual,Budget,Actual,Budget,Actual
Kitchen,2,30,2,35,2,32
Kettle,1,10,1,12,1,11
Toaster,1,20,1,23,1,21
Garden,2,6,2,9,2,10
Spade,1,5,1,7,1,6
Rake,1,1,1,2,1,4"""
APRIL = (
    ",Apr-24,\nItem,Budget,Actual\n"
    "Kitchen,2,7\nKettle,1,3\nToaster,1,4\nGarden,2,5\nSpade,1,5\nRake,1,0"
)


def last_values(histories):
    return {key: values[-1] for key, values in histories}


def test_the_measure_is_asked_once_and_subtotals_stay_out_of_later_files(manager):
    page = manager.upload(PIVOT.encode())
    assert page.context["answers"][0] == ("Actual", "value_column=Actual")
    first = manager.add_dataset(PIVOT.encode(), query="?value_column=Actual")
    stored = manager.add_actuals(first, APRIL).histories.values_list("series__key", "values")
    assert last_values(stored) == {"Kettle": 3, "Toaster": 4, "Spade": 5, "Rake": 0}

    api = Client(headers={"Authorization": f"Bearer {issue_token(manager.user, 'Tests')}"})
    fields = {"name": "Plan", "horizon": 3, "value_column": "Budget", "subtotals": "keep"}
    api.post("/api/v1/datasets", {"file": SimpleUploadedFile("a.csv", PIVOT.encode()), **fields})
    threads.wait_until_idle()
    stored = Dataset.objects.get(name="Plan").latest_cycle.histories
    assert last_values(stored.values_list("series__key", "values"))["Kitchen"] == 2


def test_a_dataset_of_the_first_release_keeps_its_subtotals_codes_and_letter_cases(manager):
    first = (
        "Item,Jan-24,Feb-24,Mar-24\nKitchen,30,35,32\n123,10,12,11\nToaster,20,23,21\n"
        "Garden,6,9,10\nSpade,5,,\nSPADE,,7,\nspade,,,6\nRake,1,2,4"
    )
    cycle = manager.add_dataset(first.encode(), query="?subtotals=keep&letter_case=keep")
    Dataset.objects.update(read_options={}, precedent=None)  # As 0.1.0 left it.
    cycle.dataset.refresh_from_db()

    def pad(sheet):
        sheet["A3"].number_format = "00000"

    later = workbook(
        pad,
        Sales="Item,Apr-24,May-24,Jun-24|Kitchen,7,9,8|123,3,4,6|Toaster,4,5,2"
        "|Garden,3,6,9|Spade,2,,|SPADE,,4,|spade,,,5|Rake,1,2,4",
    )
    file = SimpleUploadedFile("later.xlsx", later)
    upload = receive_upload(file, by=manager.user, adds_to=cycle.dataset)
    update = update_from(cycle, read_upload(upload, NO_OPTIONS))
    assert (update.new, update.vanished, update.question) == ([], [], "")
    assert last_values((one.key, one.values) for one in update.histories) == {
        "Kitchen": 8,
        "123": 6,
        "Toaster": 2,
        "Garden": 9,
        "Spade": 2,
        "SPADE": 4,
        "spade": 5,
        "Rake": 4,
    }
