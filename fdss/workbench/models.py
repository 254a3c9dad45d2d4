import numpy as np
from django.db import models
from django.urls import reverse

from fdss.accounts.models import User
from fdss.events.models import Event
from fdss.guidance.models import PolicyVersion
from fdss.jobs.models import Job
from fdss.series.fields import FloatsField
from fdss.series.models import Cycle, History, Series
from forecasting.arrays import Floats, window
from forecasting.features.features import Features


class Reason(models.Model):
    """Why people adjust. One that has been used is retired, never deleted."""

    name = models.CharField(max_length=80, unique=True)
    is_active = models.BooleanField(default=True)
    is_firm_fact = models.BooleanField(default=False)  # A change for it is never too small.

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Import(models.Model):
    """A file of adjustments: previewed, then applied, and perhaps undone, as one."""

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="imports")
    name = models.CharField(max_length=255)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    edits = (
        models.JSONField()
    )  # The cells that change something, and once applied what came of each.
    unchanged = models.PositiveIntegerField()
    applied_at = models.DateTimeField(null=True)
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("workbench:import", args=[self.cycle_id, self.pk])


class TotalChange(models.Model):
    """A change to a total, which is spread over its series, and approved or undone, as one.

    While it waits no series has an adjustment for it, so none is held up.
    """

    class State(models.TextChoices):
        SPREADING = "spreading", "Being spread"
        APPLIED = "applied"
        WAITING = "waiting", "Waiting for a manager"
        APPROVED = "approved"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        UNDONE = "undone"

    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="total_changes")
    query = models.TextField()  # Which series, as in the worklist's address.
    name = models.TextField()
    members = FloatsField()  # The ids of the histories that it may move.
    before = FloatsField()
    amounts = FloatsField()  # What it adds to each period.
    resets = models.JSONField(default=list)  # The steps in which its series go back to the system.
    reason = models.ForeignKey(Reason, models.PROTECT, related_name="+")
    note = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    policy = models.ForeignKey(PolicyVersion, models.PROTECT, null=True, related_name="+")
    plan = models.JSONField()
    advice = models.JSONField()
    why_it_waits = models.TextField(blank=True)
    series_count = models.PositiveIntegerField()  # Those that it moves.

    state = models.CharField(max_length=20, choices=State)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    comment = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Change to {self.name} in {self.cycle}"

    def get_absolute_url(self) -> str:
        return reverse("workbench:group-total", args=[self.cycle_id]) + self.query

    @property
    def history_ids(self) -> list[int]:
        ids: list[int] = self.members.astype(np.int64).tolist()
        return ids

    @property
    def stands(self) -> bool:
        return self.state in (self.State.APPLIED, self.State.APPROVED)

    @property
    def by_period(self) -> list[tuple[str, float, float]]:
        """The periods that it changes, each with the total before and after."""
        name, start = self.cycle.dataset.timeline.name, self.cycle.origin + 1
        rows = enumerate(zip(self.before, self.amounts, strict=True), start)
        return [(name(period), total, total + added) for period, (total, added) in rows if added]

    @property
    def is_live(self) -> bool:
        return self.stands or self.state == self.State.WAITING

    @property
    def share(self) -> float | None:
        base = np.abs(self.before[self.amounts != 0]).sum()
        return float(self.amounts.sum() / base) if base else None


class Adjustment(models.Model):
    """All the numbers that people have given one series, after one person's change to some of them.

    `reason`, `note` and `by` are that change's. `attributions` has each period's own.
    """

    class Way(models.TextChoices):
        GRID = "grid", "Typed"
        METHODS = "methods", "Chosen methods"
        TWO_STAGE = "two-stage", "Two-stage estimate"
        DECOMPOSITION = "decomposition", "Decomposition"
        CARRIED = "carried", "From the last cycle"
        GROUP = "group", "Group total"
        FILE = "file", "Imported file"
        API = "api", "API"

    class State(models.TextChoices):
        APPLIED = "applied"
        WAITING = "waiting"
        APPROVED = "approved"
        REJECTED = "rejected"

    history = models.ForeignKey(History, models.CASCADE, related_name="adjustments")
    replaces = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    start = models.IntegerField()
    numbers = FloatsField()  # NaN where the system forecast stands.
    system = FloatsField()  # As it was then; a later run may change it.
    share = models.FloatField(null=True)  # The net change from it, over the periods given.
    last_period = models.IntegerField()  # The last that is given.
    way = models.CharField(max_length=20, choices=Way)
    methods = models.JSONField(default=list)
    reason = models.ForeignKey(Reason, models.PROTECT, related_name="+")
    note = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="adjustments")
    at = models.DateTimeField(auto_now_add=True)
    attributions = models.JSONField(default=list)
    imported = models.ForeignKey(Import, models.SET_NULL, null=True, related_name="adjustments")
    part_of = models.ForeignKey(TotalChange, models.SET_NULL, null=True, related_name="parts")

    policy = models.ForeignKey(PolicyVersion, models.PROTECT, null=True, related_name="+")
    plan = models.JSONField()
    advice = models.JSONField()

    state = models.CharField(max_length=20, choices=State)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    comment = models.TextField(blank=True)
    undone_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Adjustment of {self.history}"

    @property
    def period_count(self) -> int:
        return int(np.isfinite(self.numbers).sum())

    def over(self, start: int, count: int) -> Floats:
        return window(self.start, self.numbers, start, count)


