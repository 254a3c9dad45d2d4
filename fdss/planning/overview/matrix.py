"""The ABC/XYZ matrix, with its terms in plain words."""

from dataclasses import dataclass

from fdss.totals.classes import USUAL_ERRORS, VALUE_SHARES
from fdss.totals.models import Ledger

BY_VALUE = {
    "A": f"the top {VALUE_SHARES[0]:.0%}",
    "B": f"the next {VALUE_SHARES[1] - VALUE_SHARES[0]:.0%}",
    "C": f"the last {1 - VALUE_SHARES[1]:.0%}",
}
BY_ERROR = {
    "X": f"steady, under ±{USUAL_ERRORS[0]:.0%}",
    "Y": f"variable, to ±{USUAL_ERRORS[1]:.0%}",
    "Z": f"erratic, over ±{USUAL_ERRORS[1]:.0%}",
}


@dataclass(frozen=True)
class Cell:
    name: str
    count: int
    share: float


def matrix_rows(ledger: Ledger) -> list[tuple[str, str, list[Cell]]]:
    return [
        (abc, meaning, [Cell(abc + xyz, *ledger.matrix[abc + xyz]) for xyz in BY_ERROR])
        for abc, meaning in BY_VALUE.items()
    ]
