import re
from dataclasses import replace

import numpy as np
import pytest
from django.http import QueryDict
from django.utils.html import strip_tags

from fdss.accounts.models import AuditEvent
from fdss.series.models import Dataset
from fdss.workbench.models import Adjustment, Reason, TotalChange
from fdss.workbench.totals import changes
from fdss.workbench.totals.group import Group
from fdss.workbench.totals.locks import set_locks
from fdss.workbench.worklist.selection import Selection
from tests.fdss.made_once import made_once
from tests.fdss.totals.stores import add_stores, check_totals, stores_file, tasks_of

NORTH = "?by:Region=North"


def group(cycle, query=""):
    return Group(cycle, Selection.from_query(QueryDict(query.removeprefix("?"))))


def change(person, cycle, by, query="", *, stepped=True, **data):
    """Adds to the first two periods' totals."""
    if stepped:
        person.send(f"/cycles/{cycle.pk}/group/own-steps/{query}", forces="unknown")
    total = group(cycle, query)
    usual = {"p0": total.final[0] + by, "p1": total.final[1] + by, "seen": total.version}
    usual |= {"reason": Reason.objects.first().pk, "note": "Why", "apply": ""}
    return person.send(f"/cycles/{cycle.pk}/group/{query}", **usual | data)


def finals(cycle):
    return {key: task.final for key, task in tasks_of(cycle).items()}


@pytest.fixture
@made_once
def stores(forecaster, manager):
    cycle = add_stores(forecaster)
    cycle.dataset.members.add(manager.user)
    return cycle


def undo(person, cycle):
    latest = next(one for one in TotalChange.objects.all() if one.is_live)
    return person.send(f"/cycles/{cycle.pk}/total-changes/{latest.pk}/undo/")


@pytest.mark.parametrize("most", [2_000, 1], ids=["in the request", "as a job"])
def test_a_change_is_spread_over_every_unlocked_series_and_undone_as_one(
    forecaster, stores, monkeypatch, most
):
    monkeypatch.setattr(changes, "MOST_IN_A_REQUEST", most)
    before, tasks = finals(stores), tasks_of(stores, NORTH)
    set_locks(stores, [tasks["Oslo @ Jam"].history.pk], is_locked=True, by=forecaster.user)
    free = sum(before[key] for key in tasks if key != "Oslo @ Jam")
    change(forecaster, stores, -20, NORTH)
    assert bool(TotalChange.objects.get(state="applied").job) == (most == 1)
    for key, final in finals(stores).items():
        cut = np.array([20, 20, 0, 0]) * (key in tasks and key != "Oslo @ Jam")
        assert final == pytest.approx(before[key] * (1 - cut / free))
    check_totals(stores)
    tea = tasks_of(stores)["Oslo @ Tea"]
    assert (tea.state.status, tea.attributions[stores.origin + 1].note) == ("to-do", "Why")
    assert "undone as one" in forecaster.send(f"{tea.get_absolute_url()}undo/", seen=1).text

    forecaster.take_the_steps(tea)
    typed = round(before["Oslo @ Tea"][1] * 0.95)
    forecaster.change(tasks_of(stores)["Oslo @ Tea"], 1, typed, "Other")
    undo(forecaster, stores)
    before["Oslo @ Tea"][1] = typed
    assert finals(stores) == {key: pytest.approx(final) for key, final in before.items()}
    check_totals(stores)


def test_a_series_that_is_taken_beyond_its_limits_makes_the_whole_change_wait(
    forecaster, manager, stores
):
    before, total = finals(stores), group(stores).final
    kept = [task.series.pk for key, task in tasks_of(stores).items() if "Oslo" not in key]
    assert "Oslo @ Tea" in change(forecaster, stores, -70, lock=kept).text
    assert not Adjustment.objects.exists()
    assert "1 request is waiting" in manager.publish(stores).text
    assert "still waiting" in change(forecaster, stores, -70).text
    assert "only they can withdraw" in undo(manager, stores).text

    asked = TotalChange.objects.get()
    assert "Approve all of it" in manager.get(f"/cycles/{stores.pk}/approvals/").text
    manager.send(f"/cycles/{stores.pk}/approvals/totals/{asked.pk}/", decision="approve")
    assert group(stores).final == pytest.approx(total - [70, 70, 0, 0])
    assert (finals(stores)["Rome @ Tea"] == before["Rome @ Tea"]).all()
    approved = tasks_of(stores)["Oslo @ Tea"].attributions[stores.origin + 1].approved_by
    assert approved == manager.user.pk
    check_totals(stores)


