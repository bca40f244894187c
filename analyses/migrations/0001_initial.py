import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import analyses.catalogue


class Migration(migrations.Migration):
    """Takes over the table that `plans` made, with its rows."""

    initial = False

    dependencies = [
        ("plans", "0002_analyses_move_out"),
        ("core", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.CreateModel(
                    name="Analysis",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        (
                            "method",
                            models.CharField(
                                choices=analyses.catalogue.method_choices,
                                help_text="Which analysis to run.",
                                max_length=40,
                                verbose_name="method",
                            ),
                        ),
                        (
                            "name",
                            models.CharField(
                                blank=True,
                                help_text="What it is about, to find it by.",
                                max_length=120,
                                verbose_name="name",
                            ),
                        ),
                        ("inputs", models.JSONField(verbose_name="inputs")),
                        (
                            "result",
                            models.JSONField(editable=False, null=True, verbose_name="result"),
                        ),
                        (
                            "created_at",
                            models.DateTimeField(
                                default=django.utils.timezone.now,
                                help_text="When it was run.",
                                verbose_name="run",
                            ),
                        ),
                        (
                            "created_by",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to=settings.AUTH_USER_MODEL,
                                verbose_name="run by",
                            ),
                        ),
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
                    ],
                    options={
                        "verbose_name": "analysis",
                        "verbose_name_plural": "analyses",
                        "db_table": "plans_analysis",
                        "ordering": ["-id"],
                    },
                ),
            ]
        )
    ]
