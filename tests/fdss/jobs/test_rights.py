"""A job can outlast the right of the person who started it."""

from unittest.mock import patch

import pytest

from fdss.accounts.models import User
from fdss.accounts.tokens import issue_token
from fdss.jobs import threads
from fdss.jobs.models import Job
from fdss.jobs.progress import progress_of
from fdss.jobs.runner import advance
from fdss.review.routines import cycles
from tests.fdss.conftest import month

ACTUALS = month("2025-01", Kettle=2500, Toaster=790, Parasol=40, Spare_lid=0)


@pytest.fixture
def queued(cycle, manager, colleague):
    """The colleague's file for the next cycle, confirmed and not yet stored."""
    manager.publish(cycle)
    with patch("fdss.jobs.services.advance"):
        colleague.send(colleague.preview_actuals(cycle, ACTUALS).wsgi_request.get_full_path())
    return Job.objects.get(state="running")


def run(job):
    advance(job.pk)
    threads.wait_until_idle()
    job.refresh_from_db()
    return progress_of(job)


def test_someone_removed_from_a_dataset_cannot_see_or_resume_their_job(
    queued, cycle, colleague, admin
):
    url = queued.get_absolute_url()
    colleague.send(f"{url}cancel/")
    cycle.dataset.members.remove(colleague.user)
    token = {"Authorization": f"Bearer {issue_token(colleague.user, 'Mine')}"}
    assert colleague.send(f"{url}resume/").status_code == 404
    assert colleague.get(url).status_code == 404
    assert colleague.get(f"/api/v1/jobs/{queued.pk}", headers=token).status_code == 404
    assert "colleague may no longer change this dataset" in admin.send(f"{url}resume/").text
    assert cycle.dataset.cycles.count() == 1

    cycle.dataset.members.add(colleague.user)
    colleague.send(f"{url}resume/")
    assert cycle.dataset.cycles.count() == 2


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": "viewer"}])
def test_a_right_lost_while_the_file_is_read_stops_it_being_stored(
    queued, cycle, colleague, change
):
    def read_upload(*arguments, read=cycles.read_upload):
        User.objects.filter(pk=colleague.user.pk).update(**change)
        return read(*arguments)

    with patch.object(cycles, "read_upload", read_upload):
        assert "nothing was stored" in run(queued).errors[0]
    assert cycle.dataset.cycles.count() == 1


def test_a_cycle_that_is_already_open_still_gets_its_forecasts(queued, cycle, colleague):
    def continue_with_run(*arguments, go_on=cycles.continue_with_run):
        cycle.dataset.members.remove(colleague.user)
        return go_on(*arguments)

    with patch.object(cycles, "continue_with_run", continue_with_run):
        assert run(queued).is_clean
    assert cycle.dataset.cycles.get(number=2).forecast_count == 4
