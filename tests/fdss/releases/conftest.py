import json
from pathlib import Path
from zipfile import ZipFile

RELEASES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.zip"))}


def install(site, release, kept_as, scratch):
    """Put a release's data into an installation. Returns what was known of it then."""
    with ZipFile(RELEASES[release]) as kept:
        backup = kept.extract("backup.zip", scratch)
        if kept_as == "backup":
            site.run("fdss", "restore", backup)
        else:
            kept.extract("fdss.sqlite3", site.folder)
            with ZipFile(backup) as files:
                files.extractall(site.folder, [n for n in files.namelist() if "uploads/" in n])
        return json.loads(kept.read("known.json"))
