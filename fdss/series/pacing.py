"""Long stretches of writing that leave room for people's work."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.models import QuerySet

from fdss.series.models import Cycle

ROWS_IN_A_TURN = 500


@contextmanager
def turn(cycles: QuerySet[Cycle]) -> Iterator[None]:
    """A short transaction. It locks the cycles first, as every writer does, so none deadlocks."""
    with transaction.atomic():
        list(cycles.select_for_update(no_key=True).order_by("pk").values_list("pk"))
        began = time.monotonic()
        yield
    if connection.vendor == "sqlite":  # It has no queue: a waiting writer looks again now and then.
        time.sleep((time.monotonic() - began) / 2)
