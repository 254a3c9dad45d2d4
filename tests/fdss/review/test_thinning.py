"""Two datasets live the same months. One is thinned out, and the other says what it should show."""

import io
import re
from pathlib import Path
from zipfile import ZipFile

import numpy as np

from fdss.accounts.models import AuditEvent
from fdss.accounts.tokens import issue_token
from fdss.complexity.models import Score
from fdss.forecasts.runs import add_up_again
from fdss.guidance.track_record import track_record
from fdss.jobs import threads
from fdss.jobs.models import Job
from fdss.series.models import Drivers
from fdss.totals.models import Sums
from fdss.workbench.task import task_of
from tests.fdss.conftest import towards_bound
from tests.fdss.test_access import routes

KEYS, FIRST_MONTHS, HORIZON = ("Tea", "Jam", "Oil"), 26, 3
NOISE = np.random.default_rng(0).normal(0, 3, (3, 40))


def sales(months, keys=KEYS):
    """With prices, which are planned three months further."""
    lines = ["series,region,period,value,price"]
    for key in keys:
        for at in (*months, *range(months.stop, months.stop + HORIZON)):
            price, row = 2 + at % 3 / 4, KEYS.index(key)
            sold = round((400 + 5 * at) / price + NOISE[row, at]) if at in months else ""
            region = "North" if row else "South"
            lines.append(f"{key},{region},{2022 + at // 12}-{at % 12 + 1:02},{sold},{price}")
    return "\n".join(lines)


def next_month(admin, cycle, keys=KEYS[:2]):
    at = FIRST_MONTHS + cycle.number - 1
    following = admin.add_actuals(cycle, sales(range(at, at + 1), keys), drop_vanished="on")
    assert following.number == cycle.number + 1
    return following


def tea(cycle):
    return task_of(cycle.histories.get(series__key="Tea"))


def five_cycles(admin):
    """Oil is dropped after the first."""
    file = io.BytesIO(sales(range(FIRST_MONTHS)).encode())
    new = {"name": "Shop", "horizon": HORIZON, "hierarchy": "region", "drivers": "price"}
    new |= {"series_columns": "series", "file": file}
    admin.post("/api/v1/datasets", new, headers=token_of(admin))
    threads.wait_until_idle()
    cycle = admin.user.datasets.order_by("pk").last().latest_cycle
    url = tea(cycle).get_absolute_url()
    admin.send(f"{url}correct/", period="2022-03", kind="one-off", reason="A wedding")
    admin.take_the_steps(tea(cycle), forces="growth")
    case = f"/cycles/{cycle.pk}/exceptions/fall-1/{tea(cycle).series.pk}/"
    admin.send(case, action="comment", comment="Asked the buyer")
    for _ in range(4):
        if cycle.number < 3:
            number = towards_bound(tea(cycle), 3, level=95)
            admin.adjust(tea(cycle), number, number + 20, note="A new customer")
            admin.decide(cycle, comment="Agreed")
            assert tea(cycle).state.standing.state == "approved"
        cycle = next_month(admin, cycle)
    return cycle.dataset


def token_of(person):
    return {"Authorization": f"Bearer {issue_token(person.user, 'Tests')}"}


def exports(admin, cycle):
    """A workbook's only other part is the time at which it was made."""
    found = {}
    for layout in ("long", "wide", "baseline"):
        for level in ("", "all"):
            url = f"/cycles/{cycle.pk}/export/{layout}.%s?level={level}"
            found[url % "csv"] = admin.get(url % "csv").getvalue()
            assert b"Tea" in found[url % "csv"]
        with ZipFile(io.BytesIO(admin.get(url % "xlsx").getvalue())) as book:
            found[url % "xlsx"] = [book.read(one) for one in book.namelist() if "core" not in one]
    return found


def results(admin, cycle):
    urls = [f"/cycles/{cycle.pk}/export/baseline.csv?level=all"]
    urls += [f"/cycles/{cycle.pk}/exceptions/export.csv"]
    urls += [
        f"/datasets/{cycle.dataset_id}/value-added/{table}"
        for table in ("series.csv", "summary.csv", "adjustments.csv", "totals.csv?level=1")
    ]
    files = [admin.get(url).getvalue() for url in urls]
    assert b"North" in files[-1]
    histories = cycle.histories.order_by("series__key").values_list("start", "values")
    return files, [(start, values.tobytes()) for start, values in histories]


