from django.db import migrations, models

import core.models.files


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0003_saved_mappings_and_uploads"),
    ]

    operations = [
        migrations.CreateModel(
            name="SiteSettings",
            fields=[
                (
                    "id",
                    models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False),
                ),
                (
                    "organisation",
                    models.CharField(blank=True, max_length=120, verbose_name="organisation"),
                ),
                ("address", models.TextField(blank=True, verbose_name="address")),
                (
                    "logo",
                    core.models.files.StoredFileField(
                        blank=True, max_length=64, verbose_name="logo"
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(blank=True, max_length=64, verbose_name="time zone"),
                ),
                (
                    "public_address",
                    models.CharField(blank=True, max_length=120, verbose_name="public address"),
                ),
                ("public_check", models.BooleanField(default=True, verbose_name="public check")),
                ("prefixes", models.JSONField(blank=True, default=dict, verbose_name="numbering")),
            ],
            options={
                "verbose_name": "settings",
                "verbose_name_plural": "settings",
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("id", 1)), name="one_site")
                ],
            },
        ),
    ]
