"""The calendar, on stores whose Tea in the North sells half as much again during a sale."""

import csv
import io

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fdss.accounts.models import AuditEvent
from fdss.accounts.tokens import issue_token
from fdss.complexity.lessons import learn_effects
from fdss.events.calendar import events_in
from fdss.jobs import threads
from fdss.series.holidays import guess_calendars
from fdss.series.naming import rename
from fdss.workbench.adjusting.adjustments import undo_adjustment
from fdss.workbench.adjusting.offers import offered_numbers
from fdss.workbench.models import Reason
from fdss.workbench.products.changes import Launch, launch_product
from fdss.workbench.totals.group import Group, take_steps_for_total
from fdss.workbench.worklist.selection import Selection
from forecasting.knowledge import CausalForces
from tests.fdss.totals.stores import STORES, add_stores, check_totals, stores_file, tasks_of

SALES = ("2021-04", "2021-11", "2022-06", "2023-01", "2023-08")
NORTH = Selection(attributes=(("Region", "North"),))


def with_sales(text, months=SALES, factor=1.5, products=("Tea",)):
    rows = list(csv.reader(io.StringIO(text)))
    for row in rows:
        if row[0] == "North" and row[2] in products and row[4] in months:
            row[5] = str(round(int(row[5]) * factor))
    return "".join(",".join(row) + "\n" for row in rows)


def save(person, cycle, event=None, region="", **typed):
    url = f"/cycles/{cycle.pk}/events/" + (f"{event.pk}/change/" if event else "add/")
    form = person.get(url).context["form"]
    shown = {name: form[name].initial or "" for name in form.fields if name != "reason"}
    regions = {field.name: region for field in form.attributes() if field.label == "Region"}
    return person.send(url, **shown | (regions if region else {}) | typed)


def told(person, cycle):
    change = cycle.calendar_changes.latest("pk")
    assert change.job is None or change.job.state == "done"
    page = person.get(change.job.result_url if change.job else f"/cycles/{cycle.pk}/events/")
    assert page.status_code == 200
    return " ".join([*change.said, *(text for text, _ in change.refused)])


def preview(person, cycle, text):
    return person.upload(text.encode(), f"/cycles/{cycle.pk}/events/import/")


def lifts(cycle, key):
    task = tasks_of(cycle)[key]
    return task.final / task.forecast.point - 1


def status(person, cycle, name):
    event = cycle.dataset.events.filter(name=name).latest("pk")
    return person.get(f"/cycles/{cycle.pk}/events/{event.pk}/").context["standing"].status.name


