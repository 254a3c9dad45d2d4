"""Thinning out old cycles: which ones, and the job that does it."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from django.db import connection, transaction
from django.urls import reverse

from fdss.accounts import audit
from fdss.accounts.models import User
from fdss.complexity.models import Score
from fdss.errors import InputError
from fdss.forecasts.routines import total_up
from fdss.jobs.models import Chunk, Job
from fdss.jobs.services import start_job
from fdss.review.routines.thinning import compact, naming, thin, uploads_of
from fdss.series.models import Cycle, Dataset
from fdss.totals.models import Ledger

# An open cycle can be taken back. The one before is then the latest, and reads its own predecessor.
FEWEST_KEPT, USUALLY_KEPT = 3, 12
SERIES_IN_A_CHUNK = 10_000


@dataclass(frozen=True)
class Thinning:
    dataset: Dataset
    keep: int  # How many of the latest cycles stay whole.

    @cached_property
    def cycles(self) -> list[Cycle]:
        """With any that a cancelled job left half done."""
        if self.keep < FEWEST_KEPT:
            raise InputError(f"The latest {FEWEST_KEPT} cycles always stay whole.")
        last = max(self.dataset.latest_cycle.number - self.keep, 0)
        return [
            one
            for one in self.dataset.cycles.filter(number__lte=last).order_by("number")
            if not one.thinned_at or Score.objects.filter(history__cycle=one).exists()
        ]

    @property
    def in_words(self) -> str:
        first, last = self.cycles[0].number, self.cycles[-1].number
        return f"cycle {first}" if first == last else f"cycles {first} to {last}"

    @property
    def forecasts(self) -> int:
        return sum(one.size for one in self.cycles)

    @cached_property
    def file_sizes(self) -> list[int]:
        sizes = []
        for upload in {upload for cycle in self.cycles for upload in uploads_of(cycle)}:
            with suppress(FileNotFoundError):
                sizes.append(upload.file.size)
        return sizes

    @property
    def file_bytes(self) -> int:
        return sum(self.file_sizes)

    @property
    def can_compact(self) -> bool:
        return connection.vendor == "sqlite"

    @transaction.atomic
    def start(self, *, compacts: bool = False, by: User) -> Job:
        if not self.cycles:
            raise InputError(f"No cycle before the latest {self.keep} is left to thin out.")
        for cycle in self.cycles:
            if busy := naming(cycle).filter(state=Job.State.RUNNING).first():
                raise InputError(
                    f"“{busy}” is working on cycle {cycle.number}. Wait until it ends."
                )
        audit.record(by=by, action="cycles thinned", summary=f"{self.dataset}: {self.in_words}")
        chunks = self._chunks()
        if compacts and self.can_compact:
            chunks.append(compact.chunk(stage=chunks[-1].stage + 1))
        back = reverse("review:cycles", args=[self.dataset.pk])
        return start_job(
            title=f"Thinning out {self.dataset}", by=by, chunks=chunks, result_url=back
        )

    def _chunks(self) -> list[Chunk]:
        """A cycle without totals gets them first, since later they cannot be made."""
        summed = set(Ledger.objects.filter(cycle__in=self.cycles).values_list("cycle", flat=True))
        chunks = [
            total_up.chunk(cycle_id=one.pk, may_pull=False)
            for one in self.cycles
            if self.dataset.adds_up and not (one.pk in summed or one.thinned_at)
        ]
        return chunks + [
            thin.chunk(stage=1, cycle_id=one.pk, first=first, count=SERIES_IN_A_CHUNK)
            for one in self.cycles
            for first in range(0, one.size, SERIES_IN_A_CHUNK)
        ]
