from django.db import migrations


class Migration(migrations.Migration):
    """The table stays as it is, for the `analyses` app to take over."""

    dependencies = [("plans", "0001_initial")]

    operations = [
        migrations.SeparateDatabaseAndState(state_operations=[migrations.DeleteModel("Analysis")])
    ]
