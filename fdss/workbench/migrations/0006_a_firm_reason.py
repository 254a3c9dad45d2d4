from django.apps.registry import Apps
from django.db import migrations


def add_reason(apps: Apps, _: object) -> None:
    reasons = apps.get_model("workbench", "Reason").objects
    reasons.get_or_create(name="Signed order or contract", defaults={"is_firm_fact": True})


class Migration(migrations.Migration):
    dependencies = [("workbench", "0005_steps_and_firm_facts")]
    operations = [migrations.RunPython(add_reason, migrations.RunPython.noop)]
