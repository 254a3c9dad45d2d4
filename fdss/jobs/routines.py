"""The functions that jobs are made of. Each app keeps its own in a module named `routines`."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypedDict, Unpack

from celery.exceptions import SoftTimeLimitExceeded
from django.db import OperationalError

from fdss.jobs.models import Chunk

logger = logging.getLogger(__name__)

Keys = Callable[[dict[str, Any]], Iterable[str]]


class Failures(dict[str, str]):
    """What went wrong, by series key."""

    @contextmanager
    def catch(self, key: str) -> Iterator[None]:
        """One bad series never stops a batch."""
        try:
            yield
        except (SoftTimeLimitExceeded, OperationalError):  # Neither is the series' fault.
            raise
        except Exception as error:
            logger.exception("Series %r failed", key)
            self[key] = str(error) or type(error).__name__


@dataclass(frozen=True)
class Outcome:
    """A routine computes outside any transaction and leaves its writes to `save`.

    `save` runs once at most, in the transaction that marks the chunk as done. `output` is JSON,
    kept for a later stage to read.
    """

    save: Callable[[], object] = lambda: None
    output: Any = None
    failures: Failures = field(default_factory=Failures)


class Options(TypedDict, total=False):
    keys: Keys
    splits: str
    reports: bool
    repeats: bool
    acts: bool
    optional: bool


@dataclass(frozen=True)
class Routine:
    name: str  # Stored with every chunk, so it outlives a move or a renaming of the function.
    activity: str  # Shown under the progress bar.
    run: Callable[..., Outcome]
    keys: Keys | None = None  # Names a chunk's series from its arguments, for when all of it fails.
    splits: str = ""  # The argument that lists its series, if any part of them can be run alone.
    reports: bool = False  # A later stage reads its output.
    repeats: bool = True  # It is done again when an earlier stage is retried.
    acts: bool = False  # It changes a dataset in the name of whoever started the job.
    optional: bool = False  # Its failure is shown, but the rest of its job is done all the same.

    def chunk(self, *, stage: int = 0, **arguments: Any) -> Chunk:
        return Chunk(routine=self.name, stage=stage, arguments=arguments)


ROUTINES: dict[str, Routine] = {}


def is_optional(name: str) -> bool:
    return name in ROUTINES and ROUTINES[name].optional


def routine(
    name: str, activity: str, **options: Unpack[Options]
) -> Callable[[Callable[..., Outcome]], Routine]:
    """Register `function(job, **arguments)`."""

    def register(function: Callable[..., Outcome]) -> Routine:
        ROUTINES[name] = Routine(name, activity, function, **options)
        return ROUTINES[name]

    return register
