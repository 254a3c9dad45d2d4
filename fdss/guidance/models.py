from functools import cached_property

from django.db import models

from fdss.accounts.models import User
from fdss.guidance.policy import Policy
from fdss.series.models import Cycle


class PolicyVersion(models.Model):
    """The latest version is in force. Before there is one, the default policy is."""

    definition = models.JSONField()
    note = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Version {self.pk}"

    @cached_property
    def policy(self) -> Policy:
        return Policy.from_json(self.definition)


class ValueAdded(models.Model):
    """How a dataset's published forecasts have fared, by the actuals known in one cycle."""

    cycle = models.OneToOneField(Cycle, models.CASCADE, related_name="+")
    sums = models.JSONField()
    # 0.1.0 counted all of a series' periods for its last adjustment's person and reason.
    by_period = models.BooleanField(default=True)

    def __str__(self) -> str:
        return f"Value added up to {self.cycle}"
