"""What adjustments have been worth in a dataset, and what that says about the next one."""

from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass, replace
from urllib.parse import parse_qsl, urlencode

import pandas as pd

from fdss.display.numbers import format_percent
from fdss.guidance.models import ValueAdded
from fdss.series.models import Dataset
from forecasting.value_added import FEWEST_FOR_A_RANGE, Tally, described, tallies

FEWEST_TO_GO_BY = 10
OF_FORECASTS = ("cycle", "lead", "label")
OF_CHANGES = ("reason", "size", "direction")
_SPLITS = [
    (),
    *((name,) for name in (*OF_FORECASTS, *OF_CHANGES, "small")),
    ("reason", "direction"),
]
_WHO = [(), ("person",)]
_QUOTED = [(), ("direction",), ("small",), ("reason", "direction")]  # With a count of changes.

Sums = dict[str, list[float]]  # A tally under a key such as `direction=up&person=3&scope=changed`.


def sums_of(points: pd.DataFrame) -> Sums:
    """Of a batch of series. A change to a total is also tallied apart, to be counted once."""
    # Negative, so that the id of a change to a total is never taken for the number of a cycle.
    decided = points["decided"].where(points["total"] == 0, -points["total"])
    points = described(points).assign(scope="all", decided=decided)
    changed = points[points["direction"] != ""].assign(scope="changed")
    groupings = [(points, split) for split in _SPLITS if set(split) <= set(OF_FORECASTS)]
    groupings += [(changed, who + split) for split in _SPLITS for who in _WHO]
    spread = changed[changed["total"] != 0]
    groupings += [(spread, (*who, *split, "total")) for split in _QUOTED for who in _WHO]
    if not (affected := points[points["baseline"] != points["system"]]).empty:
        # Each step is judged against the one before: the effects, and then the adjustments.
        of_effects = affected.assign(system=affected["baseline"], final=affected["system"])
        groupings += [
            (affected.assign(scope="affected"), ()),
            (of_effects.assign(scope="effects"), ()),
        ]
    return {
        _key(zip(names, values, strict=True)): list(astuple(tally))
        for frame, split in groupings
        if not frame.empty
        for names in [("scope", *split)]
        for values, tally in tallies(frame, names).items()
    }


def added(parts: Iterable[Sums]) -> Sums:
    """Of all the batches, with each change to a total as one of the `forecasts`."""
    whole: dict[str, Tally] = {}
    for part in parts:
        for key, sums in part.items():
            whole[key] = whole[key] + Tally(*sums) if key in whole else Tally(*sums)
    for key in list(whole):
        pairs = dict(parse_qsl(key))
        if pairs.pop("total", None):
            repeats, within = whole.pop(key).forecasts - 1, _key(pairs.items())
            whole[within] = replace(whole[within], forecasts=whole[within].forecasts - repeats)
    return {key: list(astuple(tally)) for key, tally in whole.items()}


def _key(pairs: Iterable[tuple[str, object]]) -> str:
    return urlencode(sorted(pairs))


@dataclass(frozen=True)
class TrackRecord:
    """`scope` is `all` forecasts, or the periods that people `changed` or known effects `affected`.

    `effects` has the latter again, with the baseline as the system's and the system's as final.
    """

    sums: Sums

    def of(self, **which: object) -> Tally | None:
        sums = self.sums.get(_key(which.items()))
        return Tally(*sums) if sums else None

    def by(self, name: str, **which: object) -> Iterator[tuple[str, Tally]]:
        wanted = {key: str(value) for key, value in which.items()}
        for key, sums in self.sums.items():
            if key.count("&") == len(wanted) and f"{name}=" in key:  # Quicker than parsing all.
                pairs = dict(parse_qsl(key))
                if (value := pairs.pop(name, None)) and pairs == wanted:
                    yield value, Tally(*sums)


def track_record(dataset: Dataset) -> TrackRecord:
    latest = ValueAdded.objects.filter(cycle__dataset=dataset, by_period=True).last()
    return TrackRecord(latest.sums if latest else {})


def in_words(tally: Tally, whose: str, kind: str = "", reason: str = "") -> str:
    """Such as: Your 23 upward changes for “Promotion” cut the error by 31%."""
    count = f"{whose} {tally.forecasts:,.0f} {kind}".strip()
    changes = f"change{'s' * (tally.forecasts > 1)}" + f" for “{reason}”" * bool(reason)
    if not tally.system_error:
        return f"{count} {changes} altered forecasts that were exact."
    effect = (
        f"{'cut' if tally.gain >= 0 else 'raised'} the error by {format_percent(abs(tally.gain))}"
    )
    if tally.gain < -1:
        effect = "more than doubled the error"
    # The many series of a few changes to totals gain or lose together.
    is_clear = tally.is_clear and tally.forecasts >= FEWEST_FOR_A_RANGE
    doubt = "" if is_clear else ", which may be chance"
    return f"{count} {changes} {effect}{doubt}."


@dataclass(frozen=True)
class Experience:
    """What bears on one person's change: their own record if long enough, or else the team's."""

    record: TrackRecord
    person: int
    reason: tuple[int, str] | None = None

    def of_changes(self, direction: str) -> str:
        return self._nearest(f"{direction}ward", self.reason, direction=direction)

    def of_small_changes(self) -> str:
        return self._nearest("small", None, small=True)

    def _nearest(self, kind: str, reason: tuple[int, str] | None, **which: object) -> str:
        reasons = [({"reason": reason[0]}, reason[1])] if reason else []
        for whose, who in (("Your", {"person": self.person}), ("The team's", {})):
            for why, name in (*reasons, ({}, "")):
                tally = self.record.of(scope="changed", **which, **who, **why)
                if tally and tally.forecasts >= FEWEST_TO_GO_BY:
                    advice = "" if tally.gain > 0 else " Consider keeping the system's forecast."
                    return in_words(tally, whose, kind, name) + advice
        return ""
