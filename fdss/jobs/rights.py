"""Whether someone still has a right to a job's work. A job can outlast the right to start it."""

from collections.abc import Callable
from typing import Any

from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.jobs.models import Chunk, Job
from fdss.jobs.routines import ROUTINES

# Each says whether a person may see what a chunk's arguments name. The apps that own those add it.
REACHES: list[Callable[[User, dict[str, Any]], bool]] = []


def may_see(person: User, job: Job) -> bool:
    """A job works on one dataset, so its first chunk speaks for all."""
    arguments = job.chunks.order_by("pk").values_list("arguments", flat=True).first() or {}
    return all(reaches(person, arguments) for reaches in REACHES)


def check_may_act(chunk: Chunk) -> None:
    """What the system works out by itself goes on, or a cycle would be left half made."""
    if not ROUTINES[chunk.routine].acts:
        return
    person = User.objects.get(pk=chunk.job.started_by_id)
    if not (person.is_active and person.can_edit and may_see(person, chunk.job)):
        raise InputError(
            f"{person} may no longer change this dataset, so nothing was stored. "
            "Someone who may has to start this again."
        )
