"""What Celery's workers can be asked to do. Messages carry ids only."""

from datetime import timedelta

from celery import Task, signals
from celery.exceptions import WorkerLostError
from django.conf import settings

from fdss.celery import app
from fdss.jobs.runner import recover_chunk, run_chunk
from fdss.jobs.sweep import sweep


def sweep_queue() -> None:
    """This message is fresh, or it would have expired. So what was queued before it is gone."""
    sweep(queued=timedelta(seconds=2 * settings.SWEEP_SECONDS))


@signals.task_failure.connect  # type: ignore[untyped-decorator]
def report_a_death(sender: Task, exception: BaseException, args: list[int], **_: object) -> None:
    """Runs in the worker's parent process, which must not hold a connection to the database."""
    if isinstance(exception, WorkerLostError) and sender.name == "fdss.run_chunk":
        app.send_task("fdss.recover_chunk", args)


app.task(run_chunk, name="fdss.run_chunk")
app.task(recover_chunk, name="fdss.recover_chunk")
app.task(sweep_queue, name="fdss.sweep")
