"""The exception report in brief, by mail to a dataset's managers."""

from smtplib import SMTPException

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse

from fdss.errors import InputError
from fdss.review.approvals import count_waiting
from fdss.review.kinds import KINDS, Kind, LargeChange, returns_of
from fdss.review.promises import expected_of, in_words
from fdss.review.report import entries, listed
from fdss.series.models import Cycle

LISTED = 5


def recipients(cycle: Cycle) -> list[str]:
    """None where mail is not configured."""
    members = cycle.dataset.members.filter(is_active=True) if settings.SENDS_MAIL else []
    return [member.email for member in members if member.can_manage and member.email]


def _expected(cycle: Cycle, kind: Kind) -> str:
    if isinstance(kind, LargeChange) and (counts := expected_of(kind, cycle)):
        return in_words(counts, kind)
    return ""


def send_digest(cycle: Cycle) -> None:
    sections = []
    for kind in KINDS.values():
        if count := (ids := listed(cycle, kind, "open")).count():
            first = entries(cycle, kind, list(ids[:LISTED]))
            sections.append((kind.title, count, _expected(cycle, kind), first))
        if (returns := returns_of(kind, cycle)) and (
            count := listed(cycle, returns, "open").count()
        ):
            sections.append((f"{kind.title}, set apart as returns to normal", count, "", []))
    link = settings.SITE_URL and settings.SITE_URL + reverse("review:exceptions", args=[cycle.pk])
    context = {"cycle": cycle, "sections": sections, "waiting": count_waiting(cycle), "link": link}
    subject = " ".join(f"Exceptions in {cycle}".split())  # A name must not add a header.
    try:
        send_mail(subject, render_to_string("review/digest.txt", context), None, recipients(cycle))
    except (SMTPException, OSError) as error:
        is_silent = isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError)
        cause = "the mail server did not answer" if is_silent else str(error).rstrip(".")
        raise InputError(f"The digest could not be sent: {cause}.") from None
