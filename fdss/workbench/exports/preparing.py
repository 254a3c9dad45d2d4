"""The job that writes an export too large to wait for."""

import time
from pathlib import Path
from uuid import UUID, uuid4

from django.conf import settings
from django.utils.http import urlencode

from fdss.accounts.models import User
from fdss.display.downloads import write_rows
from fdss.forecasts.routines import cycle_with
from fdss.jobs.models import Job
from fdss.jobs.routines import Outcome, routine
from fdss.jobs.services import start_job
from fdss.series.models import Cycle
from fdss.workbench.exports.levels import rows_at

KEPT_SECONDS = 24 * 3600


def export_path(cycle: Cycle, layout: str, kind: str, name: UUID) -> Path:
    return Path(settings.MEDIA_ROOT) / "exports" / f"{cycle.pk}-{layout}-{name}.{kind}"


def start_export(
    cycle: Cycle, layout: str, kind: str, level: str, *, address: str, by: User
) -> Job:
    """The file will be offered at `address`, with its name in the query."""
    name = str(uuid4())
    chunk = write_export.chunk(cycle_id=cycle.pk, layout=layout, kind=kind, name=name, level=level)
    result_url = f"{address}?{urlencode({'ready': name, 'level': level})}"
    return start_job(title=f"Exporting {cycle}", by=by, chunks=[chunk], result_url=result_url)


@routine("export.write", "Writing the file")
def write_export(
    job: Job, *, cycle_id: int, layout: str, kind: str, name: str, level: str = ""
) -> Outcome:
    cycle = cycle_with(cycle_id)
    path = export_path(cycle, layout, kind, UUID(name))
    path.parent.mkdir(exist_ok=True)
    for old in path.parent.iterdir():
        if old.stat().st_mtime < time.time() - KEPT_SECONDS:
            old.unlink(missing_ok=True)
    with (partial := path.with_name(uuid4().hex)).open("wb") as file:
        write_rows(file, rows_at(cycle, layout, kind, level, by=job.started_by), kind)
    return Outcome(lambda: partial.replace(path))
