"""Days of the month as headings, whose month is above them, in a title or in the sheet's name."""

from calendar import monthrange
from itertools import pairwise

from fdss.tables.cells.grid import Grid, carried
from fdss.tables.columns import headings
from fdss.tables.reading import Notes, quoted
from fdss.tables.reshaping.titles import month_in_text, titles_above

TOP = 20  # The header is within this many rows.


def with_months(grid: Grid, notes: Notes) -> Grid:
    for row in range(min(TOP, len(grid.cells) - 1)):
        texts = grid.row(row)
        days = {i: int(text) for i, text in enumerate(texts) if text.isdecimal() and len(text) < 3}
        strides = list(pairwise(days.values()))
        if len(days) < 5 or not all(b == a + 1 or (a > 27 and b == 1) for a, b in strides):
            continue
        for above in range(row - 1, max(row - 3, -1), -1):
            months = carried(map(_month, grid.row(above)))
            if months[min(days)] and _fit(days, months):
                written = {(row, i): f"{months[i]}-{day:02}" for i, day in days.items()}
                return grid.with_cells(written | {(above, i): "" for i in days}).explaining(above)
        is_daily = len(days) > 27 or headings.hints(" ".join(texts), headings.DAY)
        title = next(filter(month_in_text, titles_above(grid, row)), "")
        months = [_month(title)] * len(texts)
        if title and is_daily and _fit(days, months):
            notes.say(f"The month is taken from {quoted(title)}.")
            written = {(row, i): f"{months[i]}-{day:02}" for i, day in days.items()}
            return grid.with_cells(written, [i for i in days if days[i] > _length(months[i])])
        break
    return grid


def _month(text: str) -> str:
    return "{}-{:02}".format(*found) if (found := month_in_text(text)) else ""


def _length(month: str) -> int:
    return monthrange(*map(int, month.split("-")))[1]


def _fit(days: dict[int, int], months: list[str]) -> bool:
    """Weeks under their months count on where a new month begins, and days start again."""
    is_turn = [(months[a] != months[b], days[b] == 1) for a, b in pairwise(days)]
    is_long = len(days) > 6 or any(turn for turn, _ in is_turn)
    return (
        is_long
        and 0 < min(days.values()) <= max(days.values()) <= 31
        and all(a == b for a, b in is_turn)
    )
