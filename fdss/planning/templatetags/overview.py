"""How the overview writes its numbers and links."""

from django import template
from django.template.context import Context

from fdss.display.numbers import MISSING, format_compact, format_number, format_ratio
from fdss.planning.overview.breakdown import Line
from fdss.planning.overview.figures import Comparison
from fdss.planning.overview.headlines import Reading

register = template.Library()
SMALLEST_SHARE = 0.0005  # What one decimal of a percentage can show.


@register.filter
def amount(reading: Reading, decimals: int | None = None) -> str:
    decimals = 0 if reading.is_among_counts else decimals
    if reading.is_difference and reading.value is not None:
        return move(reading.value, decimals)
    return _short(reading.value, decimals)


@register.filter
def move(value: float, decimals: int | None = None) -> str:
    text = _short(value, decimals)
    return f"+{text}" if value > 0 and text.strip("0.") else text


@register.filter
def share(comparison: Comparison | None) -> str:
    if comparison is None or not (comparison.then or comparison.now):
        return MISSING
    return format_ratio(comparison.share, 1, signed=True) if comparison.then else "from 0"


@register.filter
def direction(comparison: Comparison | None) -> str:
    if comparison is None or abs(comparison.share or 0) < SMALLEST_SHARE:
        return ""
    return "up" if comparison.difference > 0 else "down"


@register.simple_tag(takes_context=True)
def line_url(context: Context, line: Line) -> str:
    """A total opens with the same span and measure."""
    return f"{line.url}&{context['kept']}" if line.size and context["kept"] else line.url


def _short(value: float | None, decimals: int | None) -> str:
    return format_number(value, decimals) if abs(value or 0) < 1e6 else format_compact(value)
