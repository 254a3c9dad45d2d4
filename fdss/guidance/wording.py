"""A stance in words, so that any page can say why it allows or withholds something."""

from fdss.guidance.policy import NoteRule, Stance

_NOTES = {
    NoteRule.NEVER: "A note is optional.",
    NoteRule.UPWARD: "An upward change needs a note.",
    NoteRule.ALWAYS: "Every change needs a note.",
}


def rules_in_words(stance: Stance, *, is_solo: bool) -> list[tuple[str, str]]:
    decision = "you confirm the change" if is_solo else "a manager decides"
    small = "A change that is lost in the usual error"
    return [
        (
            "Display",
            "Details are folded away, to be opened one at a time."
            if stance.layered
            else "Everything is on one page.",
        ),
        (
            "Advice",
            "Given while you type."
            if stance.live_advice
            else "Facts on request while you work, and a debrief after you submit.",
        ),
        (
            "Process",
            "Features, causal forces and methods come before any change."
            if stance.ordered_steps
            else "Work in any order.",
        ),
        (
            "History",
            "Your own values are taken once the causal forces are known."
            if stance.own_history_needs_forces
            else "You may replace a value with your own.",
        ),
        (
            "Methods",
            "Those that keep losing in this dataset's backtests are hidden."
            if stance.hide_losing_methods
            else "All are offered, each with its record.",
        ),
        (
            "Small changes",
            f"{small} is {'declined' if stance.decline_small else 'pointed out'}, "
            "unless its reason is a firm fact.",
        ),
        (
            "Limits" if is_solo else "Approval limits",
            f"Beyond the {stance.bounds}% interval, {decision}. The less sure the forecast, the "
            f"wider that is. {_NOTES[stance.note]}",
        ),
    ]
