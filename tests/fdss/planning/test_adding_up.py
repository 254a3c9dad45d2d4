"""The card that stands in for the overview and the grid until a cycle has its totals."""

import pytest

from fdss.forecasts import runs
from fdss.jobs import threads
from fdss.jobs.models import Chunk, Job
from fdss.totals.ledger import forget_sums
from tests.fdss.planning.test_overview import add_shops, words

POLL = {"headers": {"HX-Request": "true"}}


@pytest.mark.parametrize("name", ["overview", "grid"])
def test_a_waiting_page_names_its_job_and_does_not_restart_one_that_was_cancelled(
    manager, monkeypatch, name
):
    cycle = add_shops(manager)
    url = f"/cycles/{cycle.pk}/{name}/"
    monkeypatch.setattr(runs, "ADDED_UP_AT_ONCE", 0)
    forget_sums(cycle)
    manager.get(url)
    threads.wait_until_idle()
    job = Job.objects.latest("pk")
    forget_sums(cycle)
    job.chunks.update(state=Chunk.UNSETTLED[0])
    Job.objects.filter(pk=job.pk).update(state=Job.State.RUNNING)
    page = manager.get(url, **POLL)
    assert f"{manager.user} started “{job.title}”" in words(page)
    assert job.get_absolute_url() in page.text
    assert "<progress" in page.text

    Job.objects.filter(pk=job.pk).update(state=Job.State.CANCELLED)
    page = manager.get(url, **POLL)
    assert Job.objects.latest("pk") == job
    assert "have not been added up" in words(page)
    assert "every 1s" not in page.text


def test_a_colleague_gets_no_link_to_a_job_that_they_cannot_open(manager, forecaster):
    cycle = add_shops(manager)
    cycle.dataset.members.add(forecaster.user)
    forget_sums(cycle)
    cycle.run.chunks.update(state=Chunk.UNSETTLED[0])
    Job.objects.update(state=Job.State.RUNNING)
    assert forecaster.get(cycle.run.get_absolute_url()).status_code == 404
    page = forecaster.get(f"/cycles/{cycle.pk}/overview/", **POLL).text
    assert "<progress" in page
    assert "See the job" not in page
