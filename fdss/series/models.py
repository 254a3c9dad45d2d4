from dataclasses import replace
from functools import cached_property
from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils.dates import MONTHS

from fdss.accounts.models import User
from fdss.errors import InputError
from fdss.jobs.models import Job
from fdss.series.fields import FloatsField
from fdss.tables.timeline import Timeline
from forecasting.arrays import Floats, window
from forecasting.frequency import Frequency
from forecasting.hierarchy.levels import Hierarchy


class Adding(models.TextChoices):
    """Whether a dataset's series add up, and what is made of their totals."""

    RECONCILED = "reconciled", "Yes, and reconcile them with their totals"
    BOTTOM_UP = "bottom-up", "Yes, but only sum them (bottom-up)"
    APART = "apart", "No, their units differ or they overlap"


class Undeleted(models.Manager["Dataset"]):
    def get_queryset(self) -> models.QuerySet["Dataset"]:
        return super().get_queryset().filter(deleted_at=None)


class Dataset(models.Model):
    name = models.CharField(max_length=200)
    members = models.ManyToManyField(User, related_name="datasets", blank=True)
    calendar = models.JSONField()  # The timeline: what the period numbers mean.
    horizon = models.PositiveIntegerField()  # For the next cycle.
    season_length = models.PositiveIntegerField(null=True)  # Null: the frequency's own.
    read_options = models.JSONField(default=dict)  # As typed for the last upload.
    precedent = models.JSONField(null=True)  # How its files were read. 0.1.0 stored none.
    owner = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # Who added it.
    carries_adjustments = models.BooleanField(default=True)
    adapts = models.BooleanField(default=False)  # Its built-in rule set is the adaptive one.
    estimate = models.CharField(max_length=10, default="mean")
    borrows = models.BooleanField(default=True)  # Young series take their season from others.
    adding = models.CharField(max_length=20, choices=Adding, default=Adding.BOTTOM_UP)
    dimensions = models.JSONField(default=list)  # Nests of attributes' names, which are crossed.
    price_attribute = models.TextField(blank=True)
    currency = models.CharField(max_length=10, blank=True)
    holidays = models.CharField(max_length=20, blank=True)  # A country or region, such as AU-VIC.
    holidays_by = models.TextField(blank=True)  # An attribute whose values have their own.
    holidays_of = models.JSONField(default=dict)  # By its value.
    whole_units = models.BooleanField(default=False)
    # A change under this percentage of the dataset's total needs no manager.
    immaterial_percent = models.FloatField(default=0.1)
    filters = models.JSONField(default=list)  # Attributes that make groups, with their values.
    sample = models.CharField(max_length=50, blank=True)
    nominal_dates = models.BooleanField(default=False)
    credit = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    deleted_at = models.DateTimeField(null=True)  # From then on, a job is removing its rows.

    objects = Undeleted()
    with_deleted = models.Manager["Dataset"]()

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("dataset", args=[self.pk])

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline.from_json(self.calendar)

    @property
    def frequency(self) -> Frequency:
        return self.timeline.frequency

    @property
    def fiscal_year_start(self) -> int:
        return self.timeline.year_start

    @fiscal_year_start.setter
    def fiscal_year_start(self, month: int) -> None:
        if month not in (possible := self.timeline.year_starts):
            names = " or ".join(str(MONTHS[one]) for one in possible)
            raise InputError(f"With these periods, the year can only start in {names}.")
        self.timeline = replace(self.timeline, year_start=month)
        self.calendar = self.timeline.to_json()

    @property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(tuple(map(tuple, self.dimensions)))

    @property
    def adds_up(self) -> bool:
        return self.adding != Adding.APART

    @property
    def reconciles(self) -> bool:
        return self.adding == Adding.RECONCILED

    @cached_property
    def latest_cycle(self) -> "Cycle":
        return self.cycles.latest("number")


class Series(models.Model):
    """Created in the order of the file, so ids keep that order."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="series")
    key = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["dataset", "key"], name="one_series_a_key")]

    def __str__(self) -> str:
        return self.key


class Attribute(models.Model):
    """Text such as a product or region. Rows, not JSON: users' names never become query paths."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="attributes", db_index=False)
    series = models.ForeignKey(Series, models.CASCADE, related_name="attributes")
    name = models.TextField()
    value = models.TextField()
    # The editions in which it holds, so that a published cycle keeps the attributes that it had.
    since = models.PositiveIntegerField(default=0)
    until = models.PositiveIntegerField(null=True)  # The first in which it no longer does.

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["dataset", "name"])]

    def __str__(self) -> str:
        return f"{self.name}: {self.value}"


