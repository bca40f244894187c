from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0004_site_settings"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="notices_read",
            field=models.PositiveBigIntegerField(default=0, help_text="The newest one's id."),
        ),
    ]
