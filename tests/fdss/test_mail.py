"""Mail through a real SMTP server, and through one that accepts a connection and never speaks."""

import socket
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from fdss.accounts.reset_mail import sender
from fdss.jobs.models import Job
from tests.fdss.conftest import month
from tests.processes import free_port, wait_for

HOSTILE = "Café “Øst” <b>\r\nBcc: thief@example.org\u2028" + "長" * 60


class Inbox(list):
    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.append(
            (envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default))
        )
        return "250 OK"


@pytest.fixture
def inbox(settings):
    inbox = Inbox()
    server = Controller(inbox, hostname="127.0.0.1", port=free_port(), ready_timeout=60)
    server.start()
    settings.SENDS_MAIL, settings.EMAIL_HOST, settings.EMAIL_PORT = True, "127.0.0.1", server.port
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.DEFAULT_FROM_EMAIL = "Prévisions <fdss@example.org>"
    yield inbox
    server.stop()


def test_mail_arrives_whole_and_a_silent_server_holds_up_nothing(
    inbox, settings, client, manager, cycle
):
    manager.user.username, manager.user.email = "Zoë", "zoe@example.org"
    manager.user.save()
    cycle.dataset.name = HOSTILE
    cycle.dataset.save()
    working = settings.EMAIL_PORT

    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.EMAIL_PORT = silent.getsockname()[1]
        for address in ("nobody@example.org", "zoe@example.org"):
            assert "on its way" in client.post("/reset/", {"email": address}, follow=True).text
        silent.settimeout(60)
        with silent.accept()[0] as line:
            line.setblocking(False)
            with pytest.raises(BlockingIOError):  # The page is back, and the sender still waits.
                line.recv(1)
        sender.submit(int).result()

        settings.EMAIL_TIMEOUT = 0.2
        second = manager.add_actuals(cycle, month("2025-01", Kettle=9_000))
        assert second.run.state == "done"
        told = "The digest could not be sent: the mail server did not answer."
        assert f"The forecasts are complete. {told}" in manager.get(second.get_absolute_url()).text
        assert told in manager.send(f"/cycles/{second.pk}/exceptions/mail/").text
        assert Job.objects.latest("pk").state == "failed"

    settings.EMAIL_PORT, settings.EMAIL_TIMEOUT = working, 60
    manager.send(f"/jobs/{second.run_id}/resume/")
    client.post("/reset/", {"email": "zoe@example.org"})
    wait_for(lambda: len(inbox) == 2, 60)
    assert [recipients for recipients, _ in inbox] == [["zoe@example.org"]] * 2
    (_, digest), (_, reset) = inbox
    name = "Café “Øst” <b> Bcc: thief@example.org " + "長" * 60
    assert digest["Subject"].strip() == f"Exceptions in {name}, cycle 2"
    assert "Bcc" not in digest
    assert digest["From"] == "Prévisions <fdss@example.org>"
    assert "Kettle. Jan 2025 came in at 9,000" in digest.get_content()
    assert "the password of Zoë" in reset.get_content()
    (link,) = (word for word in reset.get_content().split() if word.startswith("http"))
    assert "Choose a new password" in client.get(link, follow=True).text
