"""Joining a file's part of a period to the sum that is stored for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from fdss.tables.reading import Part, Reading, SeriesData
from forecasting.arrays import window


class Join(StrEnum):
    NEW = "new"  # Add the lines on dates that are not stored yet.
    ADD = "add"
    REPLACE = "replace"


@dataclass(frozen=True)
class Joined:
    period: str
    overlaps: bool
    how: Join | None  # None until a person has chosen.


def join_parts(
    reading: Reading, given: Sequence[SeriesData], before: dict[str, SeriesData], how: Join | None
) -> tuple[Sequence[SeriesData], list[Joined]]:
    """`given` is the reading's series under the dataset's keys."""
    joined = []
    for part in reading.parts:
        stored = np.nan_to_num([_at(before.get(one.key), part.period) for one in given])
        theirs = np.array([_at(one, part.period) for one in given])
        meets = (stored != 0) & ~np.isnan(theirs)
        if part.overlaps:
            meets &= ~np.isclose(stored, theirs, rtol=1e-12, atol=0)
        if not meets.any():
            continue
        chosen = how if part.overlaps or how is Join.REPLACE else Join.ADD
        joined.append(Joined(reading.timeline.name(part.period), part.overlaps, chosen))
        if chosen is Join.NEW:
            unseen = np.array([part.unseen[one.key] for one in reading.series])
            theirs = np.where((stored != 0) & ~np.isnan(theirs), unseen, theirs)
        if chosen in (Join.NEW, Join.ADD):
            sums = zip(given, (stored + theirs).tolist(), strict=True)
            given = [_with(one, part, value) for one, value in sums]
    return given, joined


def _at(history: SeriesData | None, period: int) -> float:
    return float(window(history.start, history.values, period, 1)[0]) if history else np.nan


def _with(history: SeriesData, part: Part, value: float) -> SeriesData:
    if np.isnan(value):
        return history
    values = history.values.copy()
    values[part.period - history.start] = value
    return replace(history, values=values)
