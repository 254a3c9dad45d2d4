"""Filters and tags that every template has without loading them."""

from collections.abc import Mapping
from typing import Any

from django import template
from django.template.context import RequestContext
from django.urls import reverse
from django.utils.html import format_html, json_script
from django.utils.safestring import SafeString

from fdss.display.charts import Chart
from fdss.display.numbers import format_compact, format_number, format_ratio
from fdss.display.sparkline import sparkline

register = template.Library()
register.filter("number", format_number)
register.filter("compact", format_compact)
register.filter("percent", format_ratio)
register.simple_tag(sparkline)


@register.filter
def change(share: float | None, decimals: int = 0) -> str:
    return format_ratio(share, decimals, signed=True)


@register.filter
def signed(value: float) -> str:
    return ("+" if value > 0 else "") + format_compact(value)


@register.filter
def pairs(mapping: Mapping[Any, Any]) -> list[tuple[Any, Any]]:
    """For keys that users choose: `mapping.items` would find one named “items” first."""
    return list(mapping.items())


@register.simple_tag
def chart(spec: Chart, description: str, name: str = "", size: str = "") -> SafeString:
    return format_html(
        '<figure class="chart {}" data-chart="{}" aria-label="{}">{}</figure>',
        size,
        name,
        description,
        json_script(spec.to_json()),
    )


@register.simple_tag
def overlay(spec: Chart, on: str) -> SafeString:
    """More traces for the chart named `on`, for as long as this tag's output is in view."""
    return format_html('<span data-overlay="{}">{}</span>', on, json_script(spec.to_json()))


@register.inclusion_tag("parts/icon.html")
def icon(name: str) -> dict[str, str]:
    return {"name": name}


@register.inclusion_tag("parts/nav_link.html", takes_context=True)
def nav_link(
    context: RequestContext, title: str, icon: str, route: str, *args: int, count: int = 0
) -> Any:
    """A link in the sidebar. A page names its link in `section` when its address differs."""
    url = reverse(route, args=args)
    current = context.request.path == url or context.get("section") == route
    return {"title": title, "icon": icon, "url": url, "current": current, "count": count}
