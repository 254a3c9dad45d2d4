"""Order lines for a part of a period that is already stored."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from fdss.accounts.tokens import issue_token
from fdss.jobs import threads
from tests.fdss.made_once import made_once
from tests.fdss.review.test_actuals import store, take_back


def lines(*sold):
    return "item,date,qty\n" + "".join(f"a,2024-{day},{count}\n" for day, count in sold)


REST = lines(("09-15", 100), ("09-30", 200))
OVERLAPPING = lines(("09-14", 2), ("09-20", 40), ("10-31", 7))


@pytest.fixture
@made_once
def september(manager):
    """Cycle 2, open, with 1 + 2 sold from 1 to 14 September."""
    history = lines(*((f"0{month}-{day}", 10) for month in range(1, 9) for day in ("01", "28")))
    first = manager.add_dataset(history.encode(), query="?frequency=monthly")
    return manager.add_actuals(first, lines(("09-01", 1), ("09-14", 2)))


def from_august(cycle):
    return list(cycle.dataset.cycles.latest("number").histories.get().values[7:])


def test_the_rest_of_a_month_is_added_again_once_it_has_been_taken_back(manager, september):
    page = manager.preview_actuals(september, REST).text
    assert "lines for Sep 2024 are added to the stored sums" in page
    assert "is incomplete" not in page
    store(manager, september, REST)
    assert from_august(september) == [20, 303]
    take_back(manager, september)
    assert from_august(september) == [20, 3]
    store(manager, september, REST)
    assert from_august(september) == [20, 303]


def test_the_same_part_is_not_added_twice(manager, september):
    store(manager, september, REST)
    assert "only a part of Sep 2024" in store(manager, september, REST).text
    assert from_august(september) == [20, 303]


def test_the_month_so_far_replaces_its_first_part(manager, september):
    store(manager, september, lines(("09-01", 1), ("09-14", 5), ("09-20", 40)))
    assert from_august(september) == [20, 46]


@pytest.mark.parametrize(("join", "total"), [("new", 43), ("add", 45), ("replace", 42)])
def test_an_overlapping_part_waits_for_a_choice(manager, september, join, total):
    manager.publish(september)
    page = manager.preview_actuals(september, OVERLAPPING)
    assert "only a part of Sep 2024" in page.text
    assert "Open cycle 3" not in page.text
    chosen = f"{page.wsgi_request.get_full_path()}&join={join}"
    below_the_choices = manager.get(chosen).text.partition("Replace the stored sums")[2]
    assert f'join={join}"> <input type="hidden"' in below_the_choices  # The form's address.
    manager.send(chosen)
    assert from_august(september) == [20, total, 7]


def test_the_api_asks_about_an_overlapping_part_too(manager, september):
    manager.publish(september)
    api = Client(headers={"Authorization": f"Bearer {issue_token(manager.user, 'Tests')}"})

    def errors(**fields):
        sent = {"file": SimpleUploadedFile("a.csv", OVERLAPPING.encode()), **fields}
        job = api.post(f"/api/v1/datasets/{september.dataset_id}/actuals", sent).json()
        threads.wait_until_idle()
        return api.get(f"/api/v1/jobs/{job['id']}").json()["errors"]

    assert "join=new, add or replace" in errors()[0]
    assert from_august(september) == [20, 3]
    assert errors(join="new") == []
    assert from_august(september) == [20, 43, 7]
