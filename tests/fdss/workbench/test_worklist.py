import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext


@pytest.fixture
def listed(forecaster, cycle):
    return lambda query: [
        one.series.key for one in forecaster.get(f"/cycles/{cycle.pk}/?{query}").context["tasks"]
    ]


@pytest.mark.parametrize(
    ("query", "keys"),
    [
        ("sort=-series", ["Toaster", "Spare lid", "Parasol", "Kettle"]),
        ("sort=-total", ["Kettle", "Toaster", "Parasol", "Spare lid"]),
        ("sort=series&label=complex", ["Parasol", "Spare lid"]),
        ("sort=series&by:Category=Kitchen", ["Kettle", "Toaster"]),
        ("q=garden+LID&sort=nonsense&page=x", ["Spare lid"]),
        ("q=%25%00", []),
    ],
)
def test_the_list_follows_its_address(listed, query, keys):
    assert listed(query) == keys


def test_accepting_moves_on_to_the_next_in_the_same_list(forecaster, task, listed):
    page = forecaster.send(f"{task('Parasol').get_absolute_url()}accept/?sort=series&status=to-do")
    assert page.context["task"].series.key == "Spare lid"
    assert page.context["previous"] == task("Kettle").series.pk
    assert listed("status=accepted") == ["Parasol"]


def test_the_number_of_queries_does_not_grow_with_the_list(listed):
    counts = []
    for query in ("q=Kettle", "q=a"):
        with CaptureQueriesContext(connection) as queries:
            counts.append((len(listed(query)), len(queries)))
    assert counts[0][0] < counts[1][0]
    assert counts[0][1] == counts[1][1]
