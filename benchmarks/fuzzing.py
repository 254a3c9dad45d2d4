"""Damage sound files at random, and report those that the reader neither reads nor refuses well.

    python -m benchmarks.fuzzing --seconds 600 --keep FOLDER [FILE ...]

Further files to start from are optional. A case depends on its number and those files alone, so
`--first N --seconds 0` repeats it. Each is read in a process of its own, with limits. Needs Linux.
"""

import csv
import io
import os
import re
import resource
import signal
import struct
import time
import traceback
from argparse import ArgumentParser
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import numpy as np

from fdss.errors import InputError
from fdss.tables.lists.lines import read_lines
from fdss.tables.options import ReadOptions
from fdss.tables.reader import read_file
from tests.fdss.tables import handmade
from tests.fdss.tables.random_reports import KINDS, random_report

MOST_SECONDS, MOST_BYTES = 10, 2 * 10**9
READ, REFUSED = 0, 2  # Exit statuses.
Rows = list[list[str]]
TEXTS = [
    *("", " ", "Total", "Grand Total", "Jan", "Q4", "W53", "P13", "FY24", "Actual", "Units", "%"),
    *("0", "-1", "13", "2024", "9999", "0000", "1e308", "-1e999", "nan", "²", "٣", "1,2.3", "(1)"),
    *("0001-01-01", "9999-12-31", "2023-02-29", "2021-W53", "2024-01-01 24:00", "99/99", "Jan-00"),
    *("2024-01-01T00:00+23:59", "#N/A", '"', "\n", "İ", "9" * 30, "9" * 5_000, "a " * 20_000),
]
NUMBERS = [b"0", b"-1", b"", b"16384", b"65535", b"1048576", b"4294967295", b"1e308", b"9" * 30]
OPTIONS = [
    *[{}] * 8,
    {"duplicates": "sum"},
    {"join_sheets": True},
    {"count_rows": True},
    {"subtotals": "keep"},
]


