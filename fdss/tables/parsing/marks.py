"""What statistics offices and spreadsheets write beside a value, or in its place."""

import re

_ERROR = re.compile(
    r"#(?:[^\W\d_][\w/¡ ]{1,12}[!?]|¡[\w/]{1,8}!|¿\w{1,8}\?|n/[ad]|nv|#+)|err:\d{3}", re.IGNORECASE
)
_BRACKETED = r"[(\[](?:[a-z]{1,3}|low|note ?\d\d?)[)\]]"
_WITHHELD = re.compile(
    rf"{_BRACKETED}|(?::|\.\.) ?[a-z]{{1,3}}|n\.[pcdr]\.?|\*\*+|\.{{4,}}|[†‡]", re.I
)
# These are also sizes, grades and codes, so they count only in a column that holds values.
_IN_PLACE = re.compile(r"[cdfpsuwz]|n[pdc]|s\.o\.|suppressed|confidential|withheld|< ?\d+", re.I)
_FOOTNOTE = rf"\s*(?:\*+|[†‡¹²³⁴⁵⁶⁷⁸⁹⁽⁾ᵖʳᵉ]+|{_BRACKETED}|[(\[]\d[)\]])|\s\d\)"
_ON_A_VALUE = re.compile(
    rf"^\(?[epr]\)? ?(?=\d)|(?:{_FOOTNOTE}|(?<=\d)[epr]|(?<=\d\d\d)(?-i:[A-D])| [a-f])+$", re.I
)


def is_error(text: str) -> bool:
    """What a formula that failed shows, in any of Excel's languages."""
    return bool(_ERROR.fullmatch(text))


def is_withheld(text: str) -> bool:
    return bool(_WITHHELD.fullmatch(text))


def stands_for_a_value(text: str) -> bool:
    return bool(_IN_PLACE.fullmatch(text))


def unmarked_value(text: str) -> str:
    return _ON_A_VALUE.sub("", text) if len(text) < 60 else text
