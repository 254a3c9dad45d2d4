"""The exception report in brief, by mail to a dataset's managers."""

import logging
from smtplib import SMTPAuthenticationError, SMTPRecipientsRefused, SMTPResponseException

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.encoding import force_str

from fdss.errors import InputError
from fdss.review.approvals import count_waiting
from fdss.review.kinds import KINDS, Kind, LargeChange, returns_of
from fdss.review.promises import expected_of, in_words
from fdss.review.report import entries, listed
from fdss.series.models import Cycle
from fdss.tables.reading import some_of

logger = logging.getLogger(__name__)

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
    except OSError as error:
        logger.warning("The digest of cycle %s could not be sent: %r", cycle.pk, error)
        cause = _what_the_server_did(error)
        raise InputError(f"The digest could not be sent: the mail server {cause}.") from None


def _what_the_server_did(error: OSError) -> str:
    if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
        return "did not answer"
    if isinstance(error, SMTPAuthenticationError):
        return "did not accept FDSS's username and password"
    if isinstance(error, SMTPRecipientsRefused):
        return f"refused {some_of(list(error.recipients))}"
    if isinstance(error, SMTPResponseException):
        words = force_str(error.smtp_error, errors="replace").rstrip(".")
        return f"answered “{error.smtp_code} {words}”"
    return "could not be reached"
