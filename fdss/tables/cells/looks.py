"""How a workbook shows a cell, where that differs from the cell's value."""

import re
from typing import NamedTuple

_CODE = re.compile(r'(?:"[^"]*"|\\.)*00(?:0|[- ]|\\[-. /]|"[-. /]")*(?:;.*)?')
_PIECE = re.compile(r'"([^"]*)"|\\(.)|(.)')


class Look(NamedTuple):
    row: int
    column: int
    error: str = ""
    code: str = ""  # A number format such as `00000`.
    indent: int = 0


def code_in(number_format: str) -> str:
    """The format if it is one for codes, and else nothing."""
    return number_format if len(number_format) < 60 and _CODE.fullmatch(number_format) else ""


def padded(digits: str, code: str) -> str:
    pieces = _PIECE.findall(code.partition(";")[0])
    places = sum(bare == "0" for _, _, bare in pieces)
    digits = digits.zfill(places)
    spare = len(digits) - places
    filling = iter([digits[: spare + 1], *digits[spare + 1 :]])
    return "".join(next(filling, "") if one[2] == "0" else "".join(one) for one in pieces)