class Sizing(models.Model):
    """An event's stated size, as a change to a total or as adjustments of its series."""

    events = models.ManyToManyField(Event, related_name="sizings")  # A renamed one is a new row.
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    last_period = models.IntegerField()  # The last that it reached.
    note = models.TextField()  # Of its adjustments.
    change = models.ForeignKey(TotalChange, models.CASCADE, null=True, related_name="+")
    adjustments = models.ManyToManyField(Adjustment, related_name="+")
    left_out = models.PositiveIntegerField(default=0)  # Series for which it was refused.
    withdrawn_in = models.ForeignKey(Cycle, models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return self.note


class TaskState(models.Model):
    """Where the work on one series stands. A series that nobody has touched has no row."""

    class Status(models.TextChoices):
        TO_DO = "to-do", "To review"
        ACCEPTED = "accepted", "Accepted"
        ADJUSTED = "adjusted", "Adjusted"
        WAITING = "waiting", "Waiting for a manager"

    class Flag(models.TextChoices):
        """What has happened to the series since a person last looked at it."""

        CARRIED = "carried", "Carried"
        MOVED = "moved", "Carried, and the system has moved"
        REJECTED = "rejected", "Rejected"

    history = models.OneToOneField(History, models.CASCADE, primary_key=True, related_name="state")
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="states")  # The history's.
    status = models.CharField(max_length=20, choices=Status, default=Status.TO_DO)
    flag = models.CharField(max_length=20, choices=Flag, blank=True)
    steps_taken = models.JSONField(default=list)
    # Steps from earlier cycles, which hold while the series shows no sign that was not seen then.
    steps_held = models.JSONField(default=list)
    signs_seen = models.JSONField(default=list)
    # The label under which the work began, if a statement would otherwise loosen the page midway.
    kept_label = models.CharField(max_length=10, blank=True)
    is_locked = models.BooleanField(default=False)  # A change to a total leaves it as it is.
    standing = models.ForeignKey(Adjustment, models.SET_NULL, null=True, related_name="+")
    waiting = models.ForeignKey(Adjustment, models.SET_NULL, null=True, related_name="+")
    # A form carries the version that its editor saw, which is how a second editor is noticed.
    version = models.PositiveIntegerField(default=0)
    changed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # Since this version there have only been that person's own statements and corrections.
    own_since = models.PositiveIntegerField(default=0)

    class Meta:
        indexes = [
            models.Index(fields=["cycle", "flag", "status"]),
            models.Index(fields=["cycle", "waiting"]),
            models.Index(
                fields=["cycle", "history"], condition=models.Q(is_locked=True), name="locked"
            ),
        ]

    def __str__(self) -> str:
        return self.get_status_display()

    def steps_done(self, features: Features) -> set[str]:
        holds = features.signs_of_trouble <= set(self.signs_seen)
        return {*self.steps_taken, *(self.steps_held if holds else ())}

    @property
    def can_be_accepted(self) -> bool:
        return self.status == self.Status.TO_DO or bool(self.flag)


class Offer(models.Model):
    """Earlier cycles' adjustments to periods still ahead, where they are not carried."""

    history = models.OneToOneField(History, models.CASCADE, primary_key=True, related_name="offer")
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="offers")  # The history's.
    numbers = FloatsField()  # From the period after the cycle's origin.
    attributions = models.JSONField()
    is_pending = models.BooleanField()  # Some of it is within the horizon, and not yet adjusted.

    def __str__(self) -> str:
        return f"Offer for {self.history}"


class Practice(models.Model):
    """A run of two-stage judgments on a competition series, whose actuals stay on the server."""

    by = models.ForeignKey(User, models.CASCADE, related_name="practices")
    key = models.CharField(max_length=20)
    values = FloatsField()
    started_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Practice on {self.key}"


class Judgment(models.Model):
    """One two-stage judgment of the next period, in practice or on a real series."""

    by = models.ForeignKey(User, models.CASCADE, related_name="judgments")
    history = models.ForeignKey(History, models.CASCADE, null=True, related_name="judgments")
    practice = models.ForeignKey(Practice, models.CASCADE, null=True, related_name="judgments")
    period = models.IntegerField()
    at = models.DateTimeField(auto_now_add=True)

    is_up = models.BooleanField()
    confidence = models.PositiveSmallIntegerField()  # In percent.
    size = models.FloatField()
    own_chance = models.FloatField()  # The person's record at that confidence, at the time.

    # All with the period's season put back.
    naive = models.FloatField()
    system = models.FloatField()
    raw = models.FloatField()
    discounted = models.FloatField()
    recalibrated = models.FloatField()
    actual = models.FloatField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["practice", "period"], name="one_a_round")]

    def __str__(self) -> str:
        return f"{'Up' if self.is_up else 'Down'}, {self.confidence}% sure"

    @property
    def was_right(self) -> bool:
        """No change at all is not the direction that was given."""
        if self.actual is None:
            return False
        return self.actual > self.naive if self.is_up else self.actual < self.naive


class Decomposition(models.Model):
    """How a series splits into volume × rate. The latest holds, in later cycles too."""

    series = models.ForeignKey(Series, models.CASCADE, related_name="decompositions")
    cycle = models.ForeignKey(Cycle, models.CASCADE, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    volume_key = models.TextField()
    # An uploaded volume. Without a start, the key names another series of the dataset.
    volume_start = models.IntegerField(null=True)
    volume_values = FloatsField()
    # Or the volume is a total: of the series that share the attribute named by the key, or of all.
    volume_is_total = models.BooleanField(default=False)

    volume_forces = models.CharField(max_length=20)
    volume_form = models.CharField(max_length=20, blank=True)
    rate_forces = models.CharField(max_length=20)
    rate_form = models.CharField(max_length=20, blank=True)

    def __str__(self) -> str:
        if self.volume_is_total:
            return f"{self.series} by the total of its {self.volume_key or 'dataset'}"
        return f"{self.series} by {self.volume_key}"
