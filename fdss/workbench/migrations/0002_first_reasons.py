from django.apps.registry import Apps
from django.db import migrations

REASONS = [
    "Promotion or price change",
    "Customer gained or lost",
    "Supply or capacity limit",
    "Launch or phase-out",
    "Market or economy",
    "Holiday or event",
    "Another method fits better",
    "Other",
]


def add_reasons(apps: Apps, _: object) -> None:
    reason = apps.get_model("workbench", "Reason")
    reason.objects.bulk_create(reason(name=name) for name in REASONS)


class Migration(migrations.Migration):
    dependencies = [("workbench", "0001_initial")]
    operations = [migrations.RunPython(add_reasons, migrations.RunPython.noop)]
