"""Series that are named like a figure worked out from the others, such as an average."""

import re
from collections.abc import Sequence

from fdss.tables.reading import Notes, SeriesData, quoted, some_of

LARGEST_REPORT = 2_000  # Series.
_DERIVED = re.compile(
    r"(?:monthly |weekly |moving |rolling )?(?:average|avg|mean|median)|durchschnitt|moyenne"
    r"|(?:cumulative|cum|running|accumulated)(?: (?:total|sum|sales|units|qty))?|kumuliert|cumul"
    r"|ytd(?: \w+)?|yoy|mom|qoq|growth|variance|difference|% ?(?:of|vs|change) ?.*|.* %",
    re.IGNORECASE,
)


def note_derived(series: Sequence[SeriesData], notes: Notes) -> None:
    """They are kept, since a name alone does not show that nobody wants them forecast."""
    if not 1 < len(series) <= LARGEST_REPORT:
        return
    names = [quoted(one.key) for one in series if _is_derived(one.key)]
    if 0 < len(names) < len(series):
        notes.warn(
            f"Kept as a series, though named like a figure worked out from the others: "
            f"{some_of(names)}. If so, remove it from the file, or totals will include it."
        )


def _is_derived(key: str) -> bool:
    is_an_amount = bool(re.search(r"\d ?%$", key))  # As in `Milk 2 %`.
    return len(key) < 40 and not is_an_amount and bool(_DERIVED.fullmatch(key.rstrip(".:")))
