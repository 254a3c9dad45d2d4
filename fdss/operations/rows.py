"""A model's rows as lines of JSON that mean the same in SQLite and in PostgreSQL."""

import json
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

import numpy as np
from django.apps.registry import Apps
from django.conf import settings
from django.db.models import Model

from fdss.series.bulk import insert_rows
from fdss.series.fields import as_text

ROWS_AT_ONCE = 2_000


def our_apps() -> set[str]:
    return {
        name.removeprefix("fdss.") for name in settings.INSTALLED_APPS if name.startswith("fdss.")
    }


def our_models(apps: Apps) -> list[type[Model]]:
    """Sessions and failed sign-ins belong to other apps, and are not worth keeping."""
    models = apps.get_models(include_auto_created=True)
    return [model for model in models if model._meta.app_label in our_apps()]


def lines_of(model: type[Model]) -> Iterator[str]:
    """The names of the columns come first."""
    names = [field.attname for field in model._meta.concrete_fields]
    yield json.dumps([field.column for field in model._meta.concrete_fields])
    for row in model._base_manager.order_by("pk").values_list(*names).iterator(ROWS_AT_ONCE):
        yield json.dumps(row, default=_text)


def _text(value: date | np.ndarray[Any, Any]) -> str:
    return value.isoformat() if isinstance(value, date) else as_text(value)


def insert_lines(model: type[Model], lines: Iterable[bytes]) -> int:
    """As they are: saving models would put today's date in place of each row's own."""
    rows = map(json.loads, lines)
    by_name = {field.column: field for field in model._meta.concrete_fields}
    fields = [by_name[name] for name in next(rows)]
    values = (
        [field.to_python(cell) for field, cell in zip(fields, row, strict=True)] for row in rows
    )
    return insert_rows(model, [field.name for field in fields], values)
