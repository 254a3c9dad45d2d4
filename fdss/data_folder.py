"""The folder that holds uploads and, when embedded, the database and the secret key."""

import logging
import os
import secrets
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

DATABASE = "fdss.sqlite3"
FOLDERS = ("uploads", "exports", "backups")
OF_OTHERS = 0o077

logger = logging.getLogger(__name__)


def data_folder() -> Path:
    """A folder that exists may hold other things too, so only what is ours in it is closed."""
    folder = Path(os.environ.get("FDSS_DATA_DIR") or user_data_path("fdss", appauthor=False))
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for name in FOLDERS:
        with suppress(OSError):  # Whatever needs to write there will say so.
            (folder / name).mkdir(mode=0o700)
    for path in (
        *map(folder.joinpath, FOLDERS),
        folder / "secret-key",
        *folder.glob(f"{DATABASE}*"),
    ):
        _close_to_others(path)
    return folder.resolve()


def private_database(folder: Path) -> Path:
    """SQLite would make the file readable by all. Its -wal and -shm take this file's mode."""
    with suppress(FileExistsError):
        (folder / DATABASE).touch(mode=0o600, exist_ok=False)
    return folder / DATABASE


def stored_secret_key(folder: Path) -> str:
    """The installation's key, made on first use and readable by its owner alone."""
    path = folder / "secret-key"
    with suppress(FileExistsError):
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
        with os.fdopen(descriptor, "w") as file:
            file.write(secrets.token_urlsafe(50))
    return path.read_text().strip()


def _close_to_others(path: Path) -> None:
    try:
        mode = path.stat().st_mode
        if os.name == "posix" and mode & OF_OTHERS:
            path.chmod(mode & ~OF_OTHERS)
            for inner in path.iterdir() if path.is_dir() else ():
                if not inner.is_symlink():
                    _close_to_others(inner)
    except FileNotFoundError:
        pass
    except OSError as error:
        logger.warning("Other users may be able to read %s: %s.", path, error.strerror)
