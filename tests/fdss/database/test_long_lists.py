"""SQLite takes only so many variables in a statement, and a cycle can have more series."""

import sqlite3

import pytest
from django.db import connection
from django.db.backends.signals import connection_created
from django.test import Client

from fdss.accounts.models import Token, User
from fdss.accounts.tokens import issue_token
from fdss.jobs import threads
from fdss.jobs.models import Chunk
from tests.fdss.totals.stores import add_stores, tasks_of

LIMIT, STORES = 100, range(110)


def test_a_list_can_be_longer_than_either_database_takes_variables(db):
    names = ['Zoë "Z"', "7", "left out"]
    zoe, seven, out = (User.objects.create(username=name) for name in names)
    issue_token(zoe, "Hers")
    ids, others = [zoe.pk, seven.pk, None, *range(-70_000, 0)], map(str, range(70_000))
    assert set(User.objects.filter(pk__in=ids)) == {zoe, seven}
    assert list(User.objects.exclude(pk__in=ids)) == [out]
    assert set(User.objects.filter(username__in=[names[0], *others])) == {zoe, seven}
    assert Token.objects.filter(user__in=ids).update(name="Found") == 1


@pytest.fixture
def tiny_limit(transactional_db, monkeypatch):
    def lower(connection, **_):
        if connection.vendor == "sqlite":
            connection.connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, LIMIT)

    monkeypatch.setattr("fdss.database.lookups.LONG_LIST", 10)
    monkeypatch.setattr(type(connection.features), "max_query_params", LIMIT // 2)
    connection_created.connect(lower)
    connection.close()
    yield
    connection_created.disconnect(lower)
    connection.close()


def sales(years):
    rows = (
        f"R{k // 2 % 2},S{k // 2},P{k % 2},{y},{100 + k + y % 3}\n" for k in STORES for y in years
    )
    return "Region,Store,Product,Year,Units\n" + "".join(rows)


def test_two_cycles_with_more_series_than_the_limit(tiny_limit, manager):
    api = Client(headers={"Authorization": f"Bearer {issue_token(manager.user, 'Tests')}"})

    def post(cycle, what, **body):
        response = api.post(f"/api/v1/cycles/{cycle.pk}/{what}", body, "application/json")
        threads.wait_until_idle()
        assert response.status_code < 300, response.text
        return response.json()

    def adjusted(cycle):
        return sum(
            bool((one.final != one.forecast.point).any()) for one in tasks_of(cycle).values()
        )

    first = add_stores(manager, text=sales(range(2015, 2023)))
    ticked = manager.send(f"/cycles/{first.pk}/grid/ticked/", row="t", action="accept")
    assert "110 series are accepted" in ticked.text
    keys = list(tasks_of(first))
    post(first, "events", name="Fair", start="2025-01", end="2025-12-31", series=keys, effect=0.01)
    total = post(first, "total/steps", total="Total", causal_forces="unknown")
    change = {"total": "Total", "values": {"2024": total["final"][1] - 100}, "reason": "Other"}
    made = post(first, "total-changes", **change, version=total["version"])
    assert post(first, f"total-changes/{made['id']}/undo")["state"] == "undone"
    total = post(first, "total/steps", total="Total", causal_forces="unknown")
    post(first, "total-changes", **change, version=total["version"])
    assert adjusted(first) == 110

    second = manager.add_actuals(first, sales([2023]))
    assert (second.number, adjusted(second)) == (2, 110)
    pages = "", "grid/", "overview/", "events/", "exceptions/", "group/", "selection-total/?q=S"
    for page in (*pages, "export/long.csv", "export/wide.xlsx", "exceptions/export.csv"):
        response = manager.get(f"/cycles/{second.pk}/{page}", follow=True)
        assert (response.status_code, bool(response.getvalue())) == (200, True), page
    manager.send(f"/cycles/{second.pk}/take-back/", edition=second.edition)
    assert first.dataset.cycles.count() == 1
    assert not Chunk.objects.exclude(state="done", failures__isnull=True).exists()
