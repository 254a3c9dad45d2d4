"""Keeps what this release stores, for later ones to open: `python -m tests.fdss.releases.keep`."""

import json
import os
import sqlite3
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_LZMA, ZipFile

import django
from django.core.management import call_command


def do_some_of_everything():
    """Through the pages, so that every table gets rows as people would make them."""
    from fdss.accounts.tokens import issue_token
    from fdss.complexity.models import RuleSetVersion
    from fdss.guidance.policy import DEFAULT_POLICY
    from fdss.workbench.task import task_of
    from tests.fdss.conftest import Person, month
    from tests.processes import SHOP_SALES

    admin, forecaster = Person("admin", "admin"), Person("forecaster", "forecaster")
    cycle = forecaster.add_dataset(SHOP_SALES.read_bytes())
    kettle = cycle.histories.get(series__key="Kettle")
    url, report = kettle.get_absolute_url(), f"/cycles/{cycle.pk}/exceptions/fall-1/"
    call = {"direction": "up", "confidence": 70, "size": 10}
    forecaster.send(f"{url}state/", causal_forces="growth")
    forecaster.send(f"{url}correct/", period="2021-02", kind="own", value=1044, reason="A typo")
    forecaster.send(f"{url}two-stage/", **call)
    forecaster.send(
        f"{url}decompose/", volume_key="Toaster", volume_forces="growth", rate_forces="decay"
    )
    forecaster.adjust(task_of(kettle), 2400, 2300, note="A new chain of shops")
    admin.send(f"/cycles/{cycle.pk}/approvals/{kettle.adjustments.get().pk}/", decision="approve")
    forecaster.send("/practice/start/")
    forecaster.send("/practice/", number=1, **call)
    admin.send(f"{report}backtest/", definition="relative", large=1.28, rule="median")
    admin.send(f"{report}threshold/", count=2)
    admin.send(f"{report}{kettle.series_id}/", action="resolved", comment="Expected")
    stances = DEFAULT_POLICY.to_json().items()
    policy = {f"{label}-{name}": value for label, one in stances for name, value in one.items()}
    admin.send("/policy/", **policy | {"simple-bounds": 95, "why": "More room"})
    rules = RuleSetVersion.objects.get()
    admin.send("/rules/activate/", version=rules.pk)
    admin.send(f"/rules/{rules.pk}/studies/", kind="preview", source=cycle.dataset_id)
    admin.add_actuals(cycle, month("2025-01", Kettle=2500, Toaster=790, Parasol=40, Spare_lid=0))
    export = admin.get(f"/cycles/{cycle.pk}/export/long.csv")
    return {
        "token": issue_token(admin.user, "Kept"),
        "published": b"".join(export.streaming_content).decode("utf-8-sig"),
    }


def main():
    with TemporaryDirectory() as name:
        folder = Path(name)
        os.environ |= {"FDSS_DATA_DIR": name, "DJANGO_SETTINGS_MODULE": "fdss.settings"}
        os.environ |= {"DATABASE_URL": "", "REDIS_URL": "", "ALLOWED_HOSTS": "testserver"}
        django.setup()
        from django.contrib.sessions.models import Session
        from django.test.utils import setup_test_environment

        from fdss.operations.backups import write_backup

        setup_test_environment()
        call_command("migrate", verbosity=0)
        known = do_some_of_everything()
        Session.objects.all().delete()
        write_backup(folder / "backup.zip")
        sqlite3.connect(folder / "fdss.sqlite3").execute("VACUUM INTO ?", [str(folder / "kept")])
        with ZipFile(Path(__file__).with_name(f"{version('fdss')}.zip"), "x", ZIP_LZMA) as kept:
            kept.write(folder / "kept", "fdss.sqlite3")
            kept.write(folder / "backup.zip", "backup.zip")
            kept.writestr("known.json", json.dumps(known))


if __name__ == "__main__":
    main()
