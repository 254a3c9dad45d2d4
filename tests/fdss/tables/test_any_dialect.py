import contextlib
import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from fdss.tables.errors import ReadError
from tests.fdss.tables.calendars import CALENDARS
from tests.fdss.tables.conftest import plain
from tests.fdss.tables.random_reports import KINDS, random_report

DATES = {
    "YS": ["%Y", "%Y-%m-%d"],
    "QS": ["%Y-%m-%d", "%d %b %Y"],
    "MS": ["%Y-%m", "%b-%y", "%Y%m", "%YM%m", "%B %Y", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y"],
    "W-MON": ["%G-W%V", "%Y/%m/%d", "%m/%d/%Y"],
    "D": ["%d/%m/%Y", "%m/%d/%y", "%Y%m%d", "%b %d, %Y"],
    "h": ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M"],
}
KEYS = ["007", "Crème, brûlée", 'A "quoted" one', "North; East", "Größe 7", "x-1"]


def usual_periods(random):
    step = random.choice(list(DATES))
    dates = pd.date_range(f"{random.integers(1990, 2005)}-03-01", periods=30, freq=step)
    first = dates[0].strftime("%Y-%m-%d %H:%M:%S" if step == "h" else "%Y-%m-%d")
    return list(dates.strftime(str(random.choice(DATES[step])))), first


def random_table(random, calendar=usual_periods):
    """Rows in a random layout and spelling, the decimal mark, and what they should read as."""
    periods, first = calendar(random)
    keys = list(map(str, random.choice(KEYS, random.integers(2, 5), replace=False)))
    values = random.normal(3000, 4000, (len(keys), len(periods))).round(2)
    values[:, 1:-1][random.random((len(keys), len(periods) - 2)) < 0.1] = np.nan
    decimal, grouped, absent = (
        random.choice(one) for one in ([".", ","], ["", ","], ["", "NA", ".."])
    )
    marks = str.maketrans(".,", ",." if decimal == "," else ".,")
    cells = [
        [absent if np.isnan(v) else f"{v:{grouped}.2f}".translate(marks) for v in row]
        for row in values
    ]
    long = [
        [key, period, cell]
        for key, row in zip(keys, cells, strict=True)
        for period, cell in zip(periods, row, strict=True)
    ]
    random.shuffle(long)
    case = [str.lower, str.upper, str.title][random.integers(3)]
    rows = [
        [list(map(case, ["series", "period", "value"])), *long],
        [[case("item"), *periods], *([key, *row] for key, row in zip(keys, cells, strict=True))],
        [[case("date"), *keys], *map(list, zip(periods, *cells, strict=True))],
    ][random.integers(3)]
    if random.random() < 0.5:
        rows.insert(random.integers(1, len(rows)), [])
        rows = [["Sales, all regions"], [], *rows, [], ["Source: our own figures"]]
    expected = [(first, [None if np.isnan(v) else v for v in row]) for row in values]
    return rows, dict(zip(keys, expected, strict=True))


def as_text(rows, random):
    text = io.StringIO()
    ends, separators = ["\n", "\r\n", "\r"], [",", ";", "\t", "|"]
    csv.writer(
        text, delimiter=random.choice(separators), lineterminator=random.choice(ends)
    ).writerows(rows)
    return text.getvalue().encode(
        random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    )


def as_workbook(rows):
    workbook, packed = openpyxl.Workbook(), io.BytesIO()
    workbook.active.append(["Read me"])
    sheet = workbook.create_sheet("Figures")
    for row in rows:
        sheet.append(row)
    workbook.save(packed)
    return packed.getvalue()


@pytest.mark.parametrize("seed", range(150))
def test_a_random_dataset_in_a_random_dialect_reads_back_exactly(read, seed):
    random = np.random.default_rng(seed)
    rows, expected = random_table(random)
    assert plain(read(as_text(rows, random) if seed % 5 else as_workbook(rows))) == expected


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("calendar", CALENDARS)
def test_other_calendars_read_back_in_a_random_dialect(read, calendar, seed):
    random = np.random.default_rng([seed, CALENDARS.index(calendar)])
    periods, first, options = calendar(random)
    rows, expected = random_table(random, lambda _: (periods, first))
    assert plain(read(as_text(rows, random), **options)) == expected


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_a_random_report_in_a_random_dialect_reads_back_exactly(read, kind):
    for seed in range(8):
        random = np.random.default_rng(seed)
        rows, options, expected = random_report(kind, random)
        content = as_text(rows, random) if seed % 4 else as_workbook(rows)
        assert plain(read(content, **options)) == expected, seed


@pytest.mark.parametrize("seed", range(30))
def test_damaged_bytes_give_a_refusal_or_sound_series(read, seed):
    random = np.random.default_rng(seed)
    rows = (random_table(random) if seed % 2 else random_report(random.choice(KINDS), random))[0]
    whole = as_text(rows, random) if seed % 5 else as_workbook(rows)
    for _ in range(15):
        data = bytearray(
            whole[: random.integers(1, len(whole))] if random.random() < 0.4 else whole
        )
        for at in random.integers(len(data), size=random.integers(0, 6)):
            data[at : at + random.integers(30)] = random.choice(
                [random.bytes(2), b'"', b"\n", b",", b"9"]
            )
        with contextlib.suppress(ReadError):
            assert all(np.isfinite(one.values[[0, -1]]).all() for one in read(bytes(data)).series)
