"""What waits for the person, for the sidebar of every page in a cycle, and the review's filters."""

from django import template

from fdss.accounts.models import User
from fdss.review.approvals import count_waiting
from fdss.review.models import Case
from fdss.review.promises import about
from fdss.series.models import Cycle
from forecasting.value_added import Tally

FEWEST_PERIODS = 5  # With fewer, one lucky forecast makes a share of its error swing wildly.

register = template.Library()
register.filter("about", about)


@register.filter
def has_few_periods(tally: Tally) -> bool:
    return tally.periods < FEWEST_PERIODS


@register.simple_tag
def to_do(user: User, cycle: Cycle) -> dict[str, int]:
    return {
        "assigned": cycle.cases.filter(assignee=user, status=Case.Status.OPEN).count(),
        "waiting": count_waiting(cycle),
    }
