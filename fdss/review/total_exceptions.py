"""The exception report at a level: each total's own warnings, and its series' exceptions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fdss.accounts.models import User
from fdss.forecasts.watching import watch_in
from fdss.jobs.services import batches
from fdss.review.finding import Finding
from fdss.review.kinds import KINDS, LARGE_CHANGES, Kind, LargeChange, returns_of
from fdss.review.levels import Level, levels_in
from fdss.review.outlook import Outlook, Subject
from fdss.review.report import listed
from fdss.series.models import Cycle
from fdss.tables.writing.writer import Row
from fdss.totals.models import Total
from forecasting.arrays import Floats, Ints
from forecasting.large_changes import STEPS, Watch, is_rebound

AT_ONCE = 200


@dataclass(frozen=True)
class OwnWarning:
    kind: LargeChange
    finding: Finding
    actual: float | None

    @property
    def came_true(self) -> bool | None:
        return None if self.actual is None else self.finding.came_true(self.actual)


@dataclass(frozen=True)
class TotalEntry:
    total: Total
    warnings: list[OwnWarning]
    counts: list[tuple[Kind, int]]  # Of its series, for every kind.


@dataclass(frozen=True)
class LevelReport:
    cycle: Cycle
    level: Level
    show: str = "all"
    user: User | None = None
    by_units: bool = False

    @cached_property
    def totals(self) -> list[Total]:
        """Those with a warning first, ranked as series are, and then the largest."""
        return sorted(self.level.totals, key=self._weight, reverse=True)

    @property
    def warned(self) -> int:
        return sum(self._weight(total) > -np.inf for total in self.totals)

    def entries(self, totals: Sequence[Total]) -> list[TotalEntry]:
        stored = Total.objects.filter(pk__in=[one.pk for one in totals], sums__in_money=False)
        arrays = {
            pk: rest for pk, *rest in stored.values_list("pk", "members", "own", "sums__system")
        }
        return [self._entry(one, *arrays[one.pk]) for one in totals if one.pk in arrays]

    def rows(self) -> Iterator[Row]:
        """A row for each warning of a total, or one for a total without any."""
        counted = [f"series: {kind.title}" for kind in KINDS.values()]
        yield ["total", "series", "exception", "size", "reason", "came_true", *counted]
        for part in batches(self.totals, AT_ONCE):
            for entry in self.entries(part):
                about, counts = (entry.total.name, entry.total.size), dict(entry.counts).values()
                for one in entry.warnings:
                    outcome = {True: "yes", False: "no", None: None}[one.came_true]
                    said = one.kind.heading, one.finding.size, one.finding.reason, outcome
                    yield *about, *said, *counts
                if not entry.warnings:
                    yield *about, None, None, None, None, *counts

    def _entry(self, total: Total, members: Floats, own: Floats, system: Floats) -> TotalEntry:
        fields, warnings = total.warnings, []
        for kind in self._flagged(total):
            is_pulled = not np.allclose(own[: len(system)], system)
            subject = Subject(self.cycle, fields["last"], fields["last_z"], system, is_pulled)
            signal = fields[kind.column], *fields["outlook"][kind.column]
            outlook = Outlook(subject, self._watch, kind.direction, kind.lead, *signal)
            warnings.append(OwnWarning(kind, outlook.finding, self._actual(total, kind.lead)))
        ids = members.astype(np.int64)
        counts = [(kind, int(np.isin(found, ids).sum())) for kind, found in self._listed.items()]
        return TotalEntry(total, warnings, counts)

    def _flagged(self, total: Total) -> Iterator[LargeChange]:
        fields = total.warnings
        for kind, (threshold, returns) in self._rules.items():
            if (severity := fields.get(kind.column)) is not None and severity >= threshold:
                is_return = is_rebound(fields["last_z"] or 0.0, kind.direction, self._watch.large)
                yield returns if returns and is_return else kind

    def _weight(self, total: Total) -> float:
        names = (one.column for one in self._flagged(total) if not one.returns)
        sizes = (total.warnings[name + "_units" * self.by_units] for name in names)
        return float(max(sizes, default=-np.inf))

    def _actual(self, total: Total, lead: int) -> float | None:
        actual = self._actuals[total.query][lead - 1] if total.query in self._actuals else np.nan
        return float(actual) if np.isfinite(actual) else None

    @cached_property
    def _watch(self) -> Watch:
        return watch_in(self.cycle)

    @cached_property
    def _rules(self) -> dict[LargeChange, tuple[float, LargeChange | None]]:
        """Each kind's threshold, and its returns to normal if they are set apart."""
        kinds, cycle = LARGE_CHANGES.values(), self.cycle
        return {kind: (kind.threshold(cycle), returns_of(kind, cycle)) for kind in kinds}

    @cached_property
    def _listed(self) -> dict[Kind, Ints]:
        return {
            kind: np.fromiter(listed(self.cycle, kind, self.show, self.user).order_by(), np.int64)
            for kind in KINDS.values()
        }

    @cached_property
    def _actuals(self) -> dict[str, Floats]:
        latest = [] if self.cycle.is_open else levels_in(self.cycle.dataset.latest_cycle)
        level = self.level.among(latest[0].ledger) if latest else None
        return level.actuals(self.cycle.origin + 1, STEPS) if level else {}
