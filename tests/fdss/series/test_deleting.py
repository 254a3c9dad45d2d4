import threading
from datetime import timedelta
from pathlib import Path

from django.apps import apps

from fdss.complexity.models import RuleSetVersion
from fdss.complexity.routines import start_study
from fdss.forecasts import results
from fdss.forecasts.routines import history_ids
from fdss.forecasts.runs import rerun
from fdss.jobs import runner, threads
from fdss.jobs.models import Job
from fdss.jobs.sweep import sweep
from fdss.operations.rows import our_models
from fdss.series import deleting
from fdss.series.models import History
from fdss.workbench.exports.preparing import start_export
from fdss.workbench.task import task_of
from tests.fdss.conftest import month
from tests.processes import SHOP_SALES


def test_deleting_during_a_run_does_not_deadlock(manager, cycle, monkeypatch, caplog):
    """The run holds the cycle and then writes its forecasts. It takes PostgreSQL to go wrong."""
    is_saving, is_answered, lock = threading.Event(), threading.Event(), results.lock_open_cycle

    def lock_and_linger(cycle):
        lock(cycle)
        is_saving.set()
        is_answered.wait(0.5)

    def advance_later(job_id, advance=runner.advance):
        """SQLite makes the request wait for the save, and the run must not end meanwhile."""
        if is_saving.is_set():
            is_answered.wait(60)
        advance(job_id)

    monkeypatch.setattr(results, "lock_open_cycle", lock_and_linger)
    monkeypatch.setattr(runner, "advance", advance_later)
    run = rerun(cycle, history_ids(cycle), title="Again", by=manager.user)
    assert is_saving.wait(60)
    manager.post(f"/datasets/{cycle.dataset_id}/delete/")
    is_answered.set()
    threads.wait_until_idle()
    assert "deadlock" not in caplog.text
    assert Job.objects.get(pk=run.pk).state == "cancelled"
    assert not History.objects.exists()


def rows_in_all():
    """By table, but for the record of who did what."""
    models = [one for one in our_models(apps) if one._meta.app_label not in ("jobs", "accounts")]
    return {one._meta.label: one._base_manager.count() for one in models}


def test_it_vanishes_at_once_and_goes_whole_even_after_a_crash(
    admin, forecaster, manager, cycle, settings, monkeypatch
):
    before, folder = rows_in_all(), Path(settings.MEDIA_ROOT)
    files = set(folder.glob("*/*"))
    first = manager.add_dataset(SHOP_SALES.read_bytes())
    manager.adjust(task_of(first.histories.get(series__key="Kettle")), 1)
    manager.decide(first)
    doomed = manager.add_actuals(first, month("2025-01", Kettle=9, Toaster=9, Parasol=9))
    assert doomed.number == 2
    start_export(doomed, "long", "csv", "", address="/", by=manager.user)
    threads.wait_until_idle()
    assert len(set(folder.glob("*/*")) - files) == 3

    with monkeypatch.context() as stopped:
        stopped.setattr(threads, "submit", lambda *_: None)
        manager.send(f"/cycles/{doomed.pk}/benchmark/", horizon=1, origins=1)
        start_study("preview", RuleSetVersion.objects.first(), doomed.dataset, by=admin.user)
        rerun(cycle, history_ids(cycle), title="Of another dataset", by=forecaster.user)
        assert Job.objects.filter(state="running").count() == 3
        page = manager.send(f"/datasets/{doomed.dataset_id}/delete/")
    assert page.context["progress"].job.is_running
    running = Job.objects.filter(state="running").values_list("title", flat=True)
    assert list(running) == ["Deleting Shop", "Of another dataset"]
    assert doomed.histories.exists()
    for person in (admin, manager):
        for url in (doomed.dataset, doomed, doomed.run):
            assert person.get(url.get_absolute_url()).status_code == 404
    assert [one for one, _ in admin.get("/datasets/").context["rows"]] == [cycle.dataset]

    monkeypatch.setattr(deleting, "ROWS_IN_A_TURN", 2)
    monkeypatch.setattr(deleting, "TURNS_IN_A_CHUNK", 1)
    job = page.context["progress"].job
    deleting.remove.run(job, deleted_id=doomed.dataset_id)
    job.chunks.update(state="running", started_at=job.started_at, attempts=1)
    assert doomed.histories.count() == doomed.size - 2
    sweep(patience=timedelta(0))
    threads.wait_until_idle()
    assert manager.get(job.get_absolute_url()).context["progress"].is_clean
    assert rows_in_all() == before
    assert set(folder.glob("*/*")) == files
