from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calibration", "0003_procedures_and_certificates"),
    ]

    operations = [
        migrations.AddField(
            model_name="certificate",
            name="prefix",
            field=models.CharField(
                blank=True,
                default="",
                help_text="Of its number, unless the kind's own.",
                max_length=20,
            ),
        ),
    ]
