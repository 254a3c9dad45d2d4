from typing import Any

from django import template

from fdss.series.models import Cycle
from fdss.totals.levels import levels_in
from fdss.totals.models import Ledger

register = template.Library()


@register.inclusion_tag("workbench/exports/_export_menu.html")
def export_menu(cycle: Cycle) -> dict[str, Any]:
    has_totals = cycle.dataset.adds_up and cycle.size > 1
    ledger = Ledger.objects.filter(cycle=cycle).first() if has_totals else None
    return {"cycle": cycle, "has_totals": has_totals, "levels": levels_in(ledger) if ledger else []}
