from functools import cached_property

import numpy as np
from django.db import models

from fdss.accounts.models import User
from fdss.series.fields import FloatsField
from fdss.series.models import Cycle, History, Series
from forecasting.arrays import Floats, overlaid
from forecasting.hierarchy.levels import Hierarchy, Level


class Ledger(models.Model):
    """How a cycle was summed. While there is none, its totals are missing or out of date."""

    cycle = models.OneToOneField(Cycle, models.CASCADE, related_name="+")
    dimensions = models.JSONField()  # The dataset's hierarchy at the time.
    levels = models.JSONField()  # Those that have totals, the top first. Each is a list of names.
    is_reconciled = models.BooleanField()
    first = models.IntegerField()  # The period in which every total's actuals start.
    last_plan_start = models.IntegerField(null=True)  # Null in a first cycle.
    priced = models.PositiveIntegerField()  # Series with a price. The rest add no money.
    matrix = models.JSONField()  # By class, such as "AX": [series, their share of the value].

    def __str__(self) -> str:
        return f"Ledger of {self.cycle}"

    @property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(tuple(map(tuple, self.dimensions)))

    def level(self, number: int) -> Level:
        return tuple(self.levels[number])


class Total(models.Model):
    """The series that share a value in each column of a level. Each run makes these anew."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="totals", db_index=False)
    level = models.PositiveSmallIntegerField()  # A position in its ledger's levels.
    attributes = models.JSONField()  # Pairs of a column and its value.
    name = models.TextField()
    query = models.TextField()  # It selects the series in an address, and lasts from run to run.
    size = models.PositiveIntegerField()
    volume = models.FloatField()  # What lists of totals are ordered by.
    members = FloatsField()  # The ids of their histories, the largest series first.

    # As one series. Empty where it could not be forecast, which its explanation then says.
    history = FloatsField()  # Up to the origin: corrected, with gaps filled, and like for like.
    own = FloatsField()  # The forecast made from that: the point, and then the four limits.
    bottom_up = FloatsField()  # The sum of its series' own baselines, before any pull.
    method = models.CharField(max_length=40, default="")  # The one that made `own`.
    explanation = models.TextField()
    label = models.CharField(max_length=10)
    points = models.IntegerField()
    reason = models.TextField()
    warnings = models.JSONField()  # The same fields as a system forecast has for them.

    class Meta:
        indexes = [models.Index(fields=["cycle", "level", "-volume", "id"])]

    def __str__(self) -> str:
        return self.name

    @cached_property
    def history_ids(self) -> list[int]:
        ids: list[int] = self.members.astype(np.int64).tolist()
        return ids


class Sums(models.Model):
    """What a total's series add up to, in units or, where there are prices, in money."""

    total = models.ForeignKey(Total, models.CASCADE, related_name="sums")
    in_money = models.BooleanField()
    actuals = FloatsField()  # As uploaded, up to the origin. NaN where no series has a value.
    unreported = FloatsField(default=tuple)  # What series with a gap usually add; empty if none.
    system = FloatsField()
    final = FloatsField()
    last_plan = FloatsField()  # The cycle before's final forecasts, over that cycle's periods.

    def __str__(self) -> str:
        return f"Sums of {self.total}"


class Entry(models.Model):
    """What one series has put into its totals, so that a change to it moves them by the difference.

    Its arrays cover the cycle's periods. Until the cycle is summed it has only `numbers`.
    """

    history = models.OneToOneField(History, models.CASCADE, primary_key=True, related_name="entry")
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="entries", db_index=False)
    totals = models.JSONField(default=list)  # Their ids.
    price = models.FloatField(null=True)
    system = FloatsField(default=tuple)
    numbers = FloatsField(default=tuple)  # People's, and NaN where the system's stand; or empty.
    last_plan = FloatsField(default=tuple)  # NaN where the cycle before did not reach.
    movement = models.FloatField(default=0)  # The final forecast less that, where it did.
    movement_in_money = models.FloatField(default=0)
    abc = models.CharField(max_length=1, blank=True)
    xyz = models.CharField(max_length=1, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["cycle", "movement"]),
            models.Index(fields=["cycle", "movement_in_money"]),
        ]

    def __str__(self) -> str:
        return f"Entry of {self.history}"

    @property
    def final(self) -> Floats:
        return overlaid(self.system, self.numbers) if len(self.numbers) else self.system


class Price(models.Model):
    """A unit price from a file. The latest holds, in later cycles too, and over an attribute's."""

    series = models.ForeignKey(Series, models.CASCADE, related_name="prices")
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    amount = models.FloatField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Price of {self.series}"


class Review(models.Model):
    """Someone has taken the steps for a total. The latest holds, in later cycles too."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    query = models.TextField()
    forces = models.CharField(max_length=20)
    signs_seen = models.JSONField()  # In a later cycle, a new sign calls for the steps again.
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Steps for a total of {self.cycle}"
