"""How often strangers have used the public check, for all of the site's processes to see."""

from django.db import models


class CheckTally(models.Model):
    """Only the current minute's rows are kept."""

    visitor = models.CharField(max_length=64, help_text="A keyed digest of the network address.")
    minute = models.BigIntegerField(help_text="Since 1970.")
    checks = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["minute", "visitor"], name="one_tally_per_visitor")
        ]

    def __str__(self) -> str:
        return f"{self.visitor}: {self.checks}"
