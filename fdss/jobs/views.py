from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect, HttpResponseClientRefresh

from fdss.accounts.access import Request
from fdss.accounts.models import User
from fdss.jobs.models import Job
from fdss.jobs.progress import progress_of
from fdss.jobs.services import cancel_job, resume_job


def jobs_of(user: User) -> QuerySet[Job]:
    return Job.objects.all() if user.is_admin else Job.objects.filter(started_by=user)


def job(request: Request, job_id: int) -> HttpResponse:
    progress = progress_of(get_object_or_404(jobs_of(request.user), pk=job_id))
    if not request.htmx:
        return render(request, "jobs/job.html", {"progress": progress})
    if progress.job.is_running:
        return render(request, "jobs/_progress.html", {"progress": progress})
    if progress.is_clean and progress.job.result_url:
        return HttpResponseClientRedirect(progress.job.result_url)
    return HttpResponseClientRefresh()


@require_POST
def cancel(request: Request, job_id: int) -> HttpResponse:
    cancel_job(get_object_or_404(jobs_of(request.user), pk=job_id))
    return redirect("jobs:job", job_id)


@require_POST
def resume(request: Request, job_id: int) -> HttpResponse:
    resume_job(get_object_or_404(jobs_of(request.user), pk=job_id))
    return redirect("jobs:job", job_id)
