from django.db import migrations, models


class Migration(migrations.Migration):
    """Only the field's name changes. The column keeps its own."""

    dependencies = [("jobs", "0002_pieces"), ("review", "0003_value_added_again")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameField("chunk", "step", "routine"),
                migrations.AlterField(
                    "chunk", "routine", models.CharField(max_length=100, db_column="step")
                ),
            ]
        )
    ]
