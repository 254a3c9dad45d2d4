"""Fixtures that go through the pages once a process, and give later tests a copy of the result."""

from copy import deepcopy
from functools import wraps
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import connection, transaction

from fdss.accounts.models import User
from fdss.operations.rows import insert_lines, lines_of, our_models
from fdss.series.models import Upload
from fdss.workbench.decomposition import hints
from fdss.workbench.models import Reason


def tables():
    """Without the people, whose ids are the same in each test."""
    return [model for model in our_models(apps) if model is not User]


def last_ids():
    """Ids are never given twice, so these tell whether another fixture has stored anything new."""
    stored = (model._meta for model in tables() if model is not Reason)
    queries = (f"(SELECT MAX({one.pk.column}) FROM {one.db_table})" for one in stored)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(queries)}")
        return cursor.fetchone()


class Stored:
    def __init__(self):
        self.tables = {model: list(lines_of(model)) for model in tables()}
        paths = (Path(settings.MEDIA_ROOT, one.file.name) for one in Upload.objects.all())
        self.files = {path: path.read_bytes() for path in paths if path.is_file()}

    def put_back(self):
        with transaction.atomic(), connection.cursor() as cursor:
            for model, lines in self.tables.items():
                cursor.execute(f"DELETE FROM {model._meta.db_table}")
                insert_lines(model, lines)
        for path, content in self.files.items():
            path.write_bytes(content)
        hints._volumes_in.cache_clear()  # It goes by a cycle's id, which is now used again.


def made_once(make):
    """For a fixture that only stores things, and depends on no patch or changed setting."""
    made = {}

    @wraps(make)
    def fixture(**others):
        if (before := last_ids()) in made:
            made[before][1].put_back()
        else:
            made[before] = make(**others), Stored()
        return deepcopy(made[before][0])

    return fixture
