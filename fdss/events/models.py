from django.db import models

from fdss.accounts.models import User
from fdss.jobs.models import Job
from fdss.series.models import Cycle, Dataset, Series
from forecasting.lifecycle import Lifecycle


class Event(models.Model):
    """Never edited: a change ends this row and adds another, so a published cycle keeps its own."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="events")
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=80)  # Events of a kind learn their size from each other.
    # Days from 1970, both included. Where a dataset has no dates, the numbers of periods.
    first_day = models.IntegerField()
    last_day = models.IntegerField()

    # It touches the series that have all of these attributes and, if any are named, only those.
    attributes = models.JSONField(default=list)  # Pairs of a column and its value.
    names_series = models.BooleanField(default=False)
    series = models.ManyToManyField(Series, related_name="events")
    keys = models.JSONField(default=list)  # Theirs at the time, in case a file is taken back.

    # What a person expects of it, 0.3 for +30%. It reaches a forecast only as an adjustment.
    stated = models.FloatField(null=True)

    since = models.PositiveIntegerField()  # The number of the first cycle in which it holds.
    until = models.PositiveIntegerField(null=True)  # Of the first in which it no longer does.
    replaces = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["first_day", "id"]

    def __str__(self) -> str:
        return self.name


class EventFile(models.Model):
    """A file of events, from its preview until it is added to the calendar."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    rows = models.JSONField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class CalendarChange(models.Model):
    """Events added, changed or removed at one time, and what came of that."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="calendar_changes")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    said = models.JSONField(default=list)  # Sentences, to which its job adds.
    refused = models.JSONField(default=list)  # Each is a sentence and the address that helps.

    def __str__(self) -> str:
        return " ".join(self.said)


class Lesson(models.Model):
    """What a cycle's run learned of the effects from all its series together."""

    cycle = models.OneToOneField(Cycle, models.CASCADE, related_name="+")
    stored = models.JSONField()
    # The dataset's choice of holidays at the time, so that a published cycle keeps it.
    calendars = models.JSONField()

    def __str__(self) -> str:
        return f"Effects in {self.cycle}"


class ProductPlan(models.Model):
    """How a product comes or goes. The latest for a series holds, in later cycles too."""

    series = models.ForeignKey(Series, models.CASCADE, related_name="plans")
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    likes = models.JSONField(default=list)  # The ids of the series whose history it takes.
    scale = models.FloatField(default=1)  # Of their mean.
    succeeds = models.BooleanField(default=False)  # It replaces them.
    launch = models.IntegerField(null=True)
    ramp = models.PositiveIntegerField(default=1)
    last_period = models.IntegerField(null=True)
    note = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Plan for {self.series}"

    @property
    def lifecycle(self) -> Lifecycle:
        return Lifecycle(self.launch, self.ramp, self.last_period, self.succeeds)
