"""How an address names the series of a total."""

from collections.abc import Iterable

from django.utils.http import urlencode

from forecasting.hierarchy.levels import BLANK

ATTRIBUTE = "by:"  # The address says by:Region=North.


def query_for(attributes: Iterable[tuple[str, str]]) -> str:
    """`?…`, the same in whatever order they come; empty for all series."""
    text = urlencode([(ATTRIBUTE + name, value or BLANK) for name, value in sorted(attributes)])
    return f"?{text}" if text else ""
