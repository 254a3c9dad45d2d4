"""Demand here is 400 over the price squared, so halving a price of 2 takes it from 100 to 400."""

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from fdss.accounts.models import AuditEvent
from fdss.accounts.tokens import issue_token
from fdss.forecasts.routines import history_ids
from fdss.forecasts.runs import rerun
from fdss.jobs import threads
from fdss.series.models import Cycle, Planned
from fdss.workbench.models import TaskState
from fdss.workbench.task import task_of
from tests.fdss.made_once import made_once

STORES = {"Oslo": "North", "Bodø": "North", "Rome": "South"}


def sales():
    random, rows = np.random.default_rng(3), ["store,region,month,units,price,stock"]
    for store, region in STORES.items():
        for month, price in enumerate(random.choice([1, 1.5, 2, 2, 2, 2.5], 48)):
            units = 400 / price**2 * random.normal(1, 0.02)
            period = f"{2020 + month // 12}-{month % 12 + 1:02}"
            rows.append(f"{store},{region},{period},{units:.0f},{price},{month}")
        rows += [f"{store},,2024-{month:02},,2," for month in (1, 2)]
    return "\n".join(rows).encode()


@pytest.fixture
@made_once
def cycle(forecaster, manager):
    """The preview has ticked the price. Rome is handled as complex, and the others as simple."""
    page = forecaster.upload(sales())
    page = forecaster.get(f"{page.wsgi_request.path}?value_column=units", follow=True)
    assert page.context["driver_boxes"] == [("price", True), ("stock", False)]
    url = f"{page.wsgi_request.path}confirm/?{page.context['query']}"
    forecaster.send(url, name="Juice", horizon=3)
    cycle = Cycle.objects.get()
    cycle.dataset.members.add(manager.user)
    for history in cycle.histories.all():
        label = "complex" if history.series.key == "Rome" else "simple"
        TaskState.objects.update_or_create(
            pk=history.pk, cycle=cycle, defaults={"kept_label": label}
        )
    return cycle


def typed(person, task, **cells):
    """The card as this person's browser would send it."""
    return person.get(task.get_absolute_url()).context["plan_form"].initial | cells


def save(person, task, sent):
    return person.send(f"{task.get_absolute_url()}planned/", **sent)


def test_a_price_is_tried_and_then_saved_under_the_series_plan(forecaster, manager, task):
    oslo = task("Oslo")
    form = forecaster.get(oslo.get_absolute_url()).context["plan_form"]
    assert [form[f"d0p{step}"].value() for step in range(3)] == ["2", "2", ""]
    assert 1.5 <= float(form.fields["d0p2"].widget.attrs["placeholder"]) <= 2.5

    cut, url = typed(forecaster, oslo, d0p0="$1"), f"{oslo.get_absolute_url()}planned/try/"
    tried = forecaster.post(url, cut)
    assert [value for value, _ in tried.context["tried"][:2]] == pytest.approx([400, 100], rel=0.1)
    assert (
        "price in Jan 2024: “1,5” is not a number"
        in forecaster.post(url, cut | {"d0p0": "1,5"}).text
    )
    assert "needs a note" in save(forecaster, oslo, cut).text
    assert not Planned.objects.exists()

    theirs = typed(manager, oslo, d0p1="2.5")
    assert (
        "forecast for the next 3 months went from"
        in save(forecaster, oslo, cut | {"note": "Agreed"}).text
    )
    assert task("Oslo").forecast.point[0] == pytest.approx(tried.context["tried"][0][0])
    assert "price 1 in Jan 2024" in AuditEvent.objects.get(action="values planned").summary

    # Sent again after the warning, the second editor's page does not undo the first one's price.
    refused = save(manager, oslo, theirs)
    assert "forecaster planned other values for this series" in refused.text
    save(manager, oslo, refused.context["plan_form"].data)
    assert task("Oslo").forecast.point[:2] == pytest.approx([400, 64], rel=0.1)

    beyond = typed(forecaster, oslo, d0p0="0.7", note="Clearance")
    assert "is outside the history&#x27;s 1 to 2.5" in save(forecaster, oslo, beyond).text
    assert "values are saved" in save(manager, oslo, beyond).text
    save(forecaster, oslo, typed(forecaster, oslo, d0p0=""))
    assert task("Oslo").forecast.point[0] == pytest.approx(100, rel=0.1)

    rome = task("Rome")
    dearer = typed(forecaster, rome, d0p0="2.5", note="List price")
    assert "would go from" in forecaster.post(f"{rome.get_absolute_url()}planned/try/", dearer).text
    assert "taken step by step" in save(forecaster, rome, dearer).text
    forecaster.take_the_steps(rome)
    assert "needs a note" in save(forecaster, rome, typed(forecaster, rome, d0p0="2.5")).text
    save(forecaster, rome, typed(forecaster, rome, d0p0="2.5", note="List price"))
    assert task("Rome").forecast.point[0] == pytest.approx(64, rel=0.1)


