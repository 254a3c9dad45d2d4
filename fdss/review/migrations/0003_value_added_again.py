from django.apps.registry import Apps
from django.db import migrations


def queue_the_jobs(apps: Apps, _: object) -> None:
    """Value added is worked out again, with each period's own reason, once FDSS is running."""
    apps.get_model("guidance", "ValueAdded").objects.update(by_period=False)
    for dataset in apps.get_model("series", "Dataset").objects.order_by("pk"):
        cycles = list(dataset.cycles.order_by("-number")[:2])
        if publisher := len(cycles) == 2 and cycles[1].published_by_id:
            job = apps.get_model("jobs", "Job").objects.create(
                title=f"Value added in {dataset.name}",
                started_by_id=publisher,
                result_url=f"/datasets/{dataset.pk}/value-added/",
            )
            as_then = {"step": "cycle.look-back-again", "arguments": {"cycle_id": cycles[0].pk}}
            job.chunks.create(**as_then)


class Migration(migrations.Migration):
    dependencies = [
        ("review", "0002_series_records"),
        ("guidance", "0002_by_period"),
        ("workbench", "0004_stored_attributions"),
    ]
    operations = [migrations.RunPython(queue_the_jobs, migrations.RunPython.noop)]
