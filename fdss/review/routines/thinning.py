"""The routines that remove an old cycle's working detail. Each can stop anywhere and run again."""

from collections.abc import Sequence
from functools import partial

from django.db import OperationalError, connection
from django.db.models import Q, QuerySet
from django.utils import timezone

from fdss.complexity.models import LentSeason, Score
from fdss.errors import InputError
from fdss.forecasts.models import SystemForecast
from fdss.forecasts.routines import cycle_with, history_ids
from fdss.jobs.models import Chunk, Job
from fdss.jobs.routines import Outcome, routine
from fdss.jobs.services import batches
from fdss.review.kinds import LARGE_CHANGES
from fdss.review.models import Alert, SeriesRecord
from fdss.series.bulk import Row, shrink_rows
from fdss.series.models import Cycle, Drivers, History, Replaced, Upload
from fdss.series.pacing import ROWS_IN_A_TURN, turn
from fdss.totals.models import Entry
from fdss.workbench.exports.rows import history_exported

WITHOUT_WORKING: Row = {"own": (), "pull": (), "outlook": {}} | {
    kind.column + suffix: None for kind in LARGE_CHANGES.values() for suffix in ("", "_units")
}


def uploads_of(cycle: Cycle) -> QuerySet[Upload]:
    """A dataset's first file names no cycle, and nor does one from 0.1.0."""
    its_own = Q(cycle=cycle) | Q(cycle=None, at__lte=cycle.published_at)
    return cycle.dataset.uploads.filter(its_own, is_stored=True).exclude(file="")


def naming(cycle: Cycle) -> QuerySet[Job]:
    return Job.objects.filter(
        pk__in=Chunk.objects.filter(arguments__cycle_id=cycle.pk).values("job")
    )


@routine("cycle.thin", "Thinning out old cycles", repeats=False)
def thin(job: Job, *, cycle_id: int, first: int, count: int) -> Outcome:
    cycle = cycle_with(cycle_id)
    locked = Cycle.objects.filter(pk=cycle_id)
    with turn(locked):
        locked.filter(thinned_at=None).update(thinned_at=timezone.now())
        LentSeason.objects.filter(cycle=cycle).delete()
    if first == 0:
        _drop_files_and_jobs(cycle)
    for ids in batches(history_ids(cycle)[first : first + count], ROWS_IN_A_TURN):
        with turn(locked):
            _thin(cycle, ids)
    return Outcome()


def _drop_files_and_jobs(cycle: Cycle) -> None:
    for upload in uploads_of(cycle):
        upload.file.delete(save=False)
        Upload.objects.filter(pk=upload.pk).update(file="")
    later_runs = Cycle.objects.filter(dataset=cycle.dataset_id, number__gt=cycle.number)
    ended = naming(cycle).exclude(state=Job.State.RUNNING)
    for job in ended.exclude(pk__in=later_runs.exclude(run=None).values("run")):
        with turn(Cycle.objects.filter(dataset=cycle.dataset_id)):
            job.delete()


def _thin(cycle: Cycle, ids: Sequence[int]) -> None:
    for model in (Score, SeriesRecord, Alert, Replaced):
        model.objects.filter(history__in=ids).delete()
    # The next cycle's totals take the last plan from the entries of adjusted series.
    Entry.objects.filter(pk__in=ids, history__state__standing=None).delete()
    shrink_rows(SystemForecast, ids, lambda _: WITHOUT_WORKING)
    # A series that the next cycle lacks may come back, and then needs all of its history.
    following = cycle.dataset.cycles.get(number=cycle.number + 1)
    own = dict(History.objects.filter(pk__in=ids).values_list("series", "pk"))
    goes_on = following.histories.filter(series__in=list(own)).values_list("series", flat=True)
    copies = [own[series] for series in goes_on]
    Drivers.objects.filter(pk__in=copies).delete()
    shrink_rows(History, copies, partial(_latest, history_exported(cycle)))


def _latest(count: int, history: Row) -> Row:
    values = history["values"]
    return {"start": history["start"] + max(len(values) - count, 0), "values": values[-count:]}


@routine("database.compact", "Giving the space back to the disk")
def compact(job: Job) -> Outcome:
    """For SQLite."""
    try:
        with connection.cursor() as cursor:
            cursor.execute("VACUUM")
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    except OperationalError as error:
        raise InputError(
            f"The cycles are thinned out, but the database file could not be made smaller: {error}."
        ) from error
    return Outcome()
