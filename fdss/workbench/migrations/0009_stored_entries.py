from django.apps.registry import Apps
from django.db import migrations
from django.db.models import F


def enter_standing_numbers(apps: Apps, _: object) -> None:
    """A stored cycle is summed when its totals are first asked for, and needs these then."""
    entry, states = apps.get_model("totals", "Entry"), apps.get_model("workbench", "TaskState")
    standing = states.objects.filter(standing__start=F("cycle__origin") + 1)
    rows = standing.values_list("pk", "cycle", "standing__numbers")
    entry.objects.bulk_create(
        (entry(history_id=pk, cycle_id=cycle, numbers=numbers) for pk, cycle, numbers in rows),
        batch_size=2_000,
    )


class Migration(migrations.Migration):
    dependencies = [("workbench", "0008_total_changes"), ("totals", "0001_initial")]
    operations = [migrations.RunPython(enter_standing_numbers, migrations.RunPython.noop)]
