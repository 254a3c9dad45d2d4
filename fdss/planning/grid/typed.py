"""What the browser sends for a row that was typed in, and what it is told in return."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated

from pydantic import BaseModel, Field, NonNegativeInt, TypeAdapter, ValidationError

from fdss.errors import InputError
from fdss.guidance.advice import Advice
from forecasting.arrays import Floats

MOST_ROWS = 500  # In one request. The browser keeps the rest for the next.
Number = Annotated[float, Field(gt=-1e18, lt=1e18, allow_inf_nan=False)]


class TypedCell(BaseModel):
    value: Number | None  # None goes back to the system's number.
    was: Number  # The final forecast that the person typed over.


class Typed(BaseModel):
    seen: int  # A series' version. A total is checked by its cells' `was`.
    cells: Annotated[dict[NonNegativeInt, TypedCell], Field(min_length=1)]  # By step.

    def over(self, numbers: Floats, system: Floats) -> Floats:
        """`numbers` with the typing in them."""
        typed = numbers.copy()
        for offset, cell in self.cells.items():
            typed[offset] = system[offset] if cell.value is None else cell.value
        return typed


def read_typing(text: str, horizon: int) -> dict[str, Typed]:
    """By the rows' keys."""
    try:
        rows = TypeAdapter(dict[str, Typed]).validate_json(text)
    except ValidationError as error:
        raise InputError(f"A cell could not be read: {error.errors()[0]['msg']}.") from error
    if not 0 < len(rows) <= MOST_ROWS:
        raise InputError(f"The grid saves from 1 to {MOST_ROWS} rows at a time.")
    if any(max(row.cells) >= horizon for row in rows.values()):
        raise InputError(f"This cycle has only {horizon} periods. Load the page again.")
    return rows


class Result(StrEnum):
    APPLIED = "applied"
    WAITING = "waiting"
    JOB = "job"
    REFUSED = "refused"
    CONFLICT = "conflict"

    @property
    def keeps_typing(self) -> bool:
        return self in (Result.REFUSED, Result.CONFLICT)


@dataclass
class Outcome:
    result: Result
    text: str
    advice: Sequence[Advice] = ()
    needs_steps: bool = False
    job_url: str = ""
    # How a row that keeps its typing now stands, so that sending it again is a decision.
    seen: int = 0
    now: dict[int, float] = field(default_factory=dict)
