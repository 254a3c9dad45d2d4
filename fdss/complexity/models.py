from dataclasses import replace
from functools import cached_property

from django.db import models
from django.urls import reverse

from fdss.accounts.models import User
from fdss.jobs.models import Job
from fdss.series.fields import FloatsField
from fdss.series.models import Cycle, Dataset, History, Series
from forecasting.features.features import Features
from scoring import rules
from scoring.exchange import from_json
from scoring.label import Label
from scoring.rules import RuleSet


class RuleSetVersion(models.Model):
    """Never edited: a change is a new version. One with no author is built in."""

    name = models.CharField(max_length=100)
    note = models.TextField(blank=True)
    definition = models.JSONField()
    based_on = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # Null: built in.
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.name} (version {self.pk})" if self.by_id else self.name

    def get_absolute_url(self) -> str:
        return reverse("complexity:rule-set", args=[self.pk])

    @cached_property
    def rule_set(self) -> RuleSet:
        return from_json(self.definition)


class Activation(models.Model):
    """The latest one for a dataset holds there; elsewhere, the latest for the installation."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, null=True, related_name="+")
    # Null gives a dataset back to the installation's rule set.
    version = models.ForeignKey(RuleSetVersion, models.PROTECT, null=True, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        rules = self.version or (
            "The installation's rule set" if self.dataset else "The built-in rules"
        )
        return f"{rules} for {self.dataset or 'the whole installation'}"


class Statement(models.Model):
    """One thing a person said of a series. The latest on a subject holds, in later cycles too."""

    series = models.ForeignKey(Series, models.CASCADE, related_name="statements")
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    name = models.CharField(max_length=50)
    value = models.CharField(max_length=50, blank=True)  # Empty takes an earlier statement back.
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"{self.name} = {self.value}" if self.value else f"{self.name} left to the system"


class Score(models.Model):
    history = models.OneToOneField(History, models.CASCADE, primary_key=True, related_name="score")
    version = models.ForeignKey(RuleSetVersion, models.PROTECT, related_name="+")
    detected = models.JSONField()
    points = models.IntegerField()
    label = models.CharField(max_length=10)
    reason = models.TextField()
    # With a cut by share these depend on the other series. Null: the rules alone give them.
    cutoff = models.IntegerField(null=True)
    remark = models.CharField(max_length=50, blank=True)

    def __str__(self) -> str:
        return f"{self.label} ({self.points})"

    @cached_property
    def features(self) -> Features:
        return Features.from_json(self.detected)

    @cached_property
    def worked_out(self) -> rules.Score:
        score = self.version.rule_set.score(self.features)
        if self.cutoff is None:
            return score
        return replace(score, cutoff=self.cutoff, label=Label(self.label), remark=self.remark)


class Labelling(models.Model):
    """What a run learned about a cycle's labels from its series together."""

    cycle = models.OneToOneField(Cycle, models.CASCADE, related_name="+")
    version = models.ForeignKey(RuleSetVersion, models.PROTECT, related_name="+")
    scale = models.JSONField(null=True)  # Null where the rules need none, or the series are few.
    verdict = models.TextField(blank=True)  # On whether the label separates the errors here.
    separates = models.BooleanField()

    def __str__(self) -> str:
        return f"Labelling of {self.cycle}"


class Study(models.Model):
    """A rule set tried on a dataset or a competition, beside the one in force."""

    class Kind(models.TextChoices):
        PREVIEW = "preview", "Preview"
        VALIDATE = "validate", "Validation"
        SUGGEST = "suggest", "Suggested weights"

    kind = models.CharField(max_length=20, choices=Kind)
    version = models.ForeignKey(RuleSetVersion, models.PROTECT, related_name="studies")
    baseline = models.ForeignKey(RuleSetVersion, models.PROTECT, related_name="+")
    cycle = models.ForeignKey(Cycle, models.CASCADE, null=True, related_name="+")
    competition = models.CharField(max_length=50, blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    result = models.JSONField(null=True)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} on {self.source}"

    def get_absolute_url(self) -> str:
        return reverse("complexity:study", args=[self.pk])

    @property
    def source(self) -> str:
        return self.cycle.dataset.name if self.cycle else self.competition


class LentSeason(models.Model):
    """The season that a group of a cycle's series share, and lend to young ones."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    length = models.FloatField()
    name = models.TextField()  # With the value, a `forecasting.borrowing.groups.Group`.
    value = models.TextField()
    lenders = models.PositiveIntegerField()
    profile = FloatsField()
    doubt = models.FloatField()

    def __str__(self) -> str:
        return f"Season of {self.value or 'all series'} in {self.cycle}"
