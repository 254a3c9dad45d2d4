"""A backup is a zip of every table, the uploaded files, and the migrations that the tables had.

Restoring builds the tables as they were then, fills them and migrates on. So a backup opens in
any later release, and on either database.
"""

import json
import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from fdss.errors import InputError
from fdss.operations.rows import insert_lines, lines_of, our_apps, our_models

FORMAT = 1
MANIFEST = "manifest.json"


def write_backup(path: Path) -> int:
    """Returns the number of rows. The installation can go on working meanwhile."""
    loader = MigrationLoader(connection)
    applied = sorted(node for node in loader.applied_migrations if node[0] in our_apps())
    if not applied or not has_people():
        raise InputError("There is nothing to back up. Is this the right folder or database?")
    _check_known(applied, loader, "This installation")
    manifest = {"format": FORMAT, "fdss": version("fdss"), "migrations": applied}
    partial, rows = path.with_name(f".{path.name}.partial"), 0
    try:
        with (
            open(partial, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file,
            ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive,
            _snapshot(),
        ):
            archive.writestr(MANIFEST, json.dumps(manifest))
            for model in our_models(loader.project_state(applied).apps):
                rows += _write_table(archive, model)
            for upload in _uploads().glob("*"):
                archive.write(upload, f"uploads/{upload.name}")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return rows


def _write_table(archive: ZipFile, model: type[Model]) -> int:
    rows = -1  # The first line names the columns.
    with archive.open(_member(model._meta.db_table), "w", force_zip64=True) as table:
        for line in lines_of(model):
            table.write(f"{line}\n".encode())
            rows += 1
    return rows


def restore_backup(path: Path) -> int:
    """Returns the number of rows. A damaged backup leaves the installation empty."""
    if has_people():
        raise InputError("This installation has data already. Restore into an empty one.")
    try:
        with ZipFile(path) as archive:
            applied = _migrations_in(json.loads(archive.read(MANIFEST)))
            try:
                return _load(archive, applied)
            finally:
                call_command("migrate", verbosity=0)
    except (BadZipFile, zlib.error, EOFError, KeyError, ValueError, IntegrityError) as error:
        raise InputError(f"{path} is damaged, or is not a backup of FDSS: {error}") from error


def _migrations_in(manifest: dict[str, Any]) -> list[tuple[str, str]]:
    if manifest["format"] != FORMAT:
        raise InputError("This backup comes from a newer FDSS. Upgrade first.")
    applied = [(app, name) for app, name in manifest["migrations"]]
    _check_known(applied, MigrationLoader(connection), "This backup")
    return applied


def _load(archive: ZipFile, applied: list[tuple[str, str]]) -> int:
    if MigrationRecorder(connection).applied_migrations():
        call_command("migrate", verbosity=0)  # One plan cannot go both forward and back.
    executor = MigrationExecutor(connection)
    executor.migrate(list(dict(sorted(applied)).items()))  # To each app's last one then.
    models = our_models(executor.loader.project_state(applied).apps)
    with transaction.atomic(), connection.cursor() as cursor:
        for model in models:  # Migrations put in rows of their own, such as the first reasons.
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        rows = sum(insert_lines(one, archive.open(_member(one._meta.db_table))) for one in models)
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
        _uploads().mkdir(exist_ok=True)
        for member in map(PurePosixPath, archive.namelist()):
            if member.parent.name == "uploads":
                with (
                    archive.open(str(member)) as source,
                    (_uploads() / member.name).open("wb") as to,
                ):
                    shutil.copyfileobj(source, to)
    return rows


@contextmanager
def _snapshot() -> Iterator[None]:
    """One consistent view of the database that holds up no writer."""
    if connection.vendor == "sqlite":
        connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    with transaction.atomic():
        if connection.vendor == "postgresql":
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def _check_known(applied: list[tuple[str, str]], loader: MigrationLoader, what: str) -> None:
    if not set(applied) <= set(loader.graph.nodes):
        raise InputError(f"{what} comes from a newer FDSS. Upgrade first.")


def has_people() -> bool:
    with connection.cursor() as cursor:
        if "accounts_user" not in connection.introspection.table_names(cursor):
            return False
        cursor.execute("SELECT 1 FROM accounts_user LIMIT 1")
        return cursor.fetchone() is not None


def _member(table: str) -> str:
    return f"tables/{table}.jsonl"


def _uploads() -> Path:
    return Path(settings.MEDIA_ROOT) / "uploads"
