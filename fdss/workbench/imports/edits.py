"""Which cells of a file were edited."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from math import isclose, isnan

from fdss.accounts.models import User
from fdss.display.numbers import whole_number
from fdss.errors import InputError
from fdss.jobs.services import batches
from fdss.series.models import Cycle
from fdss.totals.levels import total_names
from fdss.totals.models import Sums
from fdss.workbench.imports.cells import Cell
from fdss.workbench.imports.earlier import Earlier, having_stood
from fdss.workbench.models import Adjustment
from fdss.workbench.task import Task, tasks_in

SAME = 1e-9  # In a CSV file, Excel keeps ten digits.
A_TOTAL = "This is a total, which a file cannot change. Change it on its page, or edit its series."


@dataclass(frozen=True)
class Line:
    """An edited cell, as it is stored, and what comes of it."""

    place: str
    key: str
    period: int | None
    period_name: str
    before: float | None
    number: float | None  # None where the system forecast should stand.
    reason: str
    note: str
    seen: int
    outcome: str = ""  # "applied", "waiting" or "refused".
    why: str = ""
    forces: str = ""
    may_be_stale: bool = False  # It may be an earlier system forecast, and no edit.


def with_tasks(cycle: Cycle, keys: Iterable[str]) -> Iterator[tuple[str, Task | None]]:
    for batch in batches(list(keys), 500):
        rows = cycle.forecasts.filter(history__series__key__in=batch)
        tasks = {task.series.key: task for task in tasks_in(cycle, rows)}
        yield from ((key, tasks.get(key)) for key in batch)


def edited_lines(cycle: Cycle, cells: Iterable[Cell], by: User) -> tuple[list[Line], int]:
    """With the number of cells that change nothing."""
    by_key = defaultdict(list)
    for cell in cells:
        by_key[cell.key].append(cell)
    lines: list[Line] = []
    earlier, totals = Earlier(), cache(partial(_totals, cycle))
    for key, task in with_tasks(cycle, by_key):
        if task is None:
            lines += _unknown(cycle, by_key[key], totals().get(key))
            continue
        own, may_be_stale = earlier.recognised(task, by_key[key])
        lines += (replace(line, may_be_stale=may_be_stale) for line in _edited(task, own, by))
    return lines, sum(map(len, by_key.values())) - len(lines)


def _totals(cycle: Cycle) -> dict[str, dict[int | None, float]]:
    """The final forecasts by name and period, as an export with totals has them."""
    names, sums = total_names(cycle), Sums.objects.filter(total__cycle=cycle, in_money=False)
    rows = sums.values_list("total", "final")
    return {names[pk]: dict(enumerate(final.tolist(), cycle.origin + 1)) for pk, final in rows}


def _unknown(
    cycle: Cycle, cells: list[Cell], total: dict[int | None, float] | None
) -> Iterator[Line]:
    """A total's cell that still has its number is no edit."""
    for cell in cells:
        if total is None:
            yield _refused(cycle, cell, "There is no such series.")
        elif (now := total.get(cell.period)) is None or not _is_about(cell.value, now):
            yield _refused(cycle, cell, A_TOTAL, now)


def _is_about(value: float, number: float) -> bool:
    shown = (round(number, decimals) for decimals in range(16))
    return isclose(value, number, rel_tol=SAME, abs_tol=SAME) or value in shown


def _refused(cycle: Cycle, cell: Cell, why: str, before: float | None = None) -> Line:
    number = None if isnan(cell.value) else cell.value
    name = cell.period_text if cell.period is None else cycle.dataset.timeline.name(cell.period)
    where = cell.place, cell.key, None, name
    return Line(*where, before, number, cell.reason, cell.note, -1, "refused", why)


