from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("plans", "0002_analyses_move_out"),
    ]

    operations = [
        migrations.AddField(
            model_name="requirement",
            name="citation",
            field=models.JSONField(
                default=dict,
                editable=False,
                help_text="What it cites of the analysis that it was started from, if it was.",
            ),
        ),
    ]
