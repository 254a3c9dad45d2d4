"""The mail with a link to set a password.

It is sent after the page has answered. Otherwise a slow mail server would hold the page up, and
only for addresses that have an account, which would give them away.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from django.contrib.auth.forms import PasswordResetForm

sender = ThreadPoolExecutor(1, "fdss-mail")


class ResetForm(PasswordResetForm):
    def send_mail(self, *args: Any, **kwargs: Any) -> None:
        sender.submit(super().send_mail, *args, **kwargs)  # It logs a failure.
