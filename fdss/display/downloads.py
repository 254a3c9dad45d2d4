"""Rows as a file to download."""

import io
from collections.abc import Iterable
from tempfile import TemporaryFile

from django.http import FileResponse, Http404
from django.utils.text import slugify

from fdss.tables.writer import Row, defused, write_csv, write_xlsx


def download(rows: Iterable[Row], *, name: str, kind: str) -> FileResponse:
    """Written to disk first: memory stays flat, and a failure is an error, not half a file."""
    if kind not in ("csv", "xlsx"):
        raise Http404
    file = TemporaryFile()  # noqa: SIM115 - the response closes it.
    if kind == "xlsx":
        write_xlsx(file, rows)
    else:
        # Without the byte-order mark, Excel takes UTF-8 for a Windows code page.
        text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
        write_csv(text, defused(rows))
        text.detach()
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{slugify(name, True)}.{kind}")
