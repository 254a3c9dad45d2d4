"""The reader against a bare `pandas.read_csv`, and how fast it refuses. Needs a Unix.

Each measurement is a process of its own, so that its peak memory is its own too.
"""

import subprocess
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

MEASURE = """
import contextlib, resource, sys, time
from pathlib import Path
from pandas import read_csv
from fdss.tables.errors import ReadError
from fdss.tables.reader import read_file
start = time.process_time()
with contextlib.suppress(*{allowed}):
    {function}(Path(sys.argv[1]))
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def measure(function: str, path: Path, *, refused: bool = False) -> tuple[float, float]:
    """CPU seconds and peak megabytes."""
    code = MEASURE.format(function=function, allowed="[ReadError]" if refused else "[]")
    seconds, peak = subprocess.check_output([sys.executable, "-c", code, path]).split()
    return float(seconds), float(peak)


def compare(path: Path) -> tuple[float, float, float]:
    """Bare seconds, ours and our peak: the best of five, in turns, as a machine's load changes."""
    runs = [(measure("read_csv", path), measure("read_file", path)) for _ in range(5)]
    return min(bare for (bare, _), _ in runs), *min(ours for _, ours in runs)


def write_long(path: Path, rows: int) -> None:
    with path.open("w") as file:
        file.write("series,period,value\n")
        for row in range(rows):
            key, month = divmod(row, 100)
            value = row * 7919 % 10_000_019 / 100
            file.write(f"item {key},{2010 + month // 12}-{month % 12 + 1:02}-01,{value}\n")


def write_wide(path: Path, count: int) -> None:
    """The same values as in the long file."""
    with path.open("w") as file:
        months = (f"{2010 + month // 12}-{month % 12 + 1:02}-01" for month in range(100))
        file.write(f"series,{','.join(months)}\n")
        for start in range(0, count, 100):
            values = (str(at * 7919 % 10_000_019 / 100) for at in range(start, start + 100))
            file.write(f"item {start // 100},{','.join(values)}\n")


def past_the_limits(folder: Path) -> list[Path]:
    size, unpacked, gap = folder / "size.csv", folder / "unpacked.xlsx", folder / "gap.csv"
    with size.open("wb") as file:
        file.truncate(201_000_000)
    with (
        zipfile.ZipFile(unpacked, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as sheet,
    ):
        for _ in range(1_100):
            sheet.write(b" " * 1_000_000)
    gap.write_text("ds,y\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n2924-01-01 02:00,3\n")
    return [size, unpacked, gap]


def main() -> None:
    with TemporaryDirectory() as name:
        path = Path(name) / "history.csv"
        for layout, write in (("Long", write_long), ("Wide", write_wide)):
            times = []
            for count in (200_000, 2_000_000):
                write(path, count)
                bare, ours, peak = compare(path)
                times.append(ours)
                cost = f"{ours:.2f} s, {ours / bare:.1f} times read_csv, {peak:.0f} MB"
                print(f"{layout}, {count:,} values: {cost}")
            print(f"Ten times the values take {times[1] / times[0]:.1f} times as long")
        for path in past_the_limits(Path(name)):
            seconds, peak = measure("read_file", path, refused=True)
            print(f"{path.name}: refused in {seconds:.2f} s, {peak:.0f} MB")


if __name__ == "__main__":
    main()
