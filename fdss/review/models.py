from django.db import models

from fdss.accounts.models import User
from fdss.series.fields import FloatsField
from fdss.series.models import Cycle, History


class Alert(models.Model):
    """An exception that was found by setting a cycle beside the ones before it."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="alerts", db_index=False)
    history = models.ForeignKey(History, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    severity = models.FloatField()
    finding = models.JSONField()

    class Meta:
        indexes = [models.Index(fields=["cycle", "kind", "severity", "history"])]

    def __str__(self) -> str:
        return f"{self.kind}: {self.history}"


class SeriesRecord(models.Model):
    """Sums over a series' published forecasts that have their actuals, as known in one cycle."""

    history = models.OneToOneField(History, models.CASCADE, primary_key=True, related_name="+")
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="records", db_index=False)
    periods = models.PositiveIntegerField()
    actual = models.FloatField()
    naive_error = models.FloatField()
    system_error = models.FloatField()
    final_error = models.FloatField()
    system_excess = models.FloatField()  # Forecast less actual, with its sign.
    final_excess = models.FloatField()

    class Meta:
        indexes = [models.Index(fields=["cycle", "final_error", "history"])]

    def __str__(self) -> str:
        return f"Record of {self.history}"

    @property
    def wapes(self) -> list[float | None]:
        return self._shares(self.naive_error, self.system_error, self.final_error)

    @property
    def biases(self) -> list[float | None]:
        return self._shares(self.system_excess, self.final_excess)

    def _shares(self, *sums: float) -> list[float | None]:
        return [one / self.actual if self.actual else None for one in sums]


class LevelSums(models.Model):
    """The sums behind value added at one level of the latest cycle, so that no page makes them."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    level = models.PositiveSmallIntegerField()
    ledgers = models.JSONField()  # The ids of those they came from. With others they are void.
    rows = FloatsField()  # For each total, its id and then its sums.

    def __str__(self) -> str:
        return f"Value added at level {self.level} of {self.cycle}"


class Case(models.Model):
    """What people have done about an exception. One that nobody has touched has no row."""

    class Status(models.TextChoices):
        OPEN = "open"
        RESOLVED = "resolved"
        DISMISSED = "dismissed"

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="cases")
    history = models.ForeignKey(History, models.CASCADE, related_name="cases")
    kind = models.CharField(max_length=20)
    status = models.CharField(max_length=20, choices=Status, default=Status.OPEN)
    assignee = models.ForeignKey(User, models.PROTECT, null=True, related_name="cases")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["history", "kind"], name="one_case")]

    def __str__(self) -> str:
        return f"{self.kind}: {self.history}"


class Remark(models.Model):
    case = models.ForeignKey(Case, models.CASCADE, related_name="remarks")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    deed = models.TextField(blank=True)
    comment = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.comment or self.deed


class Threshold(models.Model):
    """The latest holds, in later cycles too, while a large change is defined the same way."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    watch = models.JSONField()
    value = models.FloatField()

    def __str__(self) -> str:
        return f"{self.kind} from {self.value:.2f}"


class WarningBacktest(models.Model):
    """The curves and the comparison of methods, for each kind of large change."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    watch = models.JSONField()
    result = models.JSONField()
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Backtest of the warnings in {self.cycle}"