def test_a_file_of_past_sales_sizes_a_coming_one_and_informs_the_advice(manager):
    cycle = add_stores(manager, "bottom-up", with_sales(stores_file()))
    rows = "".join(f"Sale {at},{month},north,Tea,,\n" for at, month in enumerate(SALES))
    slips = "Typo,2022-01,Nort,,,\nGone,2022-01,,,Paris @ Tea,\nOdd,2022-01,,,,red\n"
    text = "name,start,region,Product,series,colour\n" + rows + slips
    page = preview(manager, cycle, text)
    assert page.context["unknown"] == {
        "column": "“colour”",
        "value": "“Region: Nort”",
        "series": "“Paris @ Tea”",
    }
    manager.send(page.wsgi_request.path)
    assert "5 events added, 3 rows left out" in told(manager, cycle)
    assert preview(manager, cycle, text).context["counts"] == {"new": 0, "changed": 0, "known": 5}

    like = Launch("Oslo @ Green", ["Oslo @ Tea"], cycle.origin + 4, "Listed")
    launch_product(cycle, like, by=manager.user)
    threads.wait_until_idle()
    lesson = learn_effects(cycle, list(cycle.histories.values_list("pk", flat=True)))
    assert (lesson.size_of("Sale").cases, lesson.size_of("Sale").series) == (len(SALES), 2)

    before = tasks_of(cycle)
    save(manager, cycle, name="Spring", kind="sale", start="Feb 2024", series="oslo @ tea", size=10)
    said, after = told(manager, cycle), tasks_of(cycle)
    assert "from 5 cases in 2 series" in said
    assert "it has precedents, which are used instead" in said
    oslo = after["Oslo @ Tea"]
    assert oslo.final / before["Oslo @ Tea"].final == pytest.approx([1, 1.5, 1, 1], rel=0.06)
    assert after["Rome @ Tea"].history.revision == before["Rome @ Tea"].history.revision
    check_totals(cycle)

    exported = manager.get(f"/cycles/{cycle.pk}/export/baseline.csv?level=all").getvalue()
    rows = csv.DictReader(io.StringIO(exported.decode("utf-8-sig")))
    added = {
        row["series"]: float(row["system_forecast"]) - float(row["baseline"])
        for row in rows
        if row["period"].startswith("2024-02")
    }
    assert added["Oslo @ Tea"] == pytest.approx(oslo.forecast.effects[0][2][1])
    assert (added["Total"], added["South"]) == pytest.approx((added["Oslo @ Tea"], 0), abs=1e-6)

    other, promotion = Reason.objects.first(), Reason.objects.get_or_create(name="Promotion")[0]
    in_february, in_april = (np.where(np.arange(4) == at, 900.0, np.nan) for at in (1, 3))

    def advice(given):
        return " ".join(one.text for one in given if one.kind == "suggestive")

    held = f"already holds +{oslo.forecast.effects[0][2][1]:.0f} for “Spring” in Feb 2024"
    assert held in advice(oslo.advice_on(in_february, manager.user, other))
    assert held in advice(
        Group(cycle, NORTH).advice_on(np.nan_to_num(in_february), manager.user, other)
    )
    elsewhere = advice(oslo.advice_on(in_april, manager.user, promotion))
    assert "kind “Sale”" in elsewhere
    assert "already holds" not in elsewhere
    assert "“Sale”" not in advice(oslo.advice_on(in_april, manager.user, Reason(name="Market")))

    last = events_in(cycle).get(name="Sale 4")
    outturn = manager.get(f"/cycles/{cycle.pk}/events/{last.pk}/outcome/").context["outturn"]
    assert outturn.size == pytest.approx(0.5, abs=0.15)

    rename(cycle, oslo.series, "Oslo @ Chai", by=manager.user)
    for kind in ("csv", "xlsx"):
        exported = manager.get(f"/cycles/{cycle.pk}/events/export.{kind}").getvalue()
        again = manager.upload(exported, f"/cycles/{cycle.pk}/events/import/").context
        assert (again["counts"]["known"], again["saved"], again["refused"]) == (6, 0, [])
    assert manager.get(f"/cycles/{cycle.pk}/events/?find=chai").context["counts"]["coming"] == 1


def test_a_stated_size_is_judged_stacks_and_follows_its_event(manager):
    cycle = add_stores(manager, "bottom-up")
    manager.take_the_steps(tasks_of(cycle)["Oslo @ Tea"])
    fair = {"name": "Fair", "start": "16 Apr 2024", "end": "30/04/2024", "series": "Oslo @ Tea"}
    assert "before it starts" in save(manager, cycle, **fair | {"end": "1 Apr 2024"}).text
    save(manager, cycle, **fair, size="+8%")
    assert "needs a note" in told(manager, cycle)
    assert status(manager, cycle, "Fair") == "UNAPPLIED"
    page = manager.get(f"/cycles/{cycle.pk}/events/")
    assert [one.event.name for one in page.context["wanting"]] == ["Fair"]
    assert "in the calendar already" in save(manager, cycle, **fair).text
    first = events_in(cycle).get()
    manager.send(f"/cycles/{cycle.pk}/events/{first.pk}/", size="8", note="Booked")
    assert lifts(cycle, "Oslo @ Tea") == pytest.approx([0, 0, 0, 0.04])

    take_steps_for_total(Group(cycle, NORTH), CausalForces.UNKNOWN, by=manager.user)
    save(manager, cycle, region="North", name="Strike", start="2024-04", size=-60, note="Called")
    assert status(manager, cycle, "Strike") == "WAITING"
    change = cycle.total_changes.get()
    manager.send(f"/cycles/{cycle.pk}/approvals/totals/{change.pk}/", decision="approve")
    assert lifts(cycle, "Oslo @ Tea")[3] == pytest.approx(1.04 * 0.4 - 1)
    assert lifts(cycle, "Rome @ Tea") == pytest.approx(0)

    save(manager, cycle, first, start="1 Mar 2024", end="31 Mar 2024", size=4, note="Moved")
    assert lifts(cycle, "Oslo @ Tea") == pytest.approx([0, 0, 0.04, -0.6])
    assert "meanwhile" in save(manager, cycle, first, name="Stale").text
    strike = events_in(cycle).get(name="Strike")
    manager.send(f"/cycles/{cycle.pk}/events/{strike.pk}/remove/")
    assert lifts(cycle, "Oslo @ Tea") == pytest.approx([0, 0, 0.04, 0])
    assert tasks_of(cycle)["Bergen @ Jam"].state.standing is None
    check_totals(cycle)
    actions = AuditEvent.objects.filter(action__startswith="event").values_list("action", flat=True)
    assert {"event added", "event changed", "event removed"} <= set(actions)


