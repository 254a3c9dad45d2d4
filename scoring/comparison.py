"""How one rule set differs from another, in words."""

from collections.abc import Iterator
from dataclasses import fields

from scoring.rules import Rule, RuleSet


def differences(old: RuleSet, new: RuleSet) -> list[str]:
    before, after = ({rule.number: rule for rule in one.rules} for one in (old, new))
    lines = [
        line
        for number in sorted(before | after)
        for line in _rule_differences(before.get(number), after.get(number))
    ]
    lines += [
        f"The {frequency} cut-off goes from {_signed(old.cutoffs[frequency])} to {_signed(cutoff)}."
        for frequency, cutoff in new.cutoffs.items()
        if cutoff != old.cutoffs[frequency]
    ]
    if old.share != new.share:
        cuts = (
            f"the hardest {one.share:.0%}" if one.share else "a fixed cut-off" for one in (old, new)
        )
        lines.append("What makes a series complex goes from {} to {}.".format(*cuts))
    for threshold in fields(new.thresholds):
        was, now = (getattr(one.thresholds, threshold.name) for one in (old, new))
        if was != now:
            lines.append(f"“{threshold.metadata['title']}” goes from {was:g} to {now:g}.")
    return lines


def _rule_differences(old: Rule | None, new: Rule | None) -> Iterator[str]:
    if old and new and (old.conditions, old.reason) == (new.conditions, new.reason):
        if old.points != new.points:
            yield f"{_name(new)} goes from {_signed(old.points)} to {_signed(new.points)} points."
        if old.enabled != new.enabled:
            yield f"{_name(new)} is switched {'on' if new.enabled else 'off'}."
        return
    if old:
        yield f"{_name(old)} is removed."
    if new:
        when = " and ".join(str(condition).lower() for condition in new.conditions)
        yield f"{_name(new)} is added: {_signed(new.points)} points when {when}."


def _name(rule: Rule) -> str:
    return f"Rule {rule.number}, “{rule.reason}”,"


def _signed(points: int) -> str:
    return f"{points:+}".replace("-", "−") if points else "0"
