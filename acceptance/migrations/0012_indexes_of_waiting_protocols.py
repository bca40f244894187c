from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("acceptance", "0011_index_of_campaign_search")]

    operations = [
        migrations.RemoveIndex(
            model_name="campaign",
            name="acceptance__name_2f1fb6_idx",
        ),
        migrations.AddIndex(
            model_name="campaign",
            index=models.Index(
                fields=["name", "place", "instrument_type", "lot", "customer", "order", "id"],
                name="acceptance__name_a8c43c_idx",
            ),
        ),
        migrations.AddIndex(
            model_name="protocol",
            index=models.Index(
                fields=["id", "kind", "decision", "record_id"], name="acceptance__id_673a40_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="signature",
            index=models.Index(
                condition=models.Q(("meaning", "approved")), fields=["protocol"], name="approvals"
            ),
        ),
    ]
