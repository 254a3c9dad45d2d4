from smtplib import SMTPAuthenticationError, SMTPDataError, SMTPRecipientsRefused
from socket import gaierror
from unittest.mock import Mock

import pytest

from fdss.errors import InputError
from fdss.review import digest
from tests.fdss.conftest import month


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (ConnectionRefusedError(111, "Connection refused"), "could not be reached"),
        (gaierror(-2, "Name or service not known"), "could not be reached"),
        (SMTPAuthenticationError(535, b"Bad"), "did not accept FDSS's username and password"),
        (SMTPRecipientsRefused({"max@example.org": (550, b"Who?")}), "refused max@example.org"),
        (SMTPDataError(552, b"Too large."), "answered “552 Too large”"),
    ],
)
def test_a_digest_that_fails_says_why_in_words(cycle, monkeypatch, error, cause):
    monkeypatch.setattr(digest, "send_mail", Mock(side_effect=error))
    with pytest.raises(InputError) as raised:
        digest.send_digest(cycle)
    assert str(raised.value) == f"The digest could not be sent: the mail server {cause}."


def test_a_digest_that_fails_does_not_pass_for_failed_series(manager, cycle, settings, monkeypatch):
    monkeypatch.setattr(digest, "send_mail", Mock(side_effect=TimeoutError))
    settings.SENDS_MAIL, manager.user.email = True, "max@example.org"
    manager.user.save()
    second = manager.add_actuals(cycle, month("2025-01", Kettle=900))
    listed = manager.get("/jobs/").text
    assert "Some series failed" not in listed
    assert "Done, with a warning" in listed
    assert "Everything else is done." in manager.get(second.run.get_absolute_url()).text
