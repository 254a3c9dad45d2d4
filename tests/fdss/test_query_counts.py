from django.db import connection
from django.test.utils import CaptureQueriesContext

from fdss.accounts.tokens import issue_token
from fdss.workbench.task import tasks_in


def queries(manager, count):
    """For each page, in the second cycle of a dataset with this many series, all adjusted."""
    rows = "".join(f"s{k},G{k % 2},100,103,98,101,99,102,97,{130 + k}\n" for k in range(count))
    first = manager.add_dataset(
        f"series,group,{','.join(map(str, range(2010, 2018)))}\n{rows}".encode()
    )

    def adjust_all(cycle):
        for task in tasks_in(cycle, cycle.forecasts.all()):
            manager.take_the_steps(task)
            manager.adjust(task, "", task.forecast.point[1] * 0.97, note="Why")

    adjust_all(first)
    cycle = manager.add_actuals(
        first, "series,2018,2019\n" + "".join(f"s{k},99,170\n" for k in range(count))
    )
    adjust_all(cycle)
    pages = [f"/cycles/{one.pk}/{page}" for one in (first, cycle) for page in ("", "exceptions/")]
    pages += [
        cycle.histories.first().get_absolute_url(),
        f"/datasets/{cycle.dataset_id}/value-added/",
    ]
    pages += [
        f"/api/v1/cycles/{cycle.pk}/{what}" for what in ("forecasts", "adjustments", "exceptions")
    ]
    headers, counts = {"Authorization": f"Bearer {issue_token(manager.user, 'Tests')}"}, []
    for url in (*pages, f"/api/v1/cycles/{cycle.pk}/scores", "/jobs/", "/datasets/"):
        with CaptureQueriesContext(connection) as made:
            assert manager.get(url, headers=headers).status_code == 200
        counts.append(len(made))
    return counts


def test_no_page_makes_more_queries_for_more_series(manager):
    assert queries(manager, 2) == queries(manager, 9)
