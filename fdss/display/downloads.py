"""Rows as a file to download."""

import io
from collections.abc import Iterable
from tempfile import TemporaryFile
from typing import BinaryIO

from django.http import FileResponse, Http404
from django.utils.text import slugify

from fdss.tables.writing.workbook_writer import write_xlsx
from fdss.tables.writing.writer import Row, defused, write_csv

KINDS = ("csv", "xlsx")


def download(rows: Iterable[Row], *, name: str, kind: str) -> FileResponse:
    """Written to disk first: memory stays flat, and a failure is an error, not half a file."""
    if kind not in KINDS:
        raise Http404
    file = TemporaryFile()  # noqa: SIM115 - the response closes it.
    write_rows(file, rows, kind)
    file.seek(0)
    return attachment(file, name=name, kind=kind)


def write_rows(file: BinaryIO, rows: Iterable[Row], kind: str) -> None:
    if kind == "xlsx":
        write_xlsx(file, rows)
    else:
        # Without the byte-order mark, Excel takes UTF-8 for a Windows code page.
        text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
        write_csv(text, defused(rows))
        text.detach()


def attachment(file: BinaryIO, *, name: str, kind: str) -> FileResponse:
    return FileResponse(file, as_attachment=True, filename=f"{slugify(name, True)}.{kind}")
