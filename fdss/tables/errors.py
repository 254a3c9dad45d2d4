"""Why a file cannot be read as it stands."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fdss.errors import InputError
from fdss.tables.reading import Preview

_FLAGS_AS_FIELDS = (
    (r"--(day-first|month-first)", r"date_order=\1"),
    (r"--(count|row)-(rows|order)", r"\1_\2=true"),
    (r"--join-sheets", "join_sheets=true"),
    (r"--(series|period|value)-(column)", r"\1_\2"),
    (r"--week-numbers", "week_numbers"),
    (r"--fiscal-year-named ", "fiscal_year_named="),
    (r"--(frequency|duplicates|decimal) ", r"\1="),
    (r"--(frequency|decimal|encoding|sheet|drivers)", r"\1"),
)


class ReadError(InputError):
    """`plain` is for a page; the whole message adds the flag that a command would need."""

    def __init__(self, plain: str, flags: str = "") -> None:
        super().__init__(f"{plain} {flags}".strip())
        self.plain = plain
        self.preview = Preview()

    def name_fields(self) -> None:
        """For a file that was uploaded, whose sender has the API's fields and no flags."""
        remedy = str(self).removeprefix(self.plain)
        for flag, field in _FLAGS_AS_FIELDS:
            remedy = re.sub(flag, field, remedy)
        self.args = (self.plain + remedy,)


@dataclass(frozen=True)
class Choice:
    label: str
    changes: dict[str, Any]  # To the reading options.


class AmbiguityError(ReadError):
    """More than one reading remains, so a person must choose. The likeliest choice is first."""

    def __init__(self, question: str, flags: str, choices: Sequence[Choice]) -> None:
        super().__init__(question, flags)
        self.choices = choices
