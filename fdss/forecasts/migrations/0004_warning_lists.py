from django.apps.registry import Apps
from django.db import migrations, models
from django.db.models.fields.json import KT
from django.db.models.functions import Cast


def fill_from_outlooks(apps: Apps, _: object) -> None:
    def stored(path: str) -> Cast:
        return Cast(KT(f"outlook__{path}"), models.FloatField())

    last = models.F("last")
    apps.get_model("forecasts", "SystemForecast").objects.filter(down_1__isnull=False).update(
        last_z=stored("last_z"),
        down_1_units=last - stored("down_1__0"),
        down_2_units=last - stored("down_2__0"),
        up_1_units=stored("up_1__0") - last,
        up_2_units=stored("up_2__0") - last,
    )


class Migration(migrations.Migration):
    dependencies = [
        ("forecasts", "0003_stored_revisions"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="systemforecast",
            name="forecasts_s_cycle_i_3ecf9e_idx",
        ),
        migrations.RemoveIndex(
            model_name="systemforecast",
            name="forecasts_s_cycle_i_b8b5cf_idx",
        ),
        migrations.RemoveIndex(
            model_name="systemforecast",
            name="forecasts_s_cycle_i_b9f38d_idx",
        ),
        migrations.RemoveIndex(
            model_name="systemforecast",
            name="forecasts_s_cycle_i_641150_idx",
        ),
        migrations.AddField(
            model_name="systemforecast",
            name="down_1_units",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="systemforecast",
            name="down_2_units",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="systemforecast",
            name="last_z",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="systemforecast",
            name="up_1_units",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="systemforecast",
            name="up_2_units",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="watchsetting",
            name="returns_apart",
            field=models.BooleanField(default=False),
        ),
        migrations.RunPython(fill_from_outlooks, migrations.RunPython.noop),
        migrations.AddIndex(
            model_name="systemforecast",
            index=models.Index(
                fields=["cycle", "down_1", "history", "last_z", "down_1_units"],
                name="forecasts_s_cycle_i_9bb68b_idx",
            ),
        ),
        migrations.AddIndex(
            model_name="systemforecast",
            index=models.Index(
                fields=["cycle", "down_2", "history", "last_z", "down_2_units"],
                name="forecasts_s_cycle_i_9c67d0_idx",
            ),
        ),
        migrations.AddIndex(
            model_name="systemforecast",
            index=models.Index(
                fields=["cycle", "up_1", "history", "last_z", "up_1_units"],
                name="forecasts_s_cycle_i_5e6e74_idx",
            ),
        ),
        migrations.AddIndex(
            model_name="systemforecast",
            index=models.Index(
                fields=["cycle", "up_2", "history", "last_z", "up_2_units"],
                name="forecasts_s_cycle_i_a2faa7_idx",
            ),
        ),
    ]
