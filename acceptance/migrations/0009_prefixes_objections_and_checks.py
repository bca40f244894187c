import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import core.models.files
import core.models.records


class Migration(migrations.Migration):
    dependencies = [
        ("acceptance", "0008_particulars_meters_and_actions"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="decision",
            name="prefix",
            field=models.CharField(
                blank=True,
                default="",
                help_text="Of its number, unless the kind's own.",
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="protocol",
            name="check_code",
            field=models.CharField(
                blank=True,
                db_index=True,
                default="",
                help_text="For the public check.",
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="protocol",
            name="cover_digest",
            field=core.models.files.StoredFileField(
                blank=True, default="", help_text="Its first page, as JSON.", max_length=64
            ),
        ),
        migrations.CreateModel(
            name="CheckTally",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "visitor",
                    models.CharField(
                        help_text="A keyed digest of the network address.", max_length=64
                    ),
                ),
                ("minute", models.BigIntegerField(help_text="Since 1970.")),
                ("checks", models.PositiveIntegerField(default=0)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("minute", "visitor"), name="one_tally_per_visitor"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Objection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "comment",
                    models.CharField(
                        help_text="As typed.", max_length=2000, verbose_name="comment"
                    ),
                ),
                (
                    "made_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, help_text="When it was sent."
                    ),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        help_text="Its author.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "protocol",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="objections",
                        to="acceptance.protocol",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ObjectionAnswer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "comment",
                    models.CharField(
                        help_text="As typed.", max_length=2000, verbose_name="comment"
                    ),
                ),
                (
                    "made_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, help_text="When it was sent."
                    ),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        help_text="Its author.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "objection",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="answer",
                        to="acceptance.objection",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="objection",
            constraint=core.models.records.Refuse(
                name="acceptance_objection_no_update", statement="UPDATE"
            ),
        ),
        migrations.AddConstraint(
            model_name="objection",
            constraint=core.models.records.Refuse(
                name="acceptance_objection_no_delete", statement="DELETE"
            ),
        ),
        migrations.AddConstraint(
            model_name="objectionanswer",
            constraint=core.models.records.Refuse(
                name="acceptance_objectionanswer_no_update", statement="UPDATE"
            ),
        ),
        migrations.AddConstraint(
            model_name="objectionanswer",
            constraint=core.models.records.Refuse(
                name="acceptance_objectionanswer_no_delete", statement="DELETE"
            ),
        ),
    ]