def changed_rows(rows: Rows, random: Random) -> Rows:
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    if is_turned := random.random() < 0.4:  # So that each change meets columns too.
        rows = list(map(list, zip(*rows, strict=True)))
    at = min(int(random.expovariate(0.4)), len(rows) - 1)
    at = random.choice([at, random.randrange(len(rows))])
    row, text = rows[at], random.choice([random.choice(TEXTS), random.choice(random.choice(rows))])
    column = random.choice([0, random.randrange(len(row))])
    match random.randrange(8):
        case 0 | 1:
            row[column] = text
        case 2:
            row[column] += random.choice(["", " "]) + text
        case 3:
            row[column:] = [text[:50]] * (len(row) - column)
        case 4:
            rows = rows[:at] + rows[at + random.choice([1, 2, len(rows)]) :] or [row]
        case 5:
            block = rows[at : at + random.randint(1, 6)]
            times = min(random.choice([1, 2, 3_000]), 100_000 // len(rows[0]) // len(block))
            rows[at:at] = [[cell[:50] for cell in one] for one in block] * times
        case 6:
            rows.insert(random.randrange(len(rows)), rows.pop(at))
        case 7:
            found = re.compile(r"\d+")
            row[:] = [found.sub(random.choice(TEXTS[12:17]), cell, count=1) for cell in row]
    return list(map(list, zip(*rows, strict=True))) if is_turned else rows


def changed_bytes(data: bytes, random: Random) -> bytes:
    at = random.choice([found.start() for found in re.finditer(rb"[^\0]", data[:200_000])] or [0])
    new = random.choice([random.randbytes(1), b"\xff\xff", bytes(4), struct.pack("<i", 2**31 - 1)])
    return data[:at] if random.random() < 0.05 else data[:at] + new + data[at + len(new) :]


def changed_xml(xml: bytes, random: Random) -> bytes:
    pattern, change = random.choice(
        [
            (rb'\d+(?=["<])', lambda _: random.choice(NUMBERS)),
            (rb'(?<=repeated=")\d+', lambda _: random.choice(NUMBERS)),
            (
                rb'(?<=r=")[A-Z]+\d+',
                lambda _: random.choice([b"XFD", b"j"]) + random.choice(NUMBERS),
            ),
            (
                rb' [\w:-]+="[^"]*"',
                lambda old: random.choice([b"", old * 2, old.replace(b'"', b"'")]),
            ),
            (rb"<[^<>]+>", lambda old: random.choice([b"", old * 5_000, b"<!--", b"&x;" + old])),
            (rb"<(c|row|sheet|table:table-\w+) .*?</\1>", lambda old: old * 2_000),
        ]
    )
    if not (places := list(re.finditer(pattern, xml[:50_000]))):
        return changed_bytes(xml, random)
    place = random.choice(places)
    return xml[: place.start()] + change(place[0]) + xml[place.end() :]


def changed_file(data: bytes, random: Random) -> bytes:
    if not data.startswith(b"PK") or random.random() < 0.1:
        return changed_bytes(data, random)
    parts = handmade.unzipped(data)
    for _ in range(random.randint(1, 3)):
        [name] = random.choices(list(parts), [len(part) ** 0.5 + 1 for part in parts.values()])
        parts[name] = changed_xml(parts[name], random)
    return handmade.zipped(parts)


def case(number: int, seeds: list[Path]) -> tuple[str, bytes, ReadOptions]:
    random = Random(number)
    options = ReadOptions(**random.choice(OPTIONS))
    seed = random.choice(seeds) if seeds and random.random() < 0.5 else None
    if seed and seed.suffix not in (".csv", ".tsv"):
        return seed.suffix[1:], changed_file(seed.read_bytes(), random), options
    if seed:
        lines = seed.read_text(errors="replace").splitlines()[:300]
        rows = list(csv.reader(lines, delimiter=max(",;\t", key="".join(lines).count)))
    else:
        rows = random_report(random.choice(KINDS), np.random.default_rng(number))[0]
    kind = random.choices(["csv", "xlsx", "ods", "xls", "xlsb"], [14, 2, 2, 1, 1])[0]
    if kind != "csv":
        table = [[int(c) if str(c).isdecimal() else str(c) for c in row[:26]] for row in rows[:20]]
        return kind, changed_file(getattr(handmade, kind)(table=table), random), options
    rows = [list(map(str, row)) for row in rows]
    for _ in range(random.randint(1, 4)):
        rows = changed_rows(rows, random)
    csv.writer(text := io.StringIO(), delimiter=random.choice(",,;\t")).writerows(rows)
    data = text.getvalue().encode(random.choice([*["utf-8"] * 8, "utf-16", "cp1251"]), "replace")
    return kind, changed_bytes(data, random) if random.random() < 0.1 else data, options


def attempt(path: Path, options: ReadOptions) -> int:
    """In the forked process."""
    resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9, 3 * 10**9))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (2 * MOST_SECONDS, 2 * MOST_SECONDS))
    signal.signal(signal.SIGPROF, signal.default_int_handler)  # The traceback shows what is slow.
    signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
    try:
        if path.suffix == ".csv":
            with suppress(InputError):
                for lines in read_lines(path.read_bytes(), []):
                    lines.numbers([len(lines.headings) - 1])
        read_file(path, options)
    except InputError:
        return REFUSED
    except BaseException:
        traceback.print_exc(limit=-4)
        return 1
    return READ


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=Path)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--keep", type=Path, help="a folder for the files that are findings")
    given, tally, slowest, largest = parser.parse_args(), Counter[str](), 0.0, 0
    end = time.monotonic() + given.seconds
    with TemporaryDirectory() as folder:
        for rows in (random_report(kind, np.random.default_rng(0))[0] for kind in KINDS):
            with (path := Path(folder) / "sound.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
            with suppress(InputError):
                read_file(path)  # Or each fork would load and compile what this one has.
        for number in count(given.first):
            kind, data, options = case(number, sorted(given.seeds))
            (path := Path(folder) / f"case.{kind}").write_bytes(data)
            if not (child := os.fork()):
                os._exit(attempt(path, options))
            _, status, usage = os.wait4(child, 0)
            status = os.waitstatus_to_exitcode(status)
            seconds, peak = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024
            slowest, largest = max(slowest, seconds), max(largest, peak)
            is_sound = status in (READ, REFUSED) and seconds < MOST_SECONDS and peak < MOST_BYTES
            tally.update([kind, ("refused" if status else "read") if is_sound else "findings"])
            if not is_sound:
                print(
                    f"Case {number}: status {status}, {seconds:.1f} s, {peak >> 20} MB", flush=True
                )
                if given.keep:
                    (given.keep / f"{number}.{kind}").write_bytes(data)
            if time.monotonic() > end:
                break
    print(f"Cases {given.first} to {number}: {dict(tally)}")
    print(f"At most {slowest:.1f} s and {largest >> 20} MB")


if __name__ == "__main__":
    main()
