from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect, HttpResponseClientRefresh

from fdss.accounts.access import Request
from fdss.jobs.models import Job
from fdss.jobs.progress import progress_of, with_progress
from fdss.jobs.services import cancel_job, job_for, jobs_of, resume_job


def jobs(request: Request) -> HttpResponse:
    ids = jobs_of(request.user).values_list("pk", flat=True)
    page = Paginator(ids, 20).get_page(request.GET.get("page"))
    listed = list(with_progress(Job.objects.filter(pk__in=list(page)).select_related("started_by")))
    context = {"page": page, "jobs": listed, "is_busy": any(job.is_running for job in listed)}
    return render(request, "jobs/jobs.html", context)


def job(request: Request, job_id: int) -> HttpResponse:
    progress = progress_of(job_for(request.user, job_id))
    if not request.htmx:
        return render(request, "jobs/job.html", {"progress": progress, "section": "jobs:jobs"})
    if progress.job.is_running:
        return render(request, "jobs/_progress.html", {"progress": progress})
    if progress.is_clean and progress.job.result_url:
        return HttpResponseClientRedirect(progress.job.result_url)
    return HttpResponseClientRefresh()


@require_POST
def cancel(request: Request, job_id: int) -> HttpResponse:
    cancel_job(job_for(request.user, job_id))
    return redirect("jobs:job", job_id)


@require_POST
def resume(request: Request, job_id: int) -> HttpResponse:
    resume_job(job_for(request.user, job_id))
    return redirect("jobs:job", job_id)
