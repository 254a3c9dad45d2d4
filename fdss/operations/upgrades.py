"""Before an embedded database is migrated, a copy is kept that the old release still opens."""

import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from fdss.errors import InputError
from fdss.operations.backups import has_people

FOLDER, COPIES_KEPT = "before-upgrade", 3


def copy_before_migrating() -> None:
    """Only where there is data, and something to migrate. Raises unless the copy is whole."""
    if connection.vendor != "sqlite" or not has_people():
        return
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    # A migration that fails at each start must not push out the copy from before it.
    folder, applied = Path(settings.DATA_DIR) / FOLDER, len(executor.loader.applied_migrations)
    path = folder / f"{timezone.now():%Y-%m-%d-%H%M%S}-schema-{applied}.sqlite3"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        _copy_to(path)
    except (OSError, sqlite3.Error) as error:
        raise InputError(
            f"The database was not upgraded, because no copy of it could be made in {folder}: "
            f"{getattr(error, 'strerror', None) or error}. Make room there, and try again."
        ) from error
    for same in set(folder.glob(f"*-schema-{applied}.sqlite3")) - {path}:
        same.unlink()
    for old in sorted(set(folder.glob("*-schema-*.sqlite3")) - {path})[: 1 - COPIES_KEPT]:
        old.unlink()
    print(f"Upgrading the database. A copy from before is in {path}.", file=sys.stderr, flush=True)


def _copy_to(path: Path) -> None:
    partial = path.with_name("partial")
    try:
        os.close(os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600))
        with closing(sqlite3.connect(partial)) as copy:
            connection.connection.backup(copy)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
