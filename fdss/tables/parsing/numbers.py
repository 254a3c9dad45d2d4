"""Numbers as files write them. All of a table's values share one decimal mark."""

import io
import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd

from fdss.tables.cells.grid import NARROWED, Cells, distinct, spread
from fdss.tables.errors import AmbiguityError, Choice, ReadError
from fdss.tables.parsing.marks import is_error, is_withheld, stands_for_a_value, unmarked_value
from fdss.tables.reading import Notes, quoted, some_of
from forecasting.arrays import Floats

_MISSING_MARKS = (
    r"na n/a n.a. n.a nan null none missing #n/a #na #nv <na> \n ? x : . .. ... … -- / *"
)
MISSING = frozenset(["", *_MISSING_MARKS.split()])
DASHES = frozenset("-–—")
ENOUGH_EVIDENCE = 6
_BLOCK = 4_096  # Cells that are joined at once, and stay in the cache meanwhile.
_CURRENCY = r"(?:(?:us|[acr]|nz|hk)?\$|[€£¥₹₩₽₺¢]|usd|eur|gbp|chf|jpy|[sdn][eko]k|cad|aud|kr\.?|zł)"
_NUMBER = re.compile(
    rf"(?P<before>[-−–+(]?) ?{_CURRENCY}? ?(?P<inside>[-−(]?) ?"
    r"(?P<digits>\d(?:[\d.,]|[ '’](?=\d{3}))*|[.,]\d+)(?P<exponent>e[-+]?\d{1,3})?"
    rf" ?(?:%|{_CURRENCY})?(?P<after>[-)]?)(?: ?{_CURRENCY})?"
    r"(?P<flag> [bcdefnprsuz]{1,3}| ?\*+| ?[(\[][a-z]{1,2}[)\]])?",
    re.IGNORECASE | re.ASCII,
)
_WITH_DECIMAL = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{2,3}})*[{thousands} '’]\d{{3}})"
        rf"(?:[{mark}]\d*)?"
    )
    for mark, thousands in (".,", ",.")
}
_PLAIN = str.maketrans("\u00a0\u202f\u2009", "   ") | NARROWED
_DASH = re.compile(rf"(?:{_CURRENCY}\s*)?[-–—](?:\s*{_CURRENCY})?", re.IGNORECASE)


def is_missing(text: str) -> bool:
    return text.lower() in MISSING or is_withheld(text) or is_error(text)


def is_dash(text: str) -> bool:
    """The accountant's zero, which may have its currency beside it."""
    return bool(_DASH.fullmatch(text))


@lru_cache(maxsize=20_000)
def is_number(text: str) -> bool:
    match = _match(text)
    return bool(match and _marks(match["digits"]))


def is_value(text: str) -> bool:
    """A number, with or without a mark, or a dash. `12E` alone is as likely to be a code."""
    if is_number(text) or is_dash(text):
        return True
    return not text.isalnum() and not text[-1:].isalpha() and is_number(unmarked_value(text))


def currency_in(text: str) -> str:
    """The sign or code in a cell or a heading, if it has one."""
    match = re.search(rf"(?<![^\W\d_]){_CURRENCY}(?![^\W\d_])", text, re.IGNORECASE)
    return match[0] if match else ""


def parse_numbers(
    cells: Cells,
    *,
    decimal: str,
    separator: str,
    clues: list[str],
    where: Callable[[int], str],
    notes: Notes,
    usual: str = "",
) -> Floats:
    """`clues` are numbers from rows left out, such as a total. `where` names a cell's place.

    `usual` is the decimal mark to take where the numbers could have either.
    """
    if decimal:
        notes.settle(decimal=decimal)
    if decimal != "," and (plain := plain_numbers(cells, sure=bool(decimal))) is not None:
        if separator and (plain[spread(len(plain))] % 1 > 0).any():
            notes.settle(decimal=".")
        return plain
    codes, texts = distinct(cells)

    def place(code: int) -> str:
        return f"{quoted(texts[code])} in {where(int(np.argmax(codes == code)))}"

    matches, flagged = {}, []
    for code, text in enumerate(texts):
        if match := _match(text):
            matches[code] = match
            flagged += [text] * bool(match["flag"])
        elif match := _match(unmarked_value(text)):
            matches[code] = match
            flagged.append(text)
        elif not (is_dash(text) or is_missing(text) or stands_for_a_value(text)):
            raise ReadError(f"{place(code)} is not a number. Correct it, or leave the cell empty.")
    digits = [match["digits"] for match in (*matches.values(), *map(_match, clues)) if match]
    # A workbook's own numbers have no flags, so `1.200 PC` was typed as in a text file.
    dotted = [match for match in matches.values() if "." in match["digits"]]
    is_typed = bool(dotted) and all(match["flag"] for match in dotted)
    usual = usual or ("." if separator != ";" and _are_dollars(texts) else "")
    decimal = decimal or _decimal_mark(digits, separator or "," * is_typed, notes, usual)
    if separator and any("," in text or "." in text for text in digits):
        notes.settle(decimal=decimal)
    values = np.full(len(texts), np.nan)
    for code, match in matches.items():
        if decimal not in _marks(match["digits"]):
            mark = "comma" if decimal == "," else "point"
            raise ReadError(
                f"{place(code)} is not a number with a decimal {mark}, like the others.",
                "Correct it, or give --decimal.",
            )
        values[code] = _value(match, decimal)
        if np.isinf(values[code]):
            raise ReadError(f"{place(code)} is too large a number.")
    others = {code: text for code, text in enumerate(texts) if text and code not in matches}
    values[[code for code, text in others.items() if is_dash(text)]] = 0
    if errors := [place(code) for code, text in others.items() if is_error(text)]:
        notes.warn(f"Errors are read as missing values, from {some_of(errors)}.")
    _note_forms(list(others.values()), flagged, list(matches.values()), notes)
    return values[codes]


