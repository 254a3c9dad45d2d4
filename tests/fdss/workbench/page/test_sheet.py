from datetime import date
from unittest.mock import patch

import numpy as np
import pytest

from fdss.tables.timeline import Timeline
from fdss.totals.models import Entry
from fdss.workbench.models import Reason
from fdss.workbench.page.pull import Gap
from fdss.workbench.page.sheet import Row, columns_of
from forecasting.frequency import Frequency
from tests.fdss.totals.stores import add_stores, tasks_of

# Flat, so each forecast is the last value. The months ahead are February to April 2025.
MONTHS = [f"2024-{month:02}" for month in range(1, 13)] + ["2025-01"]
FLAT = f"Product,Region,Shelf,{','.join(MONTHS)}\n" + "".join(
    f"{about},{','.join([str(level)] * 13)}\n"
    for about, level in (("a,North,", 900), ("b,North,Top", 80), ("c,South,Top", 20))
)


def rows_of(page):
    sheet = page.context["sheet"]
    lines = *sheet.above, sheet.final, *sheet.below
    return {row.title: [text for _, text in cells] for row, cells in lines}


def test_a_subtotal_follows_its_last_period_and_says_if_it_is_a_part():
    columns = columns_of(Timeline(Frequency.MONTHLY), 12 * (2024 - 1970) + 10, 6)
    assert [(one.title, one.remark) for one in columns] == [
        *[("Nov 2024", ""), ("Dec 2024", ""), ("2024 Q4", "2 of 3")],
        *[("Jan 2025", ""), ("Feb 2025", ""), ("Mar 2025", ""), ("2025 Q1", "")],
        *[("Apr 2025", ""), ("2025", "4 of 12")],
    ]
    row = Row("Pull", np.array([1, 2, 3, 4, -9, np.nan]), 0, is_signed=True)
    texts = ["+1", "+2", "+3", "+3", "+4", "−9", "−2", "–", "–"]
    assert [row.text_in(one) for one in columns] == texts

    days = Timeline(Frequency.DAILY)
    (saturday,) = days.periods_of(np.array([(date(2025, 3, 1) - date(1970, 1, 1)).days * 86_400]))
    remarks = [one.remark for one in columns_of(days, saturday, 3)]
    assert remarks == ["Sat", "Sun", "2 of 7", "Mon", "3 of 31"]


def test_a_gap_is_a_share_of_the_series_sum():
    said = [Gap("", "", "", *pair).words for pair in ((105, 100), (60, 80), (7, 7), (3, 0))]
    assert said == ["5.0% above", "25.0% below", "Level with it", "Above"]


def test_the_grid_and_the_worklist_show_last_year_last_cycle_and_the_final_total(manager):
    cycle = manager.add_dataset(FLAT.encode(), horizon=3)
    manager.take_the_steps(tasks_of(cycle)["a"])
    manager.change(tasks_of(cycle)["a"], 1, 1200, "Promotion")
    manager.decide(cycle)

    def listed(query):
        return manager.get(f"/cycles/{cycle.pk}/?{query}")

    page = listed("by:Region=North")
    assert "+300, 10.0% of it" in page.text  # Of the series' 3,000.
    assert "+300, 9.3% of it" in page.text  # Of the region's 3,240.
    assert listed("").context["total"].final == pytest.approx(3300)
    with patch("fdss.workbench.worklist.total.ADDED_WITH_THE_PAGE", 0):
        assert "Adding up 1 series" in listed("status=adjusted").text
    assert "3,000" in manager.get(f"/cycles/{cycle.pk}/selection-total/?status=adjusted").text

    # a has 90% of the value, and b takes the running sum past 95%.
    for grade, keys in (("A", "a"), ("bx", "b"), ("X", "abc"), ("AZ", ""), ("Q", "abc")):
        found = listed(f"class={grade}&sort=series").context
        assert "".join(task.series.key for task in found["tasks"]) == keys
        assert found["count"] == len(keys)
    page = listed("by:Shelf=(blank)&by:Colour=(blank)")
    assert page.context["count"] == 1
    assert page.text.count('<option value="(blank)" selected>') == 2

    cycle = manager.add_actuals(cycle, "Product,2025-02\na,900\nb,80\nc,20\n")
    rows = rows_of(manager.get(tasks_of(cycle)["a"].get_absolute_url()))
    assert rows["Last year"] == ["900", "900", "900", "1,800", "2,700"]
    assert rows["Last cycle"] == ["1,200", "900", "–", "–", "–"]
    assert rows["Final"] == ["1,200", "900", "900", "1,800", "3,000"]
    assert rows["Upper approval limit"][3:] == ["", ""]

    type(cycle.dataset).objects.update(adding="apart")
    text = listed("").text
    assert "Final total of" not in text
    assert f'"/cycles/{cycle.pk}/group/"' not in text


def test_a_series_says_what_its_totals_did_to_it(manager):
    cycle = add_stores(manager)
    oslo, bergen = (tasks_of(cycle)[f"{store} @ Tea"] for store in ("Oslo", "Bergen"))
    page = manager.get(oslo.get_absolute_url())
    own, pull, system = (row.values for row, _ in page.context["sheet"].above[-3:])
    assert own + pull == pytest.approx(system)
    gaps = {gap.name: gap for gap in page.context["pull"].gaps}
    assert list(gaps) == ["Total", "North", "Tea", "North @ Oslo", "North @ Tea"]
    both = oslo.forecast.own_point.sum() + bergen.forecast.own_point.sum()
    assert gaps["North @ Tea"].bottom_up == pytest.approx(both)
    methods = manager.get(f"{oslo.get_absolute_url()}layers/methods/").context["alternatives"]
    assert [one.total for one in methods if one.method.name == "auto"] == [system.sum()]

    assert "Unlock" in manager.send(f"{bergen.get_absolute_url()}lock/", locked="true").text
    url = f"/cycles/{cycle.pk}/group/?by:Region=North"
    manager.send(url.replace("group/", "group/own-steps/"), forces="unknown")
    group, why = manager.get(url).context["group"], Reason.objects.create(name="A", is_firm_fact=1)
    asked = {"p0": group.final[0] - 5, "seen": group.version, "reason": why.pk, "note": "Why"}
    manager.send(url, apply="", **asked)
    assert Entry.objects.get(pk=bergen.history.pk).final[0] == bergen.final[0]
    text = manager.get(oslo.get_absolute_url()).text
    assert "Jan 2024: from <a" in text
    assert "Undo the last" not in text

    manager.take_the_steps(oslo)
    oslo = tasks_of(cycle)["Oslo @ Tea"]
    text = manager.change(oslo, 1, oslo.final[1] - 1, "A").text
    assert "Jan 2024: from <a" in text
    assert "Undo the last" in text
    manager.send(f"{bergen.get_absolute_url()}lock/", locked="")
    assert not tasks_of(cycle)["Bergen @ Tea"].state.is_locked
