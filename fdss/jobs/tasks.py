"""What Celery's workers can be asked to do. Messages carry ids only."""

from fdss.celery import app
from fdss.jobs.runner import run_chunk
from fdss.jobs.sweep import sweep

app.task(run_chunk, name="fdss.run_chunk")
app.task(sweep, name="fdss.sweep")
