from django.apps.registry import Apps
from django.db import migrations


def keep_settings(apps: Apps, _: object) -> None:
    """A stored dataset behaves as it did, and belongs to whoever added it."""
    for dataset in apps.get_model("series", "Dataset").objects.all():
        uploaders = (
            dataset.uploads.filter(is_stored=True).order_by("pk").values_list("by", flat=True)
        )
        starters = dataset.cycles.filter(number=1).values_list("run__started_by", flat=True)
        dataset.owner_id = (starters if dataset.sample else uploaders).first()
        dataset.carries_adjustments, dataset.immaterial_percent = False, 0
        dataset.save(update_fields=["owner", "carries_adjustments", "immaterial_percent"])


class Migration(migrations.Migration):
    dependencies = [("series", "0002_monthly_loop")]
    operations = [migrations.RunPython(keep_settings, migrations.RunPython.noop)]
