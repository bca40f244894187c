from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("acceptance", "0002_lots_and_rules"),
        ("analyses", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="analysis",
            name="campaigns",
            field=models.ManyToManyField(
                blank=True,
                help_text="Whose journals gave the data.",
                related_name="analyses",
                to="acceptance.campaign",
            ),
        ),
        migrations.AddField(
            model_name="analysis",
            name="notes",
            field=models.JSONField(
                default=list,
                editable=False,
                help_text="What was left out of the file or the journals, or taken for granted.",
            ),
        ),
    ]
