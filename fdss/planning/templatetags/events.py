from typing import Any

from django import template

from fdss.planning.events.standing import Calendar
from fdss.series.models import Cycle

register = template.Library()


@register.inclusion_tag("planning/events/_wanting.html")
def events_wanting_a_look(cycle: Cycle) -> dict[str, Any]:
    return {"wanting": Calendar(cycle).wanting_a_look() if cycle.dataset.events.exists() else []}