def test_a_forbidden_change_to_a_total_changes_no_series(forecaster, cycle, task):
    """Toaster and Kettle are simple, and so is their total. Parasol is complex."""
    simple = "?label=simple"
    kept = [task(key).series.pk for key in ("Kettle", "Toaster", "Spare lid")]
    for by, query, data, cause in [
        (-1, simple, {}, "too small"),
        (30, simple, {"note": ""}, "needs a note"),
        (-9_000, simple, {}, "can fall by"),
        (-30, simple, {"seen": 7}, "meanwhile"),
        (9, "?label=complex", {"stepped": False}, "This total is taken step by step"),
        (90, "", {"lock": kept}, "All of it would fall on Parasol. This series is taken step"),
    ]:
        assert cause in change(forecaster, cycle, by, query, **data).text
    assert not TotalChange.objects.exists()
    assert not Adjustment.objects.exists()


def test_complex_series_take_their_share_of_a_change_to_the_market(forecaster, manager, cycle):
    before, total = finals(cycle), group(cycle).final[0]
    page = change(forecaster, cycle, -0.03 * total, p1="")
    assert "beyond" in page.text
    asked = TotalChange.objects.get()
    manager.send(f"/cycles/{cycle.pk}/approvals/totals/{asked.pk}/", decision="approve")
    for key, final in finals(cycle).items():
        assert final[0] == pytest.approx(0.97 * before[key][0])


def test_fractions_from_before_whole_units_go_when_changed_or_carried(forecaster, manager, stores):
    change(forecaster, stores, 20.5, NORTH)
    Dataset.objects.update(whole_units=True)
    wanted, before = round(group(stores, NORTH).final[0]) + 4, finals(stores)
    change(forecaster, stores, 0, NORTH, p0=wanted, p1="")
    firsts = np.array([task.final[0] for task in tasks_of(stores, NORTH).values()])
    assert (firsts.sum(), (firsts % 1).any()) == (wanted, False)

    following = manager.add_actuals(stores, stores_file([36]))
    for key, task in tasks_of(following, NORTH).items():
        assert task.numbers[0] == round(before[key][1]) != before[key][1]


def test_a_rejection_is_on_its_authors_worklist_until_they_try_again(forecaster, manager, stores):
    def is_told(person):
        return "rejected your change to" in person.get(stores.get_absolute_url()).text

    change(forecaster, stores, 2_000, NORTH)
    changes.decide_on_total(TotalChange.objects.get(), approve=False, comment="No", by=manager.user)
    assert (is_told(forecaster), is_told(manager)) == (True, False)
    change(forecaster, stores, 20, NORTH)
    assert not is_told(forecaster)


def test_a_total_of_one_label_is_not_named_as_if_that_were_its_own(cycle):
    names = [group(cycle, query).name for query in ("?label=complex", "?label=simple", "")]
    assert names == ["complex series", "simple series", "all series"]


def test_typing_in_a_total_is_kept_however_its_address_is_written(forecaster, stores):
    queries = NORTH, "?by%3ARegion=North&sort=series", "?by:Region=South"
    pages = (forecaster.get(f"/cycles/{stores.pk}/group/{query}").text for query in queries)
    north, sorted_north, south = (re.search(r'data-draft="(.*?)"', page)[1] for page in pages)
    assert north == sorted_north != south


def test_the_audit_trail_has_the_amount_of_a_total_and_why_it_was_rejected(
    forecaster, manager, stores
):
    change(forecaster, stores, 600)
    url = f"/cycles/{stores.pk}/approvals/totals/{TotalChange.objects.get().pk}/"
    manager.send(url, decision="reject", comment="No such order")
    summary = AuditEvent.objects.get(action="total rejected").summary
    assert ": +1,200 over 8 series, " in summary
    assert summary.endswith(". “No such order”")


def test_the_grid_of_a_total_gives_its_approval_limits(forecaster, stores, monkeypatch):
    low, point, high = (np.full(4, float(one)) for one in (900, 1_000, 1_100))
    made = replace(group(stores).forecast, point=point, lo_80=low, hi_80=high)
    monkeypatch.setattr(Group, "forecast", made)
    page = strip_tags(forecaster.get(f"/cycles/{stores.pk}/group/").text)
    assert re.search(r"Approval limits(\s*900 to\s*1,100){4}", page)
