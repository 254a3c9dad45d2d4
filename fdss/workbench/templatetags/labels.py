from django import template

from scoring.rules import TIED

register = template.Library()


@register.filter
def in_words(remark: str) -> str:
    """The remark on a label, for someone who does not know how the scores are cut."""
    return "borderline, so past errors decide" if remark == TIED else remark
