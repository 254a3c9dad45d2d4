import math

import pytest

from fdss.tables.options import ReadOptions
from fdss.tables.reader import read_file


@pytest.fixture
def read(tmp_path):
    """Read a text, in which `|` stands for a line end, or bytes as they are."""

    def read(content, **options):
        path = tmp_path / "table"
        path.write_bytes(
            content.replace("|", "\n").encode() if isinstance(content, str) else content
        )
        return read_file(path, ReadOptions(**options))

    return read


def plain(reading):
    """Each key's first period and values, with None for a missing one."""
    return {
        one.key: (
            reading.timeline.iso(one.start),
            [None if math.isnan(value) else value for value in one.values],
        )
        for one in reading.series
    }


def said(reading):
    return " ".join(note.text for note in reading.notes)
