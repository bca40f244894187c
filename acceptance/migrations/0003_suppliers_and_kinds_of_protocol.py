import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("acceptance", "0002_lots_and_rules"),
        ("plans", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Supplier",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "key",
                    models.TextField(
                        help_text="The name without its case and spacing.", unique=True
                    ),
                ),
            ],
            options={
                "verbose_name": "supplier",
                "ordering": ["key"],
            },
        ),
        migrations.AlterModelOptions(
            name="lot",
            options={"ordering": ["-id"], "verbose_name": "lot"},
        ),
        migrations.AddField(
            model_name="lot",
            name="revision",
            field=models.PositiveIntegerField(default=0, help_text="Of the latest release."),
        ),
        migrations.AddField(
            model_name="lot",
            name="state",
            field=models.CharField(
                choices=[
                    ("open", "Open"),
                    ("released", "Released"),
                    ("conceded", "Used by concession"),
                    ("returned", "Returned"),
                    ("scrapped", "Scrapped"),
                ],
                default="open",
                max_length=20,
                verbose_name="state",
            ),
        ),
        migrations.AddField(
            model_name="lot",
            name="submission",
            field=models.PositiveIntegerField(
                default=1,
                help_text="From 1; each sorting or rework adds one.",
                verbose_name="submission",
            ),
        ),
        migrations.AddField(
            model_name="protocol",
            name="instrument_type",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="plans.instrumenttype",
            ),
        ),
        migrations.AddField(
            model_name="protocol",
            name="kind",
            field=models.CharField(default="campaign", max_length=40, verbose_name="kind"),
        ),
        migrations.AddField(
            model_name="protocol",
            name="record_id",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="protocol",
            name="revision",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="protocol",
            name="subject_id",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="protocol",
            name="title",
            field=models.TextField(blank=True, default=""),
        ),
        migrations.AddField(
            model_name="protocol",
            name="verdict",
            field=models.CharField(
                blank=True,
                choices=[
                    ("continue", "Continue"),
                    ("accept", "Accept"),
                    ("reject", "Reject"),
                    ("inconclusive", "Inconclusive"),
                ],
                default="",
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="signature",
            name="own_work",
            field=models.TextField(
                blank=True, default="", help_text="What the signer did of the work that is signed."
            ),
        ),
        migrations.AlterField(
            model_name="decision",
            name="pinned",
            field=models.JSONField(help_text="What the judging found."),
        ),
        migrations.AlterField(
            model_name="lot",
            name="created_at",
            field=models.DateTimeField(
                db_index=True, default=django.utils.timezone.now, verbose_name="registered"
            ),
        ),
        migrations.AlterField(
            model_name="lot",
            name="number",
            field=models.CharField(db_index=True, max_length=100, verbose_name="lot number"),
        ),
        migrations.AlterField(
            model_name="lot",
            name="size",
            field=models.PositiveIntegerField(
                help_text="The number of units in it.", verbose_name="lot size"
            ),
        ),
        migrations.AlterField(
            model_name="protocol",
            name="decision",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="protocol",
                to="acceptance.decision",
            ),
        ),
        migrations.AddIndex(
            model_name="protocol",
            index=models.Index(fields=["kind", "subject_id"], name="acceptance__kind_f66e38_idx"),
        ),
        migrations.AddConstraint(
            model_name="protocol",
            constraint=models.UniqueConstraint(
                fields=("kind", "record_id"), name="one_protocol_per_record"
            ),
        ),
        migrations.RemoveField(model_name="lot", name="supplier"),
        migrations.AddField(
            model_name="lot",
            name="supplier",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="lots",
                to="acceptance.supplier",
                verbose_name="supplier",
            ),
        ),
        migrations.AddIndex(
            model_name="lot",
            index=models.Index(fields=["state", "id"], name="acceptance__state_479a0b_idx"),
        ),
    ]
