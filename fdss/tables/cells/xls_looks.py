"""Error cells, formats of codes and indents in an xls file."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

import xlrd

from fdss.tables.cells.looks import Look, code_in


def xls_looks(data: bytes, names: list[str]) -> dict[str, list[Look]]:
    """By sheet, for those whose formats can be read."""
    looks = {}
    with (
        _if_readable(),
        xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        ) as book,
    ):
        for name in names:
            with _if_readable():
                looks[name] = _looks(book, book.sheet_by_name(name))
                book.unload_sheet(name)
    return looks


@contextmanager
def _if_readable() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception:  # The library raises all kinds, for files whose values could be read.
        return


def _looks(book: xlrd.Book, sheet: xlrd.sheet.Sheet) -> list[Look]:
    codes = {key: code_in(one.format_str or "") for key, one in book.format_map.items()}
    styles = [(codes.get(one.format_key, ""), one.alignment.indent_level) for one in book.xf_list]
    looks = []
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                error = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#VALUE!")
                looks.append(Look(row, column, error))
            elif any(style := styles[sheet.cell_xf_index(row, column)]):
                looks.append(Look(row, column, "", *style))
    return looks
