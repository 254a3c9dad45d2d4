from django.apps.registry import Apps
from django.db import migrations


def keep_settings(apps: Apps, _: object) -> None:
    """A stored dataset's forecasts are not lifted to the mean, and borrow no season."""
    apps.get_model("series", "Dataset").objects.update(estimate="smoothed", borrows=False)


class Migration(migrations.Migration):
    dependencies = [("series", "0005_estimate_and_borrowing")]
    operations = [migrations.RunPython(keep_settings, migrations.RunPython.noop)]