def assert_every_page_opens(admin, cycle):
    real = {"cycle_id": cycle.pk, "series_id": tea(cycle).series.pk, "exception": "fall-1"}
    real |= {"name": "features", "layout": "long", "kind": "csv"}
    token, pages = token_of(admin), 0
    for name, path in routes():
        if "cycle_id" in path:
            url = re.sub(r"<\w+:(\w+)>", lambda part: str(real.get(part[1], 1)), path)
            answer = admin.get(url, headers=token)
            if name.startswith("api:"):
                assert answer.status_code in (200, 404, 405) or "thinned out" in answer.text, url
            elif answer.status_code != 405:
                assert answer.status_code == 200, url
                if not (answer.streaming or name == "workbench:selection-total"):
                    assert "Cycle 1 was thinned out" in answer.text, url
                    pages += 1
    assert pages > 25


def test_thinning_changes_nothing_that_was_published_decided_or_comes_later(admin):
    ours, twin = five_cycles(admin), five_cycles(admin)
    first, _, third, *_ = cycles = list(ours.cycles.order_by("number"))
    published = [exports(admin, one) for one in cycles[:2]]
    files = [Path(one.file.path) for one in ours.uploads.order_by("pk")]
    url, api = f"/datasets/{ours.pk}/thin/", f"/api/v1/datasets/{ours.pk}/thin"

    assert "No cycle before the latest 12" in admin.get(url).text
    assert "latest 3 cycles always" in admin.post(f"{api}?keep=2", headers=token_of(admin)).text
    assert admin.send(url, keep=2).context["form"].errors
    assert "Cycles 1 to 2 would be thinned out" in admin.get(url, {"keep": 3}).text
    preview = admin.post(f"{api}?keep=3&preview=true", headers=token_of(admin)).json()
    assert preview == {"cycles": [1, 2], "files": 2, "job": None}
    assert not ours.cycles.exclude(thinned_at=None).exists()
    trail = set(AuditEvent.objects.values_list("pk", "summary"))
    assert admin.send(url, keep=3, compact="on").context["progress"].is_clean

    assert [len(one.values) for one in first.histories.order_by("series")] == [12, 12, FIRST_MONTHS]
    assert [Score.objects.filter(history__cycle=one).count() for one in cycles] == [0, 0, 2, 2, 2]
    assert Drivers.objects.filter(history__cycle__in=cycles[:2]).count() == 1
    assert [one.exists() for one in files] == [False, False, True, True, True]
    assert not Job.objects.filter(pk=first.run_id).exists()
    assert trail < set(AuditEvent.objects.values_list("pk", "summary"))
    assert [exports(admin, one) for one in cycles[:2]] == published
    assert "No cycle before the latest 3" in admin.get(url, {"keep": 3}).text

    assert_every_page_opens(admin, first)
    page = admin.get(tea(first).get_absolute_url()).text
    for entered in ("A wedding", "growth", "Asked the buyer", "A new customer", "Agreed"):
        assert entered in page
    assert "has been thinned out" in admin.send(f"/cycles/{first.pk}/benchmark/").text

    plans = Sums.objects.filter(total__cycle=third).order_by("total").values_list("last_plan")
    before = np.array(plans.all())
    add_up_again(third, by=admin.user)
    threads.wait_until_idle()
    assert np.array_equal(np.array(plans.all()), before)

    admin.send(f"/cycles/{cycles[-1].pk}/take-back/", edition=cycles[-1].edition)
    assert ours.cycles.count() == 4
    again = next_month(admin, cycles[-2])
    last, twins = (next_month(admin, one, KEYS) for one in (again, twin.cycles.get(number=5)))
    assert len(last.histories.get(series__key="Oil").values) == FIRST_MONTHS + 5
    assert track_record(ours).of(scope="changed").periods >= 4
    assert results(admin, last) == results(admin, twins)
