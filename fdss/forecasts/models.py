from typing import Any

import numpy as np
from django.db import models

from fdss.complexity.models import Score
from fdss.series.fields import FloatsField
from fdss.series.models import Cycle, History
from forecasting import lifecycle
from forecasting.arrays import Floats, overlaid


def without_effects(point: Floats, baseline: Floats, effects: list[Any]) -> Floats:
    """A system forecast less its events, holidays and drivers. A launch or an end stays in."""
    known = [amounts for _, kind, amounts in effects if kind != lifecycle.KIND]
    if not known:
        return point
    with_known = baseline + np.sum(known, axis=0)
    bare: Floats = baseline.copy()
    np.divide(point * baseline, with_known, out=bare, where=with_known != 0)
    return bare


class SystemForecast(models.Model):
    """What the system says for one series in one cycle. It is also the worklist's row."""

    history = models.OneToOneField(
        History, models.CASCADE, primary_key=True, related_name="forecast"
    )
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="forecasts", db_index=False)
    revision = models.PositiveIntegerField(default=0)  # The history's, when this was made.
    start = models.IntegerField()
    point = FloatsField()
    lo_80 = FloatsField()
    hi_80 = FloatsField()
    lo_95 = FloatsField()
    hi_95 = FloatsField()
    method = models.CharField(max_length=50)
    explanation = models.TextField()
    # Both empty without known effects. Together they are its own point, before any pull.
    baseline = FloatsField(default=tuple)
    effects = models.JSONField(default=list)  # Each is a name, a kind and its amounts.
    # Both empty unless the dataset is reconciled, and both from before any rounding.
    own = FloatsField(default=tuple)  # Before the pull: the point, and then the four limits.
    pull = FloatsField(default=tuple)  # What its totals added to that point.

    # What lists sort and filter by, in one table so that one index serves a page.
    label = models.CharField(max_length=10)
    points = models.IntegerField()
    total = models.FloatField()
    change = models.FloatField(null=True)
    priority = models.FloatField()

    # Warnings of a large change one and two periods ahead, in standard deviations.
    down_1 = models.FloatField(null=True)
    down_2 = models.FloatField(null=True)
    up_1 = models.FloatField(null=True)
    up_2 = models.FloatField(null=True)
    outlook = models.JSONField()  # For each warning, the rest of its `Signal`.
    last = models.FloatField()
    last_z = models.FloatField(null=True)
    # The units at stake in each warning, in its own direction.
    down_1_units = models.FloatField(null=True)
    down_2_units = models.FloatField(null=True)
    up_1_units = models.FloatField(null=True)
    up_2_units = models.FloatField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["cycle", "priority", "history"]),
            models.Index(fields=["cycle", "label", "priority", "history"]),
            models.Index(fields=["cycle", "points", "history"]),
            models.Index(fields=["cycle", "total", "history"]),
            *(
                models.Index(fields=["cycle", warning, "history", "last_z", f"{warning}_units"])
                for warning in ("down_1", "down_2", "up_1", "up_2")
            ),
        ]

    def __str__(self) -> str:
        return f"Forecast of {self.history}"

    @property
    def score(self) -> Score:
        return self.history.score

    @property
    def is_pulled(self) -> bool:
        return bool(len(self.pull) and self.pull.any())

    @property
    def own_point(self) -> Floats:
        """From the series' history alone."""
        return self.own[: len(self.point)] if self.is_pulled else self.point

    @property
    def without_effects(self) -> Floats:
        return without_effects(self.point, self.baseline, self.effects)

    @property
    def intervals(self) -> dict[int, tuple[Floats, Floats]]:
        return {80: (self.lo_80, self.hi_80), 95: (self.lo_95, self.hi_95)}

    @property
    def period_names(self) -> list[str]:
        name = self.cycle.dataset.timeline.name
        return [name(self.start + offset) for offset in range(len(self.point))]

    def overlaid(self, numbers: Floats) -> Floats:
        """A person's numbers, with the system's wherever they gave none."""
        return overlaid(self.point, numbers)


class WatchSetting(models.Model):
    """What counts as a large change in a dataset. The latest holds, in later cycles too."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    definition = models.CharField(max_length=10)
    net_of_season = models.BooleanField()
    rule = models.CharField(max_length=10)
    large = models.FloatField()
    returns_apart = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Large changes in {self.cycle}"


class Benchmark(models.Model):
    """Every method backtested on a cycle's history. A run makes a quick one, on a sample."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="benchmarks")
    horizon = models.PositiveIntegerField()
    origins = models.PositiveIntegerField()
    tallies = models.JSONField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Benchmark of {self.cycle}"


class LevelBenchmark(models.Model):
    """Bottom-up against reconciled forecasts, backtested on a cycle's history."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    horizon = models.PositiveIntegerField()
    origins = models.PositiveIntegerField()
    dimensions = models.JSONField()  # The dataset's hierarchy at the time.
    tallies = models.JSONField()
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Benchmark of the levels of {self.cycle}"