class Cycle(models.Model):
    """One forecast origin of a dataset: open, then published and frozen."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="cycles")
    number = models.PositiveIntegerField()
    origin = models.IntegerField()  # The last period with an actual.
    horizon = models.PositiveIntegerField()
    edition = models.PositiveIntegerField(default=0)  # Each later file that is stored makes one.
    drivers = models.JSONField(default=list)  # The names of the columns that are known ahead.
    # Kept here so that no page has to count a large cycle's rows.
    size = models.PositiveIntegerField()
    forecast_count = models.PositiveIntegerField(default=0)
    complex_count = models.PositiveIntegerField(default=0)
    run = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    opened_at = models.DateTimeField(auto_now_add=True)
    published_at = models.DateTimeField(null=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    thinned_at = models.DateTimeField(null=True)  # Since then it lacks its working detail.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["dataset", "number"], name="cycle_numbers")]

    def __str__(self) -> str:
        return f"{self.dataset}, cycle {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("workbench:worklist", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.published_at is None

    @property
    def has_totals(self) -> bool:
        return self.size > 1 and self.dataset.adds_up

    @cached_property
    def is_solo(self) -> bool:
        """One series, and one member, who can decide. Pages then speak of no manager."""
        if self.size > 1:
            return False
        members = list(self.dataset.members.filter(is_active=True)[:2])
        return len(members) == 1 and members[0].can_manage

    @property
    def origin_name(self) -> str:
        return self.dataset.timeline.name(self.origin)


class History(models.Model):
    """A series' values as they were known in one cycle, exactly as uploaded."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="histories")
    series = models.ForeignKey(Series, models.CASCADE, related_name="histories")
    start = models.IntegerField()
    values = FloatsField()
    # Counts changes to what the forecast depends on, so that a slow run cannot undo a later one.
    revision = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["cycle", "series"], name="one_history")]

    def __str__(self) -> str:
        return f"{self.series} in {self.cycle}"

    def get_absolute_url(self) -> str:
        return reverse("workbench:series", args=[self.cycle_id, self.series_id])

    @property
    def end(self) -> int:
        return self.start + len(self.values) - 1

    def over(self, start: int, count: int) -> Floats:
        return window(self.start, self.values, start, count)


class Drivers(models.Model):
    """A history's drivers as uploaded, each from its start to the end of the plan."""

    history = models.OneToOneField(History, models.CASCADE, primary_key=True, related_name="+")
    names = models.JSONField()
    values = FloatsField()  # One driver after the other.

    def __str__(self) -> str:
        return f"Drivers of {self.history}"

    @property
    def by_name(self) -> dict[str, Floats]:
        return split_drivers(self.names, self.values)


def split_drivers(names: list[str], values: Floats) -> dict[str, Floats]:
    return dict(zip(names, values.reshape(len(names), -1), strict=True)) if names else {}


class Planned(models.Model):
    """A person's word on a driver's coming values. The latest holds, in later cycles too."""

    class Way(models.TextChoices):
        PAGE = "page", "on this page"
        FILE = "file", "in a file"
        API = "api", "through the API"
        ACTUALS = "actuals", "with new actuals"

    series = models.ForeignKey(Series, models.CASCADE, related_name="planned")
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    driver = models.TextField()
    periods = models.JSONField()
    values = FloatsField()  # One for each of them. NaN goes back to what was uploaded.
    way = models.CharField(max_length=10, choices=Way)
    note = models.TextField(blank=True)
    upload = models.ForeignKey("Upload", models.CASCADE, null=True, related_name="+")  # Of actuals.
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"{self.driver} of {self.series}"


class Correction(models.Model):
    """A change to one period of history. The latest for a period holds, in later cycles too."""

    class Kind(models.TextChoices):
        MISSING = "missing", "Marked as missing"
        ONE_OFF = "one-off", "Marked as a one-off"
        OWN_VALUE = "own", "Replaced"
        RESTORED = "restored", "Restored"

    series = models.ForeignKey(Series, models.CASCADE, related_name="corrections")
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    period = models.IntegerField()
    kind = models.CharField(max_length=20, choices=Kind)
    value = models.FloatField(null=True)
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"{self.series} {self.series.dataset.timeline.name(self.period)}"


def upload_path(upload: "Upload", _: str) -> str:
    """The person's name for the file is never used as a path."""
    return f"uploads/{uuid4().hex}"


class Upload(models.Model):
    file = models.FileField(upload_to=upload_path)
    name = models.CharField(max_length=255)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    dataset = models.ForeignKey(Dataset, models.CASCADE, null=True, related_name="uploads")
    is_stored = models.BooleanField(default=False)  # Until then, `dataset` is the one it adds to.
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")  # Once confirmed.
    # For a later file, once it is stored: what taking it back has to know.
    cycle = models.ForeignKey(Cycle, models.SET_NULL, null=True, related_name="uploads")
    amends = models.BooleanField(default=False)  # It was added to that cycle, and did not open it.
    reading_before = models.JSONField(null=True)
    drivers_before = models.JSONField(default=list)  # Of the cycle that it amends.

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        adds_to_one = self.dataset_id and not self.is_stored
        return reverse("review:actuals" if adds_to_one else "series:preview", args=[self.pk])


class Replaced(models.Model):
    """A history as it was before an upload amended its open cycle. A new one has no values."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="replaced")
    history = models.ForeignKey(History, models.CASCADE, related_name="+")
    start = models.IntegerField()
    values = FloatsField()
    driver_names = models.JSONField(default=list)
    drivers = FloatsField(default=tuple)

    def __str__(self) -> str:
        return f"{self.history} before {self.upload}"


class FormerKey(models.Model):
    """What a series was called before it was renamed, and what files may still call it."""

    series = models.ForeignKey(Series, models.CASCADE, related_name="former_keys")
    key = models.TextField()

    def __str__(self) -> str:
        return self.key
