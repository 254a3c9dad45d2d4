"""A list names series as the history's reader does, so that their keys meet."""

from collections import Counter
from collections.abc import Collection

from fdss.tables.cells.formats import as_shown, strays_in
from fdss.tables.cells.grid import Grid
from fdss.tables.columns.keys import KEY_JOINT
from fdss.tables.errors import ReadError
from fdss.tables.reading import Notes, quoted
from fdss.tables.rows.letter_case import folded


def with_known_codes(grid: Grid, keys: Collection[str]) -> Grid:
    """A sheet as it is shown, unless its dataset has `123` for `00123`, as one of 0.1.0 may."""
    if len({row for row, _ in grid.strays}) < len(grid.strays):  # They may be a line of the list.
        raise ReadError(
            f"The sheet {quoted(grid.sheet)} has cells far from its table: {strays_in(grid)}. "
            "Move them to the table, or delete them."
        )
    shown = as_shown(grid, Notes(), names_too=True)
    differs = (shown.cells != grid.cells) & (grid.cells != "")
    if keys and differs.any():
        parts = {part for key in keys for part in key.split(KEY_JOINT)}
        bare, padded = (
            sum(cell.strip() in parts for cell in one.cells[differs]) for one in (grid, shown)
        )
        if bare > padded:
            shown.cells[differs] = grid.cells[differs]
    return shown


def as_stored(names: list[str], keys: Collection[str]) -> list[str]:
    """Letter case and spacing count only where they tell two of the keys apart."""
    if not (unknown := set(names).difference(keys, [""])):
        return names
    by_folded = {folded(key): key for key in keys}
    counts = Counter(map(folded, keys))
    spelled = {name: by_folded[folded(name)] for name in unknown if counts[folded(name)] == 1}
    return [spelled.get(name, name) for name in names]
