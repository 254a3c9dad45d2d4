"""Writing very many rows, in a tenth of the time that models take."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, cast

from django.db import connections
from django.db.models import Field, Model

ROWS_AT_ONCE = 2_000
Row = dict[str, Any]
Rows = Iterable[Sequence[Any]]


def insert_rows(model: type[Model], names: Sequence[str], rows: Rows) -> int:
    """No defaults are filled in. Returns how many there were."""
    fields, blanks = _fields(model, names), ", ".join(["%s"] * len(names))
    columns = ", ".join(_quoted(field.column) for field in fields)
    table = _quoted(model._meta.db_table)
    return _execute(f"INSERT INTO {table} ({columns}) VALUES ({blanks})", fields, rows)


def update_rows(model: type[Model], names: Sequence[str], rows: Rows) -> None:
    """Each row has the named fields' values, and then its id."""
    fields, table = [*_fields(model, names), model._meta.pk], _quoted(model._meta.db_table)
    *settings, which = (f"{_quoted(field.column)} = %s" for field in fields)
    _execute(f"UPDATE {table} SET {', '.join(settings)} WHERE {which}", fields, rows)


def shrink_rows(model: type[Model], ids: Sequence[int], change: Callable[[Row], Row]) -> None:
    """In a transaction. They are written anew, as SQLite reuses no space that an update frees."""
    names = [field.name for field in model._meta.concrete_fields]
    stored = model._base_manager.filter(pk__in=ids).order_by("pk")
    rows = [row | change(row) for row in stored.values(*names)]
    key, table = model._meta.pk, _quoted(model._meta.db_table)
    _execute(f"DELETE FROM {table} WHERE {_quoted(key.column)} = %s", [key], zip(ids))
    insert_rows(model, names, ([row[name] for name in names] for row in rows))


def _fields(model: type[Model], names: Sequence[str]) -> list["Field[Any, Any]"]:
    return [cast("Field[Any, Any]", model._meta.get_field(name)) for name in names]


def _quoted(name: str | None) -> str:
    return connections["default"].ops.quote_name(str(name))


def _execute(statement: str, fields: Sequence["Field[Any, Any]"], rows: Rows) -> int:
    connection, left, count = connections["default"], iter(rows), 0

    def stored(row: Sequence[Any]) -> list[Any]:
        pairs = zip(fields, row, strict=True)
        return [field.get_db_prep_save(value, connection) for field, value in pairs]

    with connection.cursor() as cursor:
        while batch := list(map(stored, islice(left, ROWS_AT_ONCE))):
            cursor.executemany(statement, batch)
            count += len(batch)
    return count
