"""What a person can say about a file. Whatever is left empty, the reader works out or asks."""

from dataclasses import dataclass
from typing import Any, Literal, Self

from fdss.tables.precedent import NO_PRECEDENT, Precedent
from fdss.tables.timeline import Timeline

WeekNumbers = Literal[
    "iso", "sunday-jan-1", "monday-jan-1", "sunday", "first-sunday", "first-monday"
]


@dataclass(frozen=True)
class ReadOptions:
    """A column is named by its heading, in any letter case, or as `#3` for the third."""

    sheet: str = ""
    encoding: str = ""
    series_columns: tuple[str, ...] = ()
    period_column: str = ""
    value_column: str = ""
    count_rows: bool = False
    row_order: bool = False
    frequency: str = ""
    fiscal_year_start: int | None = None  # A month's number.
    fiscal_year_named: Literal["", "start", "end"] = ""  # FY2024 starts in 2024, or ends in it.
    week_numbers: Literal["", WeekNumbers] = ""
    period_dates: Literal["", "first", "last"] = ""  # Which day of several weeks stands for them.
    season_length: int | None = None
    date_order: Literal["", "day-first", "month-first"] = ""
    decimal: Literal["", ".", ","] = ""
    duplicates: Literal["", "sum", "mean", "refuse"] = ""
    gaps: Literal["", "missing", "zero"] = ""
    drop_incomplete: bool = False
    # The dataset that the file adds to. One or two new periods cannot show their own frequency.
    continues: Timeline | None = None
    precedent: Precedent = NO_PRECEDENT
    drivers: tuple[str, ...] = ()  # Columns that are known ahead.
    join_sheets: bool = False
    subtotals: Literal["", "drop", "keep"] = ""
    final_zeros: Literal["", "drop", "keep"] = ""
    letter_case: Literal["", "ignore", "keep"] = ""
    as_written: bool = False  # Series are named as by 0.1.0, which knew no groups or subtotals.

    def to_json(self) -> dict[str, Any]:
        given = {name: value for name, value in vars(self).items() if value}
        return {name: given[name] for name in given if name not in ("continues", "precedent")}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        lists = {name: tuple(stored.get(name, ())) for name in ("series_columns", "drivers")}
        return cls(**stored | lists)


NO_OPTIONS = ReadOptions()
EVERY_MEASURE = "all"  # As the value column: each measure makes series of its own.
NO_COLUMN = "none"  # As the series column: all rows are one series. As drivers: there are none.
