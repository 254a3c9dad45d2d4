from django.apps.registry import Apps
from django.db import migrations
from django.db.models import OuterRef, Subquery


def take_as_current(apps: Apps, _: object) -> None:
    own = apps.get_model("series", "History").objects.filter(pk=OuterRef("pk")).values("revision")
    forecasts = apps.get_model("forecasts", "SystemForecast").objects
    forecasts.filter(history__revision__gt=0).update(revision=Subquery(own))


class Migration(migrations.Migration):
    dependencies = [("forecasts", "0002_revision")]
    operations = [migrations.RunPython(take_as_current, migrations.RunPython.noop)]
