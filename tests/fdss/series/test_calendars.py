"""Datasets with calendars of their own, from the upload into the next cycle."""

import pytest
from django.test import Client

from fdss.accounts.tokens import issue_token
from fdss.series.models import Dataset
from fdss.tables.options import ReadOptions
from fdss.tables.precedent import Precedent
from fdss.tables.reader import read_file
from tests.fdss.tables.test_calendars import by_weeks
from tests.fdss.workbench.exports.test_files import download
from tests.fdss.workbench.test_imports import preview


def lines(text):
    return text.replace("|", "\n")


def test_a_4_4_5_dataset_follows_its_fiscal_year_and_an_unexpected_53rd_week(admin):
    history = lines(by_weeks("2023-04-03", [4, 4, 5] * 8))
    cycle = admin.add_dataset(history.encode(), horizon=12)
    rows = admin.exported(cycle, "sales")
    assert [row["period"] for row in rows[:3]] == ["2025-03-31", "2025-04-28", "2025-05-26"]
    assert [float(row["final_forecast"]) for row in rows[:3]] == pytest.approx([400, 400, 500])
    overview = admin.get(f"/cycles/{cycle.pk}/overview/?span=quarter")
    assert "FY2025/26 outlook" in overview.text
    assert (overview.context["rows"][-1].name, overview.context["rows"][-1].note) == (
        "FY2025/26 Q4",
        "13 weeks",
    )
    assert not list(preview(admin, cycle, download(admin, cycle, "wide.xlsx")).context["page"])

    api = Client(headers={"Authorization": f"Bearer {issue_token(admin.user, 'Tests')}"})
    url = f"/api/v1/datasets/{cycle.dataset_id}/fiscal-year"
    assert api.put(url, {"start": 10}, "application/json").json()["fiscal_year_start"] == 10
    admin.change_settings(cycle.dataset, fiscal_year_start=7)
    assert "FY2024/25 Q4" in admin.get(f"/cycles/{cycle.pk}/grid/").text
    later = admin.add_actuals(cycle, "date,sales\n2025-04-07,400")
    assert (later.number, later.origin) == (2, cycle.origin + 1)
    assert admin.exported(later, "sales")[0]["period"] == "2025-05-05"
    assert Dataset.objects.get().fiscal_year_start == 7
    assert "5 weeks, 6 last year" in admin.get(f"/cycles/{later.pk}/overview/").text


# What 0.1.0 made of each: its calendar, its keys, and how many periods the later file moves on.
AS_0_1_0_READ = [
    (
        "date,a|2025-01-06,1|2025-01-20,2|2025-02-03,3",
        "date,a|2025-02-17,1|2025-03-03,2|2025-03-17,3",
        ("weekly", ["a"], 6),
    ),
    (
        "date,a|2022-01-01,1|2022-07-01,2|2023-01-01,3",
        "date,a|2023-07-01,1|2024-01-01,2|2024-07-01,3",
        ("quarterly", ["a"], 6),
    ),
    (
        "Item,FY,Month,Qty|a,2022/23,Dec,1|a,2022/23,Jan,2|a,2023/24,Dec,3|a,2023/24,Jan,4",
        "Item,FY,Month,Qty|a,2024/25,Dec,5|a,2024/25,Jan,6",
        ("yearly", ["Dec", "Jan"], 1),
    ),
    (
        "Item,Year,Period,Qty|a,2023,P1,1|b,2023,P1,2|a,2023,P2,3|a,2024,P1,4|a,2024,P2,5",
        "Item,Year,Period,Qty|a,2025,P1,6|b,2025,P1,7|a,2025,P2,8",
        ("yearly", ["a @ P1", "a @ P2", "b @ P1"], 1),
    ),
    (
        "Year,Q1,Q2,Q3,Q4|2022/23,1,2,3,4|2023/24,5,6,7,8",
        "Year,Q1,Q2,Q3,Q4|2024/25,5,6,7,9",
        ("yearly", ["Q1", "Q2", "Q3", "Q4"], 1),
    ),
    ("Item,Week,Qty|a,202409,1|a,202410,2", "Item,Week,Qty|a,202411,3", ("monthly", ["a"], 1)),
]


def test_what_0_1_0_read_as_other_periods_still_matches_its_later_files(admin, monkeypatch):
    for first, later, (frequency, keys, moves) in AS_0_1_0_READ:
        with monkeypatch.context() as old:
            old.setattr(
                "fdss.series.uploads.read_file",
                lambda path, _: read_file(
                    path, ReadOptions(precedent=Precedent(plain_periods=True))
                ),
            )
            cycle = admin.add_dataset(lines(first).encode(), horizon=1)
        calendar = {"frequency": frequency, "kind": "dates", "weekday": 0}
        Dataset.objects.filter(pk=cycle.dataset_id).update(precedent=None, calendar=calendar)
        after = admin.add_actuals(cycle, lines(later))
        assert sorted(after.dataset.series.values_list("key", flat=True)) == keys
        assert (after.dataset.frequency, after.origin) == (frequency, cycle.origin + moves)