def test_sizes_are_carried_until_their_event_goes_or_gives_way_to_a_precedent(manager):
    cycle = add_stores(manager, "bottom-up")
    take_steps_for_total(Group(cycle, NORTH), CausalForces.UNKNOWN, by=manager.user)
    for name, month in (("Sale 1", "2024-01"), ("Sale 2", "2024-03"), ("Fair", "2024-04")):
        save(manager, cycle, region="North", name=name, start=month, size=4, note="Booked")
    stated = tasks_of(cycle)["Oslo @ Tea"].final
    assert lifts(cycle, "Oslo @ Tea") == pytest.approx([0.04, 0, 0.04, 0.04])
    manager.publish(cycle)
    manager.send(f"/cycles/{cycle.pk}/events/{events_in(cycle).get(name='Fair').pk}/remove/")
    assert "from the next cycle" in told(manager, cycle)
    assert events_in(cycle).count() == 3

    january = with_sales(stores_file([36]), ["2024-01"], 2.5, ("Tea", "Jam"))
    following = manager.add_actuals(cycle, january)
    oslo = tasks_of(following)["Oslo @ Tea"]
    assert oslo.numbers == pytest.approx([np.nan, stated[2], np.nan, np.nan], nan_ok=True)
    assert status(manager, following, "Sale 2") == "OVERRIDDEN"
    coming = events_in(following).get(name="Sale 2")
    manager.send(f"/cycles/{following.pk}/events/{coming.pk}/", withdraw="")
    assert status(manager, following, "Sale 2") == "LEARNED"
    assert tasks_of(following)["Oslo @ Tea"].final[1] > 1.5 * stated[2]
    assert tasks_of(cycle)["Oslo @ Tea"].final == pytest.approx(stated)
    assert "keeps its events" in save(manager, cycle, name="Late", start="2024-02").text
    check_totals(following)


def test_the_api_keeps_events_through_a_file_taken_back_and_chooses_holidays(manager):
    cycle = add_stores(manager, "bottom-up")
    headers = {"Authorization": f"Bearer {issue_token(manager.user, 'Mine')}"}

    def call(method, path, body=None, *, as_form=False):
        kind = {} if as_form or method == "get" else {"content_type": "application/json"}
        answer = getattr(manager, method)(f"/api/v1/{path}", body, headers=headers, **kind)
        threads.wait_until_idle()
        return answer.json()

    def add_paris():
        file = SimpleUploadedFile("a.csv", stores_file(stores=STORES | {"Paris": "South"}).encode())
        call("post", f"datasets/{cycle.dataset_id}/actuals", {"file": file}, as_form=True)

    events = f"cycles/{cycle.pk}/events"
    add_paris()
    new = {"name": "Fair", "start": "2024-02", "series": ["Paris @ Tea"], "effect": 0.001}
    made = call("post", events, new)
    (refusal,) = call("get", f"cycles/{cycle.pk}/event-changes/{made['id']}")["refused"]
    assert "not applied to Paris @ Tea" in refusal
    call("post", f"cycles/{cycle.pk}/take-back?edition=1")
    assert call("get", events)["items"][0]["touches"] == 0
    add_paris()
    assert call("get", events)["items"][0]["series"] == ["Paris @ Tea"]
    file = SimpleUploadedFile("e.csv", b"name,start,Store,Product\nFair,2024-02,Paris,Tea\n")
    assert call("post", f"{events}/import", {"file": file}, as_form=True)["known"] == 1

    holidays = f"datasets/{cycle.dataset_id}/holidays"
    assert "Did you mean DE?" in call("put", holidays, {"holidays": "Germny"})["error"]["message"]
    chosen = {"holidays": "Italy", "holidays_by": "region", "holidays_of": {"North": "norway"}}
    assert call("put", holidays, chosen)["holidays_of"] == {"North": "NO"}
    coming = manager.get(f"/cycles/{cycle.pk}/events/").context["holidays"].coming
    assert ("Sat 6 Jan 2024", "Epiphany", ["IT"]) in coming
    run = cycle.dataset.cycles.get().run
    manager.change_settings(cycle.dataset)
    assert call("get", holidays)["holidays_of"] == {"North": "NO", "South": ""}
    assert cycle.dataset.cycles.get().run == run


