"""Reasons as people type them in a spreadsheet."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from fdss.workbench.models import Reason

FILLERS = frozenset(["a", "an", "and", "for", "in", "of", "or", "the", "to"])
SHORTEST_START, ALIKE = 4, 0.8


def reason_meant(text: str, reasons: Sequence[Reason]) -> Reason | None:
    """The only one that shares the most words with the text: “promo”, “lost customer”."""
    for reason in reasons:
        if reason.name.casefold() == text.casefold():
            return reason
    typed = _words(text)
    scores = [sum(_is_among(word, _words(one.name)) for word in typed) for one in reasons]
    best = max(scores, default=0)
    is_clear = best and 2 * best >= len(typed) and scores.count(best) == 1
    return reasons[scores.index(best)] if is_clear else None


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text[:200].casefold())) - FILLERS


def _is_among(word: str, words: set[str]) -> bool:
    return any(
        (len(word) >= SHORTEST_START and other.startswith(word))
        or (word[0] == other[0] and SequenceMatcher(None, word, other).ratio() >= ALIKE)
        for other in words
    )
