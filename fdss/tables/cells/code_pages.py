"""Which Windows code page a text is in, when it is not UTF-8."""

import codecs
import re

import chardet
from charset_normalizer import from_bytes

WESTERN, CENTRAL = "cp1252", "cp1250"
SAMPLE_BYTES = 20_000
_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
_WIDER = {"gb18030": "gbk", "big5hkscs": "cp950"}  # The detector knows only these supersets.
_HIGH_RUN = re.compile(rb"[\x80-\xff]{4,}")
_NOT_LATIN = re.compile(rb"[\x80-\xff]{6}")
_HARDLY_WESTERN = re.compile("[ƒˆ‰¤¦¨¬¯¶¸]".encode(WESTERN))
# Such as Polish `ł` and `ą`. But `m³` is a unit.
_SIGN_IN_A_WORD = re.compile("[³¹¿¾](?<=[a-z]{2}.)[a-z]".encode(WESTERN))
_PAIR = re.compile(rb"[\x80-\xff].", re.DOTALL)
_HANGUL = re.compile(rb"[\xb0-\xc8][\xa1-\xfe]")


def likeliest(data: bytes) -> str:
    """A table has too few words for a detector to tell Western code pages apart.

    So it is asked only where whole words are outside ASCII, or the Western page reads oddly.
    """
    is_odd = len(set(_HARDLY_WESTERN.findall(data))) > 1 or _SIGN_IN_A_WORD.search(data)
    if _may_be_western(data) and not is_odd:
        return WESTERN
    lines = dict.fromkeys(line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(list(lines)[:200])[:SAMPLE_BYTES]
    if _is_korean(sample) and is_valid(data, "cp949"):
        return "cp949"
    wider = {own: name for name, own in _WIDER.items()}
    pages = [one for one in _OTHERS if _may_be_words(sample, one)]
    if possible := [wider.get(one, one) for one in pages if is_valid(data, one)]:
        found = chardet.detect(
            sample,
            include_encodings=possible,
            no_match_encoding=possible[0],
            empty_input_encoding=possible[0],
        )
        name = codecs.lookup(found["encoding"] or possible[0]).name
        return _WIDER.get(name, name)
    return "latin-1"


def as_first_released(data: bytes) -> str:
    """The guess of 0.1.0, by which the keys of its datasets are spelled."""
    if _may_be_western(data):
        return WESTERN
    words = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][^,;\t\n\d]*", data[: 10**6]))
    best = from_bytes(words, cp_isolation=_OTHERS).best()
    return best.encoding if best else "latin-1"


def _may_be_western(data: bytes) -> bool:
    return not _HIGH_RUN.search(data) and is_valid(data, WESTERN)


def _may_be_words(sample: bytes, page: str) -> bool:
    """East Asian text, taken for an alphabet, is a jumble of capitals, small letters and signs."""
    if page == CENTRAL and _NOT_LATIN.search(sample):
        return False
    runs = _HIGH_RUN.findall(sample) if page.startswith("cp125") else []
    words = [run.decode(page, "replace").strip("«»“”„…№\xa0") for run in runs]
    sound = sum(one.isalpha() and one in (one.lower(), one.upper(), one.title()) for one in words)
    return bool(2 * sound >= len(words))


def _is_korean(sample: bytes) -> bool:
    """Korean's syllables have the bytes of about half of the common Chinese characters.

    So five that all fall in that half are hardly Chinese.
    """
    pairs = set(_PAIR.findall(sample))
    return len(pairs) >= 5 and all(map(_HANGUL.fullmatch, pairs))


def is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
