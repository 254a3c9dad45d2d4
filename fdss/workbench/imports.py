"""Files that come back in: an edited export, or what people know about many series."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from fdss.accounts.models import User
from fdss.complexity.statements import SUBJECTS, Stated, normalised
from fdss.errors import InputError
from fdss.jobs.services import batches
from fdss.series.models import Cycle
from fdss.tables.lines import read_lines
from fdss.tables.periods import period_named
from fdss.tables.reading import quoted
from fdss.workbench.adjustments import Proposal, submit_adjustment
from fdss.workbench.models import Adjustment, Reason
from fdss.workbench.task import Task, tasks_in
from forecasting.arrays import Floats

COLUMNS = ("series", "period", "system_forecast", "final_forecast", "reason", "version")
_same = partial(np.isclose, rtol=1e-13, atol=0, equal_nan=True)  # Excel keeps 15 digits.


@dataclass(frozen=True)
class Line:
    row: int
    key: str
    period: str
    number: float  # NaN where the system forecast should stand.
    reason: str
    note: str
    version: str


@dataclass(frozen=True)
class Result:
    line: Line
    outcome: str  # "applied", "waiting" or "refused".
    why: str = ""


def import_adjustments(cycle: Cycle, data: bytes, *, by: User) -> tuple[list[Result], int]:
    """A result for each line that changes something, and the number that do not.

    Each series is one adjustment, judged like any other. A refusal does not stop the rest.
    """
    lines = read_lines(data, COLUMNS)
    final, system = lines.numbers("final_forecast"), lines.numbers("system_forecast")
    numbers = np.where(_same(final, system), np.nan, final)
    texts = [lines.texts(name) for name in ("series", "period", "reason", "note", "version")]
    by_key = defaultdict(list)
    for row, number, key, period, *rest in zip(lines.rows, numbers, *texts, strict=True):
        by_key[key].append(Line(row + 1, key, period, number, *rest))
    period_of = cache(partial(period_named, timeline=cycle.dataset.timeline))
    results: list[Result] = []
    for keys in batches(list(by_key), 500):
        rows = cycle.forecasts.filter(history__series__key__in=keys)
        tasks = {task.series.key: task for task in tasks_in(cycle, rows)}
        for key in keys:
            if key in tasks:
                results += _import_series(tasks[key], by_key[key], period_of, by)
            else:
                results += [
                    Result(one, "refused", "There is no such series.") for one in by_key[key]
                ]
    return sorted(results, key=lambda result: result.line.row), len(lines.rows) - len(results)


def _import_series(
    task: Task, lines: list[Line], period_of: Callable[[str], int], by: User
) -> Iterator[Result]:
    numbers, edited, seen = task.numbers.copy(), [], set()
    for line in lines:
        try:
            step = period_of(line.period) - task.forecast.start
            if step in seen or not 0 <= step < len(numbers):
                raise InputError("This period is repeated, or is not one that is being forecast.")
        except InputError as error:
            yield Result(line, "refused", str(error))
            continue
        seen.add(step)
        if not _same(line.number, numbers[step]):
            numbers[step] = line.number
            edited.append(line)
    if edited:
        try:
            outcome, why = _submit(task, numbers, edited, by).state, ""
        except InputError as error:
            outcome, why = "refused", str(error)
        yield from (Result(line, outcome, why) for line in edited)


def _submit(task: Task, numbers: Floats, edited: list[Line], by: User) -> Adjustment:
    name = next((line.reason for line in edited if line.reason), "")
    reason = Reason.objects.filter(name__iexact=name).first()
    if reason is None:
        raise InputError("Give one of the listed reasons in the reason column.")
    note = " ".join(dict.fromkeys(line.note for line in edited if line.note))[:2_000]
    proposal = Proposal(numbers, reason, note, Adjustment.Way.FILE)
    version = edited[0].version
    return submit_adjustment(
        task, proposal, seen=int(version) if version.isdecimal() else -1, by=by
    )


def statements_in(cycle: Cycle, data: bytes) -> dict[int, Stated]:
    """By series. An empty cell changes nothing. One bad line refuses the file, naming the line."""
    lines = read_lines(data, ["series"])
    names = [heading for heading in lines.headings if heading not in ("", "series")]
    if not names or (unknown := set(names) - set(SUBJECTS)):
        wrong = f"{quoted(min(unknown))} is not one. " if names else ""
        raise InputError(f"Beside “series”, columns name features. {wrong}See the list here.")
    ids = dict(cycle.dataset.series.values_list("key", "pk"))
    stated: dict[int, Stated] = {}
    for row, key, *cells in zip(lines.rows, *map(lines.texts, ["series", *names]), strict=True):
        try:
            if key not in ids or ids[key] in stated:
                raise InputError(f"{quoted(key)} is repeated, or is not a series of this dataset.")
            given = {name: cell for name, cell in zip(names, cells, strict=True) if cell}
            stated[ids[key]] = normalised(given, cycle.dataset.timeline)
        except InputError as error:
            raise InputError(f"Row {row + 1}: {error} Nothing was stored.") from None
    return stated
