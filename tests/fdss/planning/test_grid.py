"""What the plan grid shows."""

import re

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fdss.planning.grid import sheet as sheets
from fdss.planning.grid.columns import columns_of
from fdss.series.models import Cycle, Dataset
from fdss.tables.timeline import Timeline
from forecasting.frequency import Frequency
from tests.fdss.totals.stores import add_stores, stores_file, tasks_of


def sheet_of(person, cycle, query=""):
    return person.get(f"/cycles/{cycle.pk}/grid/{query}").context["sheet"]


def names(sheet):
    return [line.row.name for line in sheet.lines]


def test_a_total_opens_into_parts_that_add_up_to_it(forecaster, manager, monkeypatch):
    lone = "North,Northeast,Tea,2.5,2023-11,7\nNorth,Northeast,Tea,2.5,2023-12,9\n"
    cycle = add_stores(forecaster, text=stores_file() + lone)
    top = sheet_of(forecaster, cycle)
    assert list(top.levels.values())[:2] == ["Region", "Product"]
    assert names(top) == ["South", "North"]
    assert [column.name for column in top.columns] == [
        *("Jan 2024", "Feb 2024", "Mar 2024", "2024 Q1", "Apr 2024", "Total")
    ]

    north = sheet_of(forecaster, cycle, top.lines[1].row.parts_query)
    tasks = tasks_of(cycle, "?by:Region=North")
    final = sum(task.final for task in tasks.values())
    assert [float(cell.value) for cell in north.sums.cells] == pytest.approx(
        [*final[:3], final[:3].sum(), final[3], final.sum()]
    )
    assert north.sums.last_year == sum(task.history.values[24:28].sum() for task in tasks.values())
    assert north.level_title == "Store"
    assert [line.row.key[0] for line in north.lines] == ["t", "t", "s"]  # The last has one series.
    assert sum(line.row.final for line in north.lines) == pytest.approx(final)
    assert all(north.sums.row.key in line.row.within for line in north.lines)

    found = sheet_of(forecaster, cycle, "?q=Jam")
    assert found.sums.row.final == pytest.approx(sum(line.row.final for line in found.lines))
    assert len(found.lines) == 4

    monkeypatch.setattr(sheets, "ROWS", 5)
    pages = [names(sheet_of(forecaster, cycle, f"?rows=series&page={page}")) for page in (1, 2)]
    assert (pages[0][0], sorted(pages[0] + pages[1])) == ("Bari @ Tea", sorted(tasks_of(cycle)))

    cycle.dataset.members.add(manager.user)
    manager.publish(cycle)
    frozen = forecaster.get(f"/cycles/{cycle.pk}/grid/").text
    assert 'aria-readonly="true"' in frozen
    assert 'name="row"' not in frozen


def test_series_that_do_not_add_up_have_no_sums(forecaster):
    sheet = sheet_of(forecaster, add_stores(forecaster, "apart"), "?rows=1")
    assert (sheet.sums, sheet.levels, len(sheet.lines)) == (None, {"series": "Series"}, 8)


def test_days_have_weekdays_and_subtotals_that_reach_back_to_earlier_pages():
    timeline = Timeline(Frequency.DAILY)
    friday = int(np.datetime64("2024-01-26").astype(int))
    cycle = Cycle(dataset=Dataset(calendar=timeline.to_json()), origin=friday - 1, horizon=20)
    assert [(one.detail, one.offsets) for one in columns_of(cycle, range(2, 6))] == [
        ("Sun", range(2, 3)),
        ("Week, 3 of 7", range(3)),
        ("Mon", range(3, 4)),
        ("Tue", range(4, 5)),
        ("Wed", range(5, 6)),
        ("Sum, 6 of 31", range(6)),
        ("all 20", range(20)),
    ]


def test_the_grid_asks_the_same_of_any_size_and_never_goes_through_a_cycles_series(forecaster):
    def queries(count):
        stores = {f"Store {at}": f"Region {at % (count // 2)}" for at in range(count)}
        cycle, made = add_stores(forecaster, "bottom-up", stores_file(range(8), stores)), []
        for query in ("", "?rows=series", "?by:Region=Region+1", "?by:Product=Tea&rows=series"):
            with CaptureQueriesContext(connection) as asked:
                assert sheet_of(forecaster, cycle, query).lines
            made.append([one["sql"] for one in asked])
        return made

    few, many = queries(4), queries(10)
    assert list(map(len, few)) == list(map(len, many))
    tables = "forecasts_systemforecast", "series_history", "totals_entry", "series_attribute"
    for sql in (one for page in many for one in page):
        if any(f'FROM "{table}"' in sql for table in tables):
            where = sql.partition(" WHERE ")[2]
            assert '_id" IN (' in where, sql
            assert not re.search(r'"(dataset|cycle)_id" =', where), sql
