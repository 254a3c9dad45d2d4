"""A file of what people know, with a row for each series."""

from fdss.complexity.statements import SUBJECTS, Stated, normalised
from fdss.errors import InputError
from fdss.series.models import Cycle
from fdss.series.precedents import precedent_of
from fdss.tables.lists.lines import read_lines
from fdss.tables.reading import quoted


def statements_in(cycle: Cycle, data: bytes) -> dict[int, Stated]:
    """By series. An empty cell changes nothing. One bad line refuses the file, naming the line."""
    ids = dict(cycle.dataset.series.values_list("key", "pk"))
    stated: dict[int, Stated] = {}
    for lines in read_lines(data, ["series"], precedent_of(cycle.dataset)):
        names = [one for one in dict.fromkeys(lines.headings) if one not in ("", "series")]
        if not names or (unknown := set(names) - set(SUBJECTS)):
            wrong = f"{quoted(min(unknown))} is not one. " if names else ""
            raise InputError(f"Beside “series”, columns name features. {wrong}See the list here.")
        for row, key, *cells in zip(lines.rows, *map(lines.texts, ["series", *names]), strict=True):
            try:
                if key not in ids or ids[key] in stated:
                    raise InputError(f"{quoted(key)} is repeated, or is no series of this dataset.")
                given = {name: cell for name, cell in zip(names, cells, strict=True) if cell}
                stated[ids[key]] = normalised(given, cycle.dataset.timeline)
            except InputError as error:
                place = lines.place(row)
                raise InputError(f"R{place[1:]}: {error} Nothing was stored.") from None
    return stated
