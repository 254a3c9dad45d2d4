"""What the overview and the grid show until a cycle has its totals."""

from fdss.accounts.access import Request
from fdss.forecasts.runs import job_adding_up, ledger_of
from fdss.jobs.progress import Progress, progress_of
from fdss.series.models import Cycle
from fdss.totals.models import Ledger


def ledger_or_progress(request: Request, cycle: Cycle) -> tuple[Ledger | None, Progress | None]:
    """Neither, if the job that was to add the series up has failed or was cancelled."""
    # A page that is waiting asks again and again, and must not restart such a job.
    if "HX-Request" in request.headers:
        job, ledger = job_adding_up(cycle), Ledger.objects.filter(cycle=cycle).first()
    else:
        job, ledger = None, ledger_of(cycle, by=request.user)
    if ledger:
        return ledger, None
    job = job or job_adding_up(cycle)
    return None, progress_of(job) if job else None
