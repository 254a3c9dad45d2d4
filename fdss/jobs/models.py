from django.db import models
from django.urls import reverse

from fdss.accounts.models import User


class Job(models.Model):
    class State(models.TextChoices):
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    title = models.TextField()
    state = models.CharField(max_length=20, choices=State, default=State.RUNNING, db_index=True)
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField(auto_now_add=True)
    ended_at = models.DateTimeField(null=True)
    result_url = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("jobs:job", args=[self.pk])

    @property
    def is_running(self) -> bool:
        return self.state == self.State.RUNNING


class Chunk(models.Model):
    """One call of a routine. A job's chunks run stage by stage, side by side within a stage."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    UNSETTLED = (State.WAITING, State.RUNNING)

    job = models.ForeignKey(Job, models.CASCADE, related_name="chunks")
    stage = models.PositiveSmallIntegerField(default=0)
    routine = models.CharField(max_length=100, db_column="step")  # The stored name is 0.1.0's.
    arguments = models.JSONField()
    state = models.CharField(max_length=20, choices=State, default=State.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    is_piece = models.BooleanField(default=False)  # Of a chunk that kept stopping its worker.
    sent_at = models.DateTimeField(null=True)
    started_at = models.DateTimeField(null=True)
    output = models.JSONField(null=True)
    failures = models.JSONField(null=True)  # Series that failed while the rest went on.
    error = models.TextField(blank=True)

    class Meta:
        indexes = [models.Index(fields=["job", "state", "stage"]), models.Index(fields=["state"])]

    def __str__(self) -> str:
        return f"{self.routine} {self.pk}"
