import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0005_notices_read"),
    ]

    operations = [
        migrations.CreateModel(
            name="ChainCheck",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "requested_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="started"),
                ),
                (
                    "kept_head",
                    models.CharField(
                        blank=True,
                        help_text="A hash kept elsewhere, which the chain must hold.",
                        max_length=64,
                    ),
                ),
                (
                    "head_number",
                    models.BigIntegerField(help_text="The newest event that it covers.", null=True),
                ),
                (
                    "head_hash",
                    models.CharField(blank=True, help_text="That event's hash.", max_length=64),
                ),
                (
                    "problem_count",
                    models.PositiveIntegerField(help_text="Null until it is ready.", null=True),
                ),
                ("problems", models.JSONField(default=list)),
                (
                    "job",
                    models.OneToOneField(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.job",
                    ),
                ),
                (
                    "requested_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
    ]
