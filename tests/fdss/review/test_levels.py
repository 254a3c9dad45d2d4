import csv
import io

import pytest

from fdss.forecasts.runs import confirm_upload
from fdss.jobs import threads
from fdss.review.models import LevelSums
from fdss.series.models import Cycle
from fdss.tables.options import ReadOptions
from fdss.totals.ledger import forget_sums
from fdss.totals.models import Ledger
from tests.fdss.totals.stores import add_stores, tasks_of

FLAT = (
    "Product,Region,2024-10,2024-11,2024-12\n"
    "a,North,100,100,100\nb,North,50,50,50\nc,South,40,40,40\n"
)


def exported(person, url):
    return list(csv.DictReader(io.StringIO(person.get(url).getvalue().decode("utf-8-sig"))))


def test_the_errors_of_series_cancel_in_their_total(manager):
    upload = manager.upload(FLAT.encode()).context["upload"]
    settings = {"adding": "bottom-up", "hierarchy": "Region"}
    confirm_upload(upload, ReadOptions(), name="Shop", horizon=3, **settings)
    threads.wait_until_idle()
    first = Cycle.objects.get()
    manager.take_the_steps(tasks_of(first)["a"])
    manager.change(tasks_of(first)["a"], 0, 106, "Promotion")
    manager.decide(first)
    manager.add_actuals(first, "Product,2025-01\na,130\nb,30\nc,50\n")
    page = f"/datasets/{first.dataset_id}/value-added/"

    assert LevelSums.objects.count() == 2  # They are read below, until a ledger is made anew.
    # North sold 160. The naive and the system forecast were 150, and the final one 156.
    south, north = exported(manager, f"{page}totals.csv?level=1")
    assert (north.pop("total"), south["total"], south["final_wape"]) == ("North", "South", "0.2")
    expected = [1, 160, 10 / 160, 10 / 160, 4 / 160, 0.6, -10 / 160, -4 / 160]
    assert [float(cell) for cell in north.values()] == pytest.approx(expected)
    overall = [20 / 210, 20 / 210, 14 / 210]
    assert manager.get(f"{page}?level=1").context["total"].wapes == pytest.approx(overall)

    forget_sums(first)
    found = manager.get(f"{page}?level=1").context
    assert (found["total"], found["left_out"]) == (None, [1])
    manager.send(f"{page}?level=1")
    assert manager.get(f"{page}?level=1").context["total"].wapes == pytest.approx(overall)
    Ledger.objects.filter(cycle=first).update(levels=[[]], dimensions=[], is_reconciled=True)
    found = manager.get(f"{page}?level=1").context
    assert (found["left_out"], found["can_add_up"]) == ([1], False)
    assert manager.get(f"{page}?level=0").context["total"].final_error == pytest.approx(14)


def test_a_level_has_its_totals_own_warnings_and_counts_of_their_series(manager):
    cycle = add_stores(manager)
    quiet = dict.fromkeys(("down_1", "down_2", "up_1", "up_2"), 0.0)
    cycle.forecasts.update(**quiet, last_z=0)
    flagged = ("Oslo @ Tea", "Rome @ Tea", "Bari @ Jam")
    cycle.forecasts.filter(history__series__key__in=flagged).update(down_1=2)
    for name, severity in (("North", 2.5), ("South", 1.2)):  # The threshold is 1.28.
        signal = {"down_1": severity, "outlook": {"down_1": [700, 800, 1000, 0]}}
        fields = quiet | signal | {"last": 1000, "last_z": 0, "down_1_units": 300}
        cycle.totals.filter(name=name).update(warnings=fields)
    url = f"/cycles/{cycle.pk}/exceptions/"

    page = manager.get(f"{url}?level=1")
    north, south = page.context["entries"]
    assert (north.total.name, north.counts[0][1], south.counts[0][1]) == ("North", 1, 2)
    assert (page.context["warned"], south.warnings) == (1, [])
    assert (
        "It could go from 1,000 to 700 in Jan 2024 by its own forecast. "
        "The gap is 2.5 times its usual change."
    ) in page.text
    rows = exported(manager, f"{url}export.csv?level=1")
    said = [(row["total"], row["exception"], row["series: Falls, next period"]) for row in rows]
    assert said == [("North", "Falls, next period", "1"), ("South", "", "2")]

    narrowed = manager.get(f"{url}{south.total.query}&kind=fall-1").context["entries"]
    assert {one.task.series.key for one in narrowed} == set(flagged[1:])
    rows = exported(manager, f"{url}export.csv{north.total.query}")
    assert [row["series"] for row in rows] == ["Oslo @ Tea"]
    resolved = manager.send(narrowed[0].get_absolute_url() + south.total.query, action="dismissed")
    assert len(resolved.context["entries"]) == 1
    assert manager.get(f"{url}?level=1").context["entries"][1].counts[0][1] == 1
    assert manager.get(f"{url}?level=99").context["level"] is None
