"""Years, quarters and months in one column, as statistics offices publish them."""

from collections import defaultdict

import numpy as np

from fdss.tables.cells.grid import Grid
from fdss.tables.errors import AmbiguityError, Choice
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.numbers import is_number
from fdss.tables.parsing.spellings import YEAR, Spelling, spellings_of
from fdss.tables.reading import some_of
from forecasting.arrays import Bools, Ints
from forecasting.frequency import Frequency


def kinds_stacked(
    grid: Grid,
    columns: tuple[int, ...],
    codes: Ints,
    texts: list[str],
    usual: Spelling,
    fits: Bools,
) -> dict[Frequency, list[int]]:
    """The texts of each length of period, the shortest first. Empty where there is one length."""
    if usual.unit is None:
        return {}
    kinds: dict[Frequency, list[int]] = defaultdict(list)
    others = [code for code in np.flatnonzero(~fits).tolist() if spellings_of(texts[code])]
    rows = np.unique(codes, return_index=True)[1] if others else codes
    for code in others:
        one, cells = spellings_of(texts[code])[0], grid.row(rows[code])
        has_value = any(is_number(text) for at, text in enumerate(cells) if at not in columns)
        is_clear = one is YEAR or not (one.is_number or one.unit is Frequency.WEEKLY)
        if one.unit and one.unit is not usual.unit and is_clear and has_value:
            kinds[one.unit].append(code)
    count = int(fits.sum())
    # One year among many months is more likely a slip than their total.
    if not kinds or (sum(map(len, kinds.values())) == 1 and count > 2 * usual.unit.year):
        return {}
    kinds[usual.unit] = np.flatnonzero(fits).tolist()
    return dict(sorted(kinds.items(), key=lambda kind: -kind[0].year))


def chosen_kind(kinds: list[Frequency], options: ReadOptions) -> Frequency:
    """The one asked for. A length that the file lacks is summed from the shortest."""
    wanted = options.frequency or (options.continues and options.continues.frequency)
    if wanted:
        return Frequency(wanted) if wanted in kinds else kinds[0]
    raise AmbiguityError(
        f"The periods are {some_of([f'{one.unit}s' for one in kinds])}. Which should be read?",
        f"Give --frequency {' or '.join(kinds)}.",
        [Choice(f"{one.unit.capitalize()}s", {"frequency": str(one)}) for one in kinds],
    )
