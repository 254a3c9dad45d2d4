"""What several operations share: pages, errors and jobs."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, Generic, Self, TypeVar

from django.db.models import QuerySet
from ninja import Field, Schema
from pydantic import StringConstraints

from fdss.jobs.models import Job
from fdss.jobs.progress import progress_of
from fdss.series.models import Upload

T = TypeVar("T")

Text = Annotated[str, StringConstraints(max_length=2_000, pattern=r"^[^\x00]*$")]


class Problem(Schema):
    code: str
    message: str


class Error(Schema):
    error: Problem


def answers(body: Any, status: int = 200) -> dict[Any, Any]:
    return {status: body, frozenset({400, 401, 403, 404, 409, 422}): Error}


class Page(Schema, Generic[T]):
    count: int
    items: list[T]


class Paging(Schema):
    limit: int = Field(100, ge=1, le=1_000)
    offset: int = Field(0, ge=0, le=10**9)

    def of(
        self, rows: QuerySet[Any, Any], shown: Callable[[list[Any]], Sequence[T]]
    ) -> dict[str, Any]:
        items = shown(list(rows[self.offset : self.offset + self.limit]))
        return {"count": rows.count(), "items": items}


class JobOut(Schema):
    id: int
    title: str
    state: str = Field(description="running, done, failed or cancelled")
    progress: float = Field(description="From 0 to 1.")
    errors: list[str]
    failures: dict[str, str] = Field(description="By series. The others are not affected.")
    dataset: int | None = Field(description="For an upload, once it is known.")

    @classmethod
    def of(cls, job: Job) -> Self:
        found = progress_of(job)
        return cls(
            id=job.pk,
            title=job.title,
            state=job.state,
            progress=found.settled / max(found.total, 1),
            errors=found.errors,
            failures=found.failures,
            dataset=Upload.objects.filter(job=job).values_list("dataset", flat=True).first(),
        )