def test_planned_values_come_by_file_and_api_and_last_into_the_next_cycle(
    forecaster, manager, cycle, task
):
    def preview(text):
        return forecaster.upload(text.replace("|", "\n").encode(), f"/cycles/{cycle.pk}/planned/")

    for text, message in {
        "period,cost|2024-01,1": "any of this dataset's drivers: “price”",
        "period,regoin,price|2024-01,North,1": "“regoin” is neither an attribute",
        "period,price|2024-01,1|2024-01,2": "In row 3: “price” has a second value",
        "period,price|2024-01,cheap": "“cheap” in row 2, column B is not a number",
        "period,series,price|2024-01,Paris,1": "No series of this dataset matches “Paris” in row 2",
    }.items():
        assert message in preview(text).context["problem"]

    page = preview(
        "Month;Store;Region;Price|2024-01;oslo;;1|2024-Q1;;North;2,5|2023-12;;;1|"
        "2024-01;Rome;;1|2024-01;Paris;;1"
    )
    batch = page.context["batch"]
    assert (len(batch.passing), batch.value_count, len(batch.refused)) == (2, 6, 1)
    assert "Values up to Dec 2023 are left out" in page.text
    assert "“Paris” in row 6" in page.text
    forecaster.send(page.wsgi_request.path, note="Price list")
    assert task("Oslo").forecast.point == pytest.approx([400, 64, 64], rel=0.1)
    assert task("Rome").forecast.point[0] == pytest.approx(100, rel=0.1)
    as_it_is = forecaster.get(f"/cycles/{cycle.pk}/planned/?download=csv").getvalue().decode()
    assert preview(as_it_is).context["batch"].unchanged == 3

    url = f"/api/v1/cycles/{cycle.pk}/planned-values"
    own, managers = (
        Client(headers={"Authorization": f"Bearer {issue_token(one.user, 'Tests')}"})
        for one in (forecaster, manager)
    )
    plans = [
        {"series": "Oslo", "values": {"price": {"2024-02": 0.5}}},
        {"series": "Bodø", "values": {"price": {"2024-01": None}}},
    ]
    answer = own.post(url, {"plans": plans, "preview": True}, "application/json").json()
    assert (answer["series"], list(answer["refused"]), answer["job"]) == (1, ["Oslo"], None)
    answer = managers.post(url, {"plans": plans, "preview": True}, "application/json").json()
    assert "“Oslo” has a price of 0.5, against 1 to 2.5" in answer["notes"][0]
    assert "need a note" in own.post(url, {"plans": plans}, "application/json").text
    file = SimpleUploadedFile("all.csv", b"period,price\n2024-02-01,1\n")
    assert managers.post(f"{url}/file", {"file": file, "note": "Sale"}).json()["series"] == 3
    threads.wait_until_idle()
    (listed,) = own.get(f"{url}?series=Rome").json()["items"]
    assert listed["values"] == {"price": {"2024-01-01": 2, "2024-02-01": 1}}

    rows = "".join(f"{store},2024-01,100,2\n" for store in STORES)
    following = manager.add_actuals(cycle, f"store,month,units,price\n{rows}")
    oslo = task_of(following.histories.get(series__key="Oslo"))
    assert oslo.forecast.point[:2] == pytest.approx([400, 64], rel=0.1)
    assert (
        "is published" in own.post(url, {"plans": plans, "note": "Late"}, "application/json").text
    )


def test_a_replacement_shows_and_follows_the_prices_planned_for_the_old_product(
    manager, cycle, task
):
    save(manager, task("Oslo"), typed(manager, task("Oslo"), d0p1="1", note="Sale"))
    new = {"key": "Bergen", "likes": "Oslo", "relation": "succeeds", "period": "2024-01"}
    manager.send(f"/cycles/{cycle.pk}/products/", **new, scale=100, ramp=1, note="Moved")
    form = manager.get(task("Bergen").get_absolute_url()).context["plan_form"]
    assert [form.fields[cell].widget.attrs["placeholder"] for cell in ("d0p0", "d0p1")] == [
        "2",
        "1",
    ]
    assert task("Bergen").final[:2] == pytest.approx([100, 400], rel=0.08)


def test_the_sums_behind_a_pull_are_said_to_leave_the_price_out(forecaster, cycle, task):
    cycle.dataset.adding = "reconciled"
    cycle.dataset.save()
    rerun(cycle, history_ids(cycle), title="Again", by=forecaster.user)
    threads.wait_until_idle()
    assert "Both leave out drivers" in forecaster.get(task("Oslo").get_absolute_url()).text