def _edited(task: Task, cells: list[Cell], by: User) -> Iterator[Line]:
    made, taken, name = task.forecast, set(), task.cycle.dataset.timeline.name
    version = next((cell.version for cell in cells if cell.version), str(task.state.version))
    seen = whole_number(version, -1)
    forces = next((cell.forces for cell in cells if cell.forces), "")
    is_overtaken = 0 <= seen < task.state.own_since
    earlier = having_stood(task) if is_overtaken else []
    for cell in cells:
        offset = -1 if cell.period is None else cell.period - made.start
        if cell.period is not None and -task.cycle.horizon <= offset < 0 < task.cycle.number - 1:
            raise InputError(
                f"The file has {name(cell.period)}, which is past, so it seems to be an export of "
                "an earlier cycle. Export this cycle, or take that period out."
            )
        if not 0 <= offset < len(made.point):
            yield _refused(
                task.cycle, cell, "This is not one of the periods that are being forecast."
            )
            continue
        refuse = partial(_refused, task.cycle, cell, before=float(task.final[offset]))
        if cell.fault:
            yield refuse(cell.fault)
        elif (is_overtaken and _is_as_it_was(task, cell, offset, earlier)) or not (
            _is_changed(task, cell, offset) or _has_a_new_reason(task, cell, seen)
        ):
            continue
        elif offset in taken:
            yield refuse("An earlier cell changes this period too.")
        elif colleague := _unaware_of(task, cell, offset, by):
            yield refuse(f"{colleague} has adjusted this, and the file seems to be older.")
        else:
            taken.add(offset)
            where = cell.place, cell.key, made.start + offset, name(made.start + offset)
            numbers = float(task.final[offset]), _number(task, cell, offset)
            note, why = cell.note, ""
            if author := _whose_note_is_left(task, cell, offset, by):
                note, why = "", f"The note in the file is {author}’s, so it is left out."
            yield Line(*where, *numbers, cell.reason, note, seen, why=why, forces=forces)


def _looks_like(task: Task, cell: Cell, number: float) -> bool:
    """Whether the cell could be this number as a spreadsheet shows it."""
    shown = (round(float(number), decimals) for decimals in range(task.decimals, 16))
    return isclose(cell.value, number, rel_tol=SAME) or cell.value in shown


def _number(task: Task, cell: Cell, offset: int) -> float | None:
    if _looks_like(task, cell, task.numbers[offset]):
        return float(task.numbers[offset])
    systems = cell.system, task.forecast.point[offset]
    is_system = isnan(cell.value) or any(_looks_like(task, cell, one) for one in systems)
    return None if is_system else cell.value


def _is_changed(task: Task, cell: Cell, offset: int) -> bool:
    known = cell.exported, task.final[offset], task.draft[offset]
    if any(_looks_like(task, cell, one) for one in known):
        return False
    return _number(task, cell, offset) is not None or not isnan(task.numbers[offset])


def _is_as_it_was(task: Task, cell: Cell, offset: int, earlier: list[Adjustment]) -> bool:
    """A long file's row with no reason had the system's number, and others an adjustment's."""
    if isnan(cell.system):
        return False
    given = (one.over(task.forecast.start + offset, 1)[0] for one in earlier)
    return any(_looks_like(task, cell, one) for one in (given if cell.reason else [cell.system]))


def _has_a_new_reason(task: Task, cell: Cell, seen: int) -> bool:
    """Only a long file has a reason for each period, and a system forecast beside it."""
    if not cell.reason or isnan(cell.system) or seen != task.state.version or task.state.waiting:
        return False
    if (old := task.attributions.get(cell.period or 0)) is None:
        return False
    is_same_reason = cell.reason.casefold() == task.around.reasons[old.reason].name.casefold()
    return not (is_same_reason and cell.note.split() == old.note.split())


def _whose_note_is_left(task: Task, cell: Cell, offset: int, by: User) -> User | None:
    """A colleague's note, as it was exported, does not explain a new number."""
    old = task.attributions.get(task.forecast.start + offset)
    if not (old and cell.note and old.by != by.pk and _is_changed(task, cell, offset)):
        return None
    return task.around.people[old.by] if cell.note.split() == old.note.split() else None


def _unaware_of(task: Task, cell: Cell, offset: int, by: User) -> User | None:
    """Without a version, the system's number in place of a colleague's is taken for an old one."""
    if cell.version or _number(task, cell, offset) is not None:
        return None
    author = task.attributions[task.forecast.start + offset].by
    return task.around.people[author] if author != by.pk else None
