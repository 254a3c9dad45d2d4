"""The Celery application: `celery -A fdss worker` and `celery -A fdss beat`."""

import os

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fdss.settings")

app = Celery("fdss", include=["fdss.jobs.messages"])
app.conf.update(
    broker_url=settings.REDIS_URL,
    # The rows in the database are the record of what is left to do, and the sweep re-sends what
    # gets lost. So messages need neither late acknowledgement, nor retries, nor a result backend.
    task_ignore_result=True,
    task_publish_retry=False,
    worker_prefetch_multiplier=1,
    task_soft_time_limit=settings.CHUNK_SECONDS * 0.9,
    task_time_limit=settings.CHUNK_SECONDS,
    broker_transport_options={
        # An acknowledgement that timed out in Redis would take up the worker's one slot for good.
        "ack_emulation": False,
        "socket_connect_timeout": 2,
        "socket_timeout": 2,  # A Redis that is paused still accepts connections.
        "max_retries": 0,
    },
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    beat_schedule={
        "sweep": {
            "task": "fdss.sweep",
            "schedule": settings.SWEEP_SECONDS,
            "options": {"expires": settings.SWEEP_SECONDS},
        },
    },
    beat_schedule_filename=str(settings.DATA_DIR / "beat-schedule"),
)


@signals.setup_logging.connect  # type: ignore[untyped-decorator]
def keep_our_logging(**_: object) -> None:
    """With a receiver here, Celery leaves the logging as the settings have it."""
