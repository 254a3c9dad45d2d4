"""What every command that takes a file shares: the reading flags, the input and the output."""

import io
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from itertools import chain
from pathlib import Path

from fdss.errors import InputError
from fdss.tables.dating.week_numbers import WEEK_SYSTEMS
from fdss.tables.limits import MAX_PERIODS
from fdss.tables.options import ReadOptions
from fdss.tables.parsing.moments import MONTH_NUMBERS
from fdss.tables.reader import read_file
from fdss.tables.reading import Reading
from fdss.tables.writing.workbook_writer import write_xlsx
from fdss.tables.writing.writer import Block, Row, defused, plain_rows, write_csv
from forecasting.frequency import Frequency


def whole_number(most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and 1 <= int(text) <= most):
            raise ArgumentTypeError(f"must be a whole number from 1 to {most:,}, not “{text}”")
        return int(text)

    return parse


def add_file_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, xlsx, xls or ods")
    parser.add_argument("--output", type=_output_path, metavar="FILE", help="a .csv or .xlsx file")
    add = parser.add_argument_group("reading the file").add_argument
    add("--sheet", metavar="NAME")
    add("--join-sheets", action="store_true", help="join the sheets that have the same columns")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--series-columns", type=_names, metavar="A,B", help="or none, for a single series")
    add("--period-column", metavar="NAME")
    add("--value-column", metavar="NAME", help="or the measure, such as Actual")
    add("--drivers", type=_names, metavar="A,B", help="columns known ahead, such as a price")
    add("--count-rows", action="store_true", help="count the rows instead of reading a value")
    add("--row-order", action="store_true", help="take the rows as consecutive periods")
    add("--frequency", choices=list(map(str, Frequency)), help="shorter periods are summed")
    add("--fiscal-year-start", type=_month, metavar="MONTH", help="such as April, or 4")
    add("--fiscal-year-named", choices=["start", "end"], help="which of them FY2024 has in 2024")
    add("--week-numbers", choices=list(WEEK_SYSTEMS), help="how the file numbers its weeks")
    add("--period-dates", choices=["first", "last"], help="the day that dates several weeks")
    add("--season-length", type=whole_number(MAX_PERIODS), metavar="N")
    add("--day-first", dest="date_order", action="store_const", const="day-first")
    add("--month-first", dest="date_order", action="store_const", const="month-first")
    add("--decimal", type=_decimal_mark, metavar="MARK", help="the decimal mark: . or ,")
    add("--duplicates", choices=["sum", "mean", "refuse"])
    add("--gaps", choices=["missing", "zero"], help="what a period without a value is")
    add("--subtotals", choices=["drop", "keep"], help="rows that are the sums of others")
    add("--final-zeros", choices=["drop", "keep"], help="zeros at the end of every series")
    add("--letter-case", choices=["ignore", "keep"], help="whether it tells names apart")
    add("--drop-incomplete", action="store_true", help="when summing, drop partial end periods")


def read_input(arguments: Namespace) -> Reading:
    if arguments.output and arguments.output.resolve() == arguments.file.resolve():
        raise InputError("--output names the file being read. Choose another name.")
    given = {option.name: getattr(arguments, option.name, None) for option in fields(ReadOptions)}
    reading = read_file(arguments.file, ReadOptions(**{k: v for k, v in given.items() if v}))
    for note in reading.notes:
        tell(note.text, warning=note.warning)
    return reading


def tell(text: str, *, warning: bool = False) -> None:
    print(f"{'Warning' if warning else 'Note'}: {text}", file=sys.stderr)


def write_output(arguments: Namespace, header: Sequence[str], rows: Iterable[Row | Block]) -> None:
    table, path = chain([header], rows), arguments.output
    if path is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        write_csv(sys.stdout, table)
        return
    # Beside the target and then renamed, so that a failed run leaves an earlier result whole.
    partial = path.with_name(f".{path.name}.partial")
    try:
        if path.suffix.lower() == ".xlsx":
            with partial.open("wb") as workbook:
                write_xlsx(workbook, plain_rows(table))
        else:
            with partial.open("w", encoding="utf-8", newline="") as text:
                write_csv(text, defused(table))
        partial.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        partial.unlink(missing_ok=True)


def _output_path(text: str) -> Path:
    if Path(text).suffix.lower() not in (".csv", ".xlsx"):
        raise ArgumentTypeError("must end in .csv or .xlsx")
    return Path(text)


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def _month(text: str) -> int:
    month = int(text) if text.isdecimal() else MONTH_NUMBERS.get(text.lower(), 0)
    if not 1 <= month <= 12:
        raise ArgumentTypeError(f"must be a month's name or number, not “{text}”")
    return month


def _decimal_mark(text: str) -> str:
    mark = {"point": ".", "dot": ".", "comma": ","}.get(text, text)
    if mark not in (".", ","):
        raise ArgumentTypeError("must be . or ,")
    return mark
