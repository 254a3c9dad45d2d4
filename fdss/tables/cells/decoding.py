"""From bytes to text."""

import codecs
import re

from fdss.tables.cells.code_pages import as_first_released, is_valid, likeliest
from fdss.tables.errors import ReadError
from fdss.tables.reading import Notes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def decode(
    data: bytes, encoding: str, notes: Notes, usual: str = "", *, as_written: bool = False
) -> str:
    """`usual` is the code page of the dataset's earlier files."""
    encoding = encoding or _declared(data) or _guess(data, notes, usual, as_written)
    if not encoding.lower().startswith("utf"):
        notes.settle(encoding=encoding)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ReadError(f"“{encoding}” is not a known encoding. Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ReadError(
            f"Line {line:,} is not valid {encoding} text. Is the file in another encoding?",
            "Name that with --encoding.",
        ) from None
    if len(_CONTROL.findall(text, 0, 4_096)) > min(len(text), 4_096) / 20:
        raise ReadError("This is not a text file or a workbook. Save it as CSV or xlsx.")
    if (at := text.find("\0")) >= 0:
        line = text.count("\n", 0, at) + 1
        raise ReadError(f"Line {line:,} has a zero byte in it, so the file is damaged or not text.")
    return text.removeprefix("\ufeff").removesuffix("\x1a")


def _declared(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2_000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 4:  # Digits and commas in UTF-16 without its mark.
            return encoding
    return ""


def _guess(data: bytes, notes: Notes, usual: str, as_written: bool) -> str:
    if data.isascii() or is_valid(data, "utf-8"):
        return "utf-8"
    leniently = data[: 10**6].decode(errors="replace")
    beyond_ascii = len(leniently) - len(leniently.encode("ascii", "ignore"))
    if leniently.count("\ufffd") < beyond_ascii / 4:
        return "utf-8"  # With a stray byte, whose line the error will name.
    if usual and is_valid(data, usual):
        notes.say(f"The text is read as {usual}, like the earlier files.")
        return usual
    encoding = as_first_released(data) if as_written else likeliest(data)
    notes.warn(f"The text is not UTF-8 and was read as {encoding}. Check that names look right.")
    return encoding
