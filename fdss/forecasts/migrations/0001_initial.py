import django.db.models.deletion
from django.db import migrations, models

import fdss.series.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("series", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Benchmark",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("horizon", models.PositiveIntegerField()),
                ("origins", models.PositiveIntegerField()),
                ("tallies", models.JSONField()),
                ("at", models.DateTimeField(auto_now_add=True)),
                (
                    "cycle",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="benchmarks",
                        to="series.cycle",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="WatchSetting",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("definition", models.CharField(max_length=10)),
                ("net_of_season", models.BooleanField()),
                ("rule", models.CharField(max_length=10)),
                ("large", models.FloatField()),
                (
                    "cycle",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="series.cycle",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SystemForecast",
            fields=[
                (
                    "history",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="forecast",
                        serialize=False,
                        to="series.history",
                    ),
                ),
                ("start", models.IntegerField()),
                ("point", fdss.series.fields.FloatsField()),
                ("lo_80", fdss.series.fields.FloatsField()),
                ("hi_80", fdss.series.fields.FloatsField()),
                ("lo_95", fdss.series.fields.FloatsField()),
                ("hi_95", fdss.series.fields.FloatsField()),
                ("method", models.CharField(max_length=50)),
                ("explanation", models.TextField()),
                ("label", models.CharField(max_length=10)),
                ("points", models.IntegerField()),
                ("total", models.FloatField()),
                ("change", models.FloatField(null=True)),
                ("priority", models.FloatField()),
                ("down_1", models.FloatField(null=True)),
                ("down_2", models.FloatField(null=True)),
                ("up_1", models.FloatField(null=True)),
                ("up_2", models.FloatField(null=True)),
                ("outlook", models.JSONField()),
                ("last", models.FloatField()),
                (
                    "cycle",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="forecasts",
                        to="series.cycle",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["cycle", "priority", "history"],
                        name="forecasts_s_cycle_i_124100_idx",
                    ),
                    models.Index(
                        fields=["cycle", "label", "priority", "history"],
                        name="forecasts_s_cycle_i_2d6f00_idx",
                    ),
                    models.Index(
                        fields=["cycle", "points", "history"], name="forecasts_s_cycle_i_40c791_idx"
                    ),
                    models.Index(
                        fields=["cycle", "total", "history"], name="forecasts_s_cycle_i_853bd0_idx"
                    ),
                    models.Index(
                        fields=["cycle", "down_1", "history"], name="forecasts_s_cycle_i_3ecf9e_idx"
                    ),
                    models.Index(
                        fields=["cycle", "down_2", "history"], name="forecasts_s_cycle_i_b8b5cf_idx"
                    ),
                    models.Index(
                        fields=["cycle", "up_1", "history"], name="forecasts_s_cycle_i_b9f38d_idx"
                    ),
                    models.Index(
                        fields=["cycle", "up_2", "history"], name="forecasts_s_cycle_i_641150_idx"
                    ),
                ],
            },
        ),
    ]
