"""Waitress stores a whole body before Django sees it. This stops at one that Django will refuse."""

from functools import cached_property

from django.db import connection
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from fdss.operations import bodies


class Parser(HTTPRequestParser):  # type: ignore[misc]
    completed: bool

    def received(self, data: bytes) -> int:
        consumed: int = super().received(data)
        length = max(self.content_length, self.body_bytes_received)
        if self.completed or length <= bodies.FOR_ANYONE:
            return consumed
        if length <= bodies.FOR_SOMEONE_SIGNED_IN and self._is_signed_in:
            return consumed
        # Django gets the length without the body, and words the refusal. Closing the connection
        # keeps the rest of the body from being read as another request.
        self.headers |= {"CONTENT_LENGTH": str(length), "CONNECTION": "close"}
        self.completed, self.expect_continue = True, False
        return len(data)

    @cached_property
    def _is_signed_in(self) -> bool:
        cookie, authorization = (self.headers.get(one, "") for one in ("COOKIE", "AUTHORIZATION"))
        try:
            return bodies.is_signed_in(cookie=cookie, authorization=authorization)
        finally:
            connection.close()  # This is the listening thread, which Django does not tidy up.


class Channel(HTTPChannel):  # type: ignore[misc]
    parser_class = Parser
