"""What people do before a release's data is kept. Nearly all of it goes through the pages."""

from unittest.mock import patch

from fdss.accounts.tokens import issue_token
from fdss.complexity.models import RuleSetVersion
from fdss.forecasts.routines import history_ids
from fdss.forecasts.runs import rerun
from fdss.guidance.policy import DEFAULT_POLICY
from fdss.workbench.models import Reason
from fdss.workbench.task import task_of
from tests.fdss.conftest import Person, month
from tests.fdss.releases.files import makes, order_lines
from tests.fdss.releases.planning_scene import plan_for_stores
from tests.processes import SHOP_SALES


def everything():
    """Every table gets rows."""
    admin, forecaster = Person("admin", "admin"), Person("forecaster", "forecaster")
    cycle = forecaster.add_dataset(SHOP_SALES.read_bytes())
    kettle = cycle.histories.get(series__key="Kettle")
    url, report = kettle.get_absolute_url(), f"/cycles/{cycle.pk}/exceptions/fall-1/"
    call = {"direction": "up", "confidence": 70, "size": 10}
    forecaster.send(f"{url}state/", causal_forces="growth")
    forecaster.send(f"{url}correct/", period="2021-02", kind="own", value=1044, reason="A typo")
    forecaster.send(f"{url}two-stage/", **call)
    forecaster.send(
        f"{url}decompose/", volume_key="Toaster", volume_forces="growth", rate_forces="decay"
    )
    forecaster.adjust(task_of(kettle), 2400, 2300, note="A new chain of shops")
    admin.send(f"/cycles/{cycle.pk}/approvals/{kettle.adjustments.get().pk}/", decision="approve")
    forecaster.send("/practice/start/")
    forecaster.send("/practice/", number=1, **call)
    admin.send(f"{report}backtest/", definition="relative", large=1.28, rule="median")
    admin.send(f"{report}threshold/", count=2)
    admin.send(f"{report}{kettle.series_id}/", action="resolved", comment="Expected")
    stances = DEFAULT_POLICY.to_json().items()
    policy = {f"{label}-{name}": value for label, one in stances for name, value in one.items()}
    admin.send("/policy/", **policy | {"simple-bounds": 95, "why": "More room"})
    rules = RuleSetVersion.objects.get()
    admin.send("/rules/activate/", version=rules.pk)
    admin.send(f"/rules/{rules.pk}/studies/", kind="preview", source=cycle.dataset_id)
    admin.add_actuals(cycle, month("2025-01", Kettle=2500, Toaster=790, Parasol=40, Spare_lid=0))
    plan_for_stores(admin, forecaster)
    return _known(admin, cycle)


def months():
    """A team's third month, with the adjustments and readings that an upgrade must understand."""
    admin, forecaster = Person("admin", "admin"), Person("forecaster", "forecaster")
    colleague = Person("colleague", "forecaster")

    def change(person, cycle, key, step, number, reason, decision="approve"):
        history = cycle.histories.get(series__key=key)
        person.take_the_steps(task_of(history))
        numbers = ["" if one != one else one for one in task_of(history).numbers]
        numbers[step] = number
        why = Reason.objects.get(name__startswith=reason)
        person.adjust(task_of(history), *numbers, reason=why.pk, note=f"{reason} of {key}")
        if decision and (waiting := task_of(history).state.waiting):
            url = f"/cycles/{cycle.pk}/approvals/{waiting.pk}/"
            admin.send(url, decision=decision, comment="Decided")
        return task_of(history)

    first = forecaster.add_dataset(makes(0, 24).encode(), query="?value_column=Quantity")
    first.dataset.members.add(admin.user, colleague.user)
    change(forecaster, first, "Alder", 0, 1500, "Promotion")
    change(colleague, first, "Alder", 1, 700, "Supply")
    slip = change(colleague, first, "Alder", 0, 15, "Other")
    colleague.send(f"{slip.get_absolute_url()}undo/", seen=slip.state.version)
    change(forecaster, first, "Birch", 4, 900, "Holiday")
    second = admin.add_actuals(first, makes(0, 25))
    change(colleague, second, "Cedar", 3, 450, "Customer")
    third = admin.add_actuals(second, makes(0, 26))
    change(forecaster, third, "Alder", 0, 3000, "Market", decision="reject")
    change(forecaster, third, "Cedar", 0, 800, "Launch", decision="")

    admin.publish(forecaster.add_dataset(order_lines().encode(), query="?series_columns=Item"))
    # 0.1.0 summed this one month into a series of its own, which has to be taken back.
    summed = "?value_column=Quantity&duplicates=sum"
    misread = forecaster.add_dataset(makes(0, 24).encode(), query=summed)
    admin.add_actuals(misread, makes(24, 25))
    with patch("fdss.jobs.services.advance"):  # The server stops before this job is begun.
        rerun(third, history_ids(third), title="Forecasting again", by=admin.user)
    return _known(admin, first)


def _known(admin, published):
    export = admin.get(f"/cycles/{published.pk}/export/long.csv")
    return {
        "token": issue_token(admin.user, "Kept"),
        "published": b"".join(export.streaming_content).decode("utf-8-sig"),
    }
