from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inspection", "0004_revised_decisions_index"),
    ]

    operations = [
        migrations.AddField(
            model_name="inspectiondecision",
            name="prefix",
            field=models.CharField(
                blank=True,
                default="",
                help_text="Of its number, unless the kind's own.",
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="release",
            name="prefix",
            field=models.CharField(
                blank=True,
                default="",
                help_text="Of its number, unless the kind's own.",
                max_length=20,
            ),
        ),
    ]
