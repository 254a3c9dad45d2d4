from typing import Any

from django import template

from fdss.series.models import Cycle
from fdss.workbench.drivers.unplanned import unplanned_from

register = template.Library()


@register.inclusion_tag("workbench/drivers/_unplanned.html")
def unplanned_drivers(cycle: Cycle, *, with_link: bool = True) -> dict[str, Any]:
    return {"cycle": cycle, "unplanned": unplanned_from(cycle), "with_link": with_link}