def plain_numbers(cells: Cells, *, sure: bool) -> Floats | None:
    """The fast way, when every cell is empty or a number as a program writes it."""
    written = cells[spread(len(cells))]
    if not all(written):
        written = cells[cells != ""]
    sample = [cell.strip() for cell in written[spread(len(written))]]
    dotted = [text for text in sample if "." in text]
    if not sure and dotted and all(len(_marks(text.lstrip("+-"))) > 1 for text in dotted):
        return None  # The dots may be thousands marks.
    blocks = [cells[at : at + _BLOCK] for at in range(0, len(cells), _BLOCK)]
    pieces = list(map(_as_lines, blocks))
    lines = b"".join(pieces)
    try:
        if len(lines) > len(cells) and all(map(_are_short_decimals, pieces, map(len, blocks))):
            values = pd.read_csv(
                io.BytesIO(lines), header=None, names=[0], dtype=float, skip_blank_lines=False
            )[0].to_numpy(copy=True)
        else:
            values, given = np.full(len(cells), np.nan), cells != ""
            values[given] = cells[given].astype(float)
    except ValueError:
        return None
    return None if np.isinf(values).any() or b"_" in lines else values


def _as_lines(cells: Cells) -> bytes:
    return "\n".join([*cells.tolist(), ""]).encode(errors="replace")


def _are_short_decimals(lines: bytes, count: int) -> bool:
    """Up to 15 digits pandas' parser is as exact as Python's, and takes a third of the time."""
    if lines.translate(None, b"0123456789.-\n"):
        return False
    ends = np.flatnonzero(np.frombuffer(lines, np.uint8) == ord("\n"))
    return len(ends) == count and bool(np.diff(ends, prepend=-1).max() <= 16)


def _match(text: str) -> re.Match[str] | None:
    text = text.translate(_PLAIN)
    text = " ".join(text.split()) if "  " in text else text
    match = _NUMBER.fullmatch(text) if len(text) < 400 else None
    if match and ("(" in match["before"] + match["inside"]) != (match["after"] == ")"):
        return None
    return match


def _are_dollars(texts: list[str]) -> bool:
    """Or pounds. `$12,183` is not twelve dollars and a bit."""
    with_commas = [text for text in texts if "," in text]
    return bool(with_commas) and all(text.lstrip("-( ")[:1] in "$£" for text in with_commas)


def _marks(digits: str) -> str:
    """The decimal marks under which these digits are a number."""
    return "".join(mark for mark, form in _WITH_DECIMAL.items() if form.fullmatch(digits))


def _decimal_mark(digits: list[str], separator: str, notes: Notes, usual: str) -> str:
    marks = [_marks(text) for text in digits]
    points, commas = marks.count("."), marks.count(",")
    if points or commas:
        if commas > points:
            notes.say("A comma in a number is its decimal mark.")
        return "," if commas > points else "."
    unclear = [text for text in digits if "," in text or "." in text]
    if not unclear:
        return "."
    example = unclear[0]
    mark, other = (",", ".") if "," in example else (".", ",")
    if usual and (separator or mark == ","):  # A workbook's own numbers always have a point.
        return usual
    # Next to 987, a 1,234 is hardly one and a bit.
    beside_hundreds = any(text.isdecimal() and len(text) == 3 for text in digits)
    if mark == "." and (not separator or (separator != ";" and not beside_hundreds)):
        return "."
    if beside_hundreds and len(unclear) >= ENOUGH_EVIDENCE and (mark == "," or separator == ";"):
        notes.say(f"{example} is read as {example.replace(mark, '')}, with a thousands mark.")
        return other
    choices = [
        Choice(f"{example.replace(mark, '')}: the mark separates thousands", {"decimal": other}),
        Choice(f"{example.replace(mark, '.')}: it is the decimal mark", {"decimal": mark}),
    ]
    raise AmbiguityError(
        f"What does {example} mean in this file?",
        f"Give --decimal {other} if the mark separates thousands, or --decimal {mark} if not.",
        choices[::-1] if (mark, separator) == (",", ";") else choices,
    )


def _value(match: re.Match[str], decimal: str) -> float:
    digits = re.sub(rf"[^\d{decimal}]", "", match["digits"]).replace(",", ".")
    is_negative = (match["before"] + match["inside"] + match["after"]).strip("+")
    return float(digits + (match["exponent"] or "")) * (-1 if is_negative else 1)


def _note_forms(
    texts: list[str], flagged: list[str], matches: list[re.Match[str]], notes: Notes
) -> None:
    if marks := [quoted(text) for text in texts if not (is_dash(text) or is_error(text))]:
        notes.say(f"Cells with {some_of(marks)} are missing values.")
    if any(map(is_dash, texts)):
        notes.warn("A dash in place of a number is read as zero.")
    if flagged:
        notes.say(f"Flags after values, as in {quoted(flagged[0])}, are dropped.")
    if any("%" in match[0] for match in matches):
        notes.say("Percentages keep their number: 12% is 12.")
    if matches and all("%" in match[0] for match in matches):
        notes.settle(percentages=True)
