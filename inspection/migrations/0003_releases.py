import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import core.models.records


class Migration(migrations.Migration):
    dependencies = [
        ("acceptance", "0003_suppliers_and_kinds_of_protocol"),
        ("inspection", "0002_control_charts"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Release",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(verbose_name="revision")),
                ("issued_at", models.DateTimeField(db_index=True, verbose_name="issued")),
                ("is_withdrawal", models.BooleanField(default=False)),
                ("reason", models.TextField(blank=True, verbose_name="reason")),
                (
                    "particulars",
                    models.JSONField(help_text="The lot and its dispositions, as they stood."),
                ),
                (
                    "weighed",
                    models.JSONField(
                        default=dict, help_text="Each doubt that the manager knew of, by its key."
                    ),
                ),
                (
                    "own_work",
                    models.TextField(
                        blank=True, help_text="What the manager did of the lot's tests."
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "lot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="releases",
                        to="acceptance.lot",
                    ),
                ),
            ],
            options={
                "ordering": ["lot_id", "revision"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Basis",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "counts",
                    models.BooleanField(help_text="False if a later test replaced it.", null=True),
                ),
                (
                    "number",
                    models.CharField(help_text="That of the decision's protocol.", max_length=40),
                ),
                (
                    "seal",
                    models.CharField(
                        help_text="The decision's, as the audit trail has it.", max_length=32
                    ),
                ),
                (
                    "began",
                    models.DateField(
                        help_text="The first day of the results behind it.", null=True
                    ),
                ),
                ("ended", models.DateField(null=True)),
                (
                    "campaign_decision",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="acceptance.decision",
                    ),
                ),
                (
                    "inspection_decision",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="inspection.inspectiondecision",
                    ),
                ),
                (
                    "release",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="bases",
                        to="inspection.release",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Disposition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("return", "Return to the supplier"),
                            ("sort", "Sort and resubmit"),
                            ("rework", "Rework and resubmit"),
                            ("scrap", "Scrap"),
                            ("concession", "Use by concession"),
                        ],
                        max_length=20,
                        verbose_name="disposition",
                    ),
                ),
                ("reason", models.TextField(blank=True, verbose_name="reason")),
                (
                    "removed",
                    models.PositiveIntegerField(
                        default=0,
                        help_text="Taken out of the lot by sorting or rework.",
                        verbose_name="units removed",
                    ),
                ),
                ("submission", models.PositiveIntegerField(help_text="The one that it ended.")),
                (
                    "answers",
                    models.JSONField(
                        default=list, help_text="The keys of the tests that had failed."
                    ),
                ),
                (
                    "decided_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="decided"),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "lot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="dispositions",
                        to="acceptance.lot",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
                "constraints": [
                    core.models.records.Refuse(
                        name="inspection_disposition_no_update", statement="UPDATE"
                    ),
                    core.models.records.Refuse(
                        name="inspection_disposition_no_delete", statement="DELETE"
                    ),
                    models.UniqueConstraint(
                        fields=("lot", "submission"), name="submission_ends_once"
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="release",
            constraint=core.models.records.Refuse(
                name="inspection_release_no_update", statement="UPDATE"
            ),
        ),
        migrations.AddConstraint(
            model_name="release",
            constraint=core.models.records.Refuse(
                name="inspection_release_no_delete", statement="DELETE"
            ),
        ),
        migrations.AddConstraint(
            model_name="release",
            constraint=models.UniqueConstraint(
                fields=("lot", "revision"), name="release_revision_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="basis",
            constraint=core.models.records.Refuse(
                name="inspection_basis_no_update", statement="UPDATE"
            ),
        ),
        migrations.AddConstraint(
            model_name="basis",
            constraint=core.models.records.Refuse(
                name="inspection_basis_no_delete", statement="DELETE"
            ),
        ),
        migrations.AddConstraint(
            model_name="basis",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("campaign_decision", None), ("inspection_decision", None), _connector="XOR"
                ),
                name="basis_names_one_decision",
            ),
        ),
    ]
