"""What Celery's workers can be asked to do. Messages carry ids only."""

from datetime import timedelta

from django.conf import settings

from fdss.celery import app
from fdss.jobs.runner import run_chunk
from fdss.jobs.sweep import sweep


def sweep_queue() -> None:
    """This message is fresh, or it would have expired. So what was queued before it is gone."""
    sweep(queued=timedelta(seconds=2 * settings.SWEEP_SECONDS))


app.task(run_chunk, name="fdss.run_chunk")
app.task(sweep_queue, name="fdss.sweep")
