"""Why a file cannot be read as it stands."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fdss.errors import InputError
from fdss.tables.reading import Preview


class ReadError(InputError):
    """`plain` is for a page; the whole message adds the flag that a command would need."""

    def __init__(self, plain: str, flags: str = "") -> None:
        super().__init__(f"{plain} {flags}".strip())
        self.plain = plain
        self.preview = Preview()


@dataclass(frozen=True)
class Choice:
    label: str
    changes: dict[str, Any]  # To the reading options.


class AmbiguityError(ReadError):
    """More than one reading remains, so a person must choose. The likeliest choice is first."""

    def __init__(self, question: str, flags: str, choices: Sequence[Choice]) -> None:
        super().__init__(question, flags)
        self.choices = choices
