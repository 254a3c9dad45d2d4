import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import fdss.series.fields


class Migration(migrations.Migration):
    dependencies = [
        ("series", "0008_holidays"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Drivers",
            fields=[
                (
                    "history",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="series.history",
                    ),
                ),
                ("names", models.JSONField()),
                ("values", fdss.series.fields.FloatsField()),
            ],
        ),
        migrations.AddField(
            model_name="cycle",
            name="drivers",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="replaced",
            name="driver_names",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="replaced",
            name="drivers",
            field=fdss.series.fields.FloatsField(default=tuple),
        ),
        migrations.AddField(
            model_name="upload",
            name="drivers_before",
            field=models.JSONField(default=list),
        ),
        migrations.CreateModel(
            name="Planned",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("driver", models.TextField()),
                ("periods", models.JSONField()),
                ("values", fdss.series.fields.FloatsField()),
                (
                    "way",
                    models.CharField(
                        choices=[
                            ("page", "on this page"),
                            ("file", "in a file"),
                            ("api", "through the API"),
                            ("actuals", "with new actuals"),
                        ],
                        max_length=10,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                ("at", models.DateTimeField(auto_now_add=True)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "cycle",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="series.cycle",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="planned",
                        to="series.series",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="series.upload",
                    ),
                ),
            ],
        ),
    ]