@pytest.mark.parametrize(
    ("values", "usual", "codes"),
    [
        (["US", "Germany", "CA"], "", ["US", "DE", "CA"]),
        (["TX", "CA", "DE"], "", ["US-TX", "US-CA", "US-DE"]),
        (["VIC", "SA", "New South Wales"], "", ["AU-VIC", "AU-SA", "AU-NSW"]),
        (["WA"], "AU", ["AU-WA"]),
        (["North", "South", "12"], "", [None, None, None]),
    ],
)
def test_an_attributes_values_are_read_together_as_places(values, usual, codes):
    assert list(map(guess_calendars(values, usual).get, values)) == codes


def test_a_removed_size_comes_back_neither_by_an_undo_nor_as_an_offer(manager):
    cycle = add_stores(manager, "bottom-up")
    manager.change_settings(cycle.dataset, carries_adjustments="")
    take_steps_for_total(Group(cycle, NORTH), CausalForces.UNKNOWN, by=manager.user)
    manager.take_the_steps(tasks_of(cycle)["Oslo @ Tea"])
    for kind, month in (("Fair", "2024-02"), ("Show", "2024-03"), ("Race", "2024-04")):
        save(manager, cycle, region="North", name=kind, kind=kind, start=month, size=4, note="Set")
    oslo = tasks_of(cycle)["Oslo @ Tea"]
    manager.change(oslo, 1, 1.02 * oslo.forecast.point[1], Reason.objects.first())
    manager.send(f"/cycles/{cycle.pk}/events/{events_in(cycle).get(name='Fair').pk}/remove/")
    assert lifts(cycle, "Oslo @ Tea") == pytest.approx([0, 0.02, 0.04, 0.04])
    oslo = tasks_of(cycle)["Oslo @ Tea"]
    undo_adjustment(oslo, seen=oslo.state.version, by=manager.user)
    assert lifts(cycle, "Oslo @ Tea") == pytest.approx([0, 0, 0.04, 0.04])

    cycle = manager.add_actuals(cycle, stores_file([36]))
    assert (
        "Race</a> (size not applied)" in manager.get(f"/datasets/{cycle.dataset_id}/cycles/").text
    )
    for name, left in (("Show", [False, False, True, False]), ("Race", [False] * 4)):
        manager.send(f"/cycles/{cycle.pk}/events/{events_in(cycle).get(name=name).pk}/remove/")
        assert np.isfinite(offered_numbers(tasks_of(cycle)["Oslo @ Tea"])).tolist() == left
    assert not cycle.offers.exists()


def test_an_event_says_where_an_earlier_adjustment_hides_it(manager):
    cycle = add_stores(manager, "bottom-up", with_sales(stores_file()))
    rows = "".join(f"Sale {at},{month},Sale,North,Tea\n" for at, month in enumerate(SALES))
    page = preview(manager, cycle, "name,start,kind,region,Product\n" + rows)
    manager.send(page.wsgi_request.get_full_path())
    manager.take_the_steps(task := tasks_of(cycle)["Oslo @ Tea"])
    manager.change(tasks_of(cycle)["Oslo @ Tea"], 0, task.forecast.point[0] * 0.97, "Other")
    manager.decide(cycle)
    adjusted, later = task.forecast.period_names[0], task.forecast.period_names[3]
    save(manager, cycle, region="North", name="Spring", kind="Sale", start=later)
    assert "adjusted in periods" not in told(manager, cycle)
    save(manager, cycle, region="North", name="Winter", kind="Sale", start=adjusted)
    assert "1 series was adjusted in periods where" in told(manager, cycle)
