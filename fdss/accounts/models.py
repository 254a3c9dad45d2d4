from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.db import models


class Role(models.TextChoices):
    """Each role can do all that the one before it can."""

    VIEWER = "viewer"
    FORECASTER = "forecaster"
    MANAGER = "manager"
    ADMIN = "admin"


MANAGING = (Role.MANAGER, Role.ADMIN)
EDITING = (Role.FORECASTER, *MANAGING)


class User(AbstractUser):
    first_name = last_name = None  # type: ignore[assignment]
    name = models.CharField(max_length=150, blank=True)
    role = models.CharField(max_length=20, choices=Role, default=Role.FORECASTER)
    # For single sign-on: who they are at the provider, and when it last let them in.
    issuer = models.CharField(max_length=500, blank=True, db_default="", default="")
    subject = models.CharField(max_length=255, blank=True, db_default="", default="")
    vouched_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["username"]
        constraints = [
            models.UniqueConstraint(
                fields=["issuer", "subject"], condition=~models.Q(subject=""), name="one_identity"
            )
        ]

    def __str__(self) -> str:
        return self.name or self.username

    def get_full_name(self) -> str:
        return str(self)

    get_short_name = get_full_name

    @property
    def is_admin(self) -> bool:
        return self.role == Role.ADMIN

    @property
    def can_manage(self) -> bool:
        return self.role in MANAGING

    @property
    def can_edit(self) -> bool:
        return self.role in EDITING

    @property
    def uses_sso(self) -> bool:
        """Once their provider is no longer the configured one, they are a local person again."""
        return settings.SSO is not None and self.issuer == settings.SSO.issuer


class AuditEvent(models.Model):
    """Who did what, in words that still make sense once the thing itself is gone."""

    at = models.DateTimeField(auto_now_add=True, db_index=True)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=50, db_index=True)
    summary = models.TextField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.summary


class Token(models.Model):
    """Lets a program act as a person. Only its hash is kept, so a copy of the database has none."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    used_on = models.DateField(null=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name
