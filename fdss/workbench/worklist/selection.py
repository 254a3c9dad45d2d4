"""Which of a cycle's series are listed, and in what order. All of it lives in the address."""

from dataclasses import dataclass
from typing import Self

from django.db.models import Count, Expression, F, Q, QuerySet, Value
from django.db.models.functions import Coalesce
from django.http import QueryDict
from django.utils.http import urlencode

from fdss.forecasts.models import SystemForecast
from fdss.series.attributes import attributes_in
from fdss.series.models import Cycle
from fdss.totals.classes import CLASSES
from fdss.totals.models import Ledger
from fdss.totals.naming import ATTRIBUTE
from fdss.workbench.adjusting.carrying import UNREVIEWED
from fdss.workbench.models import TaskState
from forecasting.hierarchy.levels import BLANK

Flag, Status = TaskState.Flag, TaskState.Status

SORTS: dict[str, Expression | F] = {
    "priority": F("priority"),
    "series": F("history__series__key"),
    "score": F("points"),
    "total": F("total"),
    "change": Coalesce("change", Value(0.0)),
}
# What can be asked for beside the statuses.
SITUATIONS = {
    Flag.REJECTED.value: ("Rejected by a manager", Q(history__state__flag=Flag.REJECTED)),
    Flag.CARRIED.value: ("Carried, not yet reviewed", Q(history__state__flag__in=UNREVIEWED)),
    Flag.MOVED.value: (Flag.MOVED.label, Q(history__state__flag=Flag.MOVED)),
    "offered": ("Earlier adjustments on offer", Q(history__offer__is_pending=True)),
    "ended": ("Ended", Q(method="ended")),
}
DEFAULT_SORT = "-priority"
GRADES = {
    "A": "A: most value",
    "B": "B: middling value",
    "C": "C: least value",
    "X": "X: small error",
    "Y": "Y: middling error",
    "Z": "Z: large error",
} | {one: one for one in CLASSES}


@dataclass(frozen=True)
class Selection:
    search: str = ""
    label: str = ""
    status: str = ""
    attributes: tuple[tuple[str, str], ...] = ()
    sort: str = DEFAULT_SORT
    grade: str = ""  # Its class by value, by usual error or by both: A, X or AX.

    @classmethod
    def from_query(cls, query: QueryDict) -> Self:
        given = {name: str(query[name]).replace("\0", "") for name in query if query[name]}
        sort, grade = given.get("sort", ""), given.get("class", "").upper()
        return cls(
            search=given.get("q", "").strip(),
            label=given.get("label", ""),
            status=given.get("status", ""),
            attributes=tuple(
                (name.removeprefix(ATTRIBUTE).replace("\0", ""), value)
                for name, value in given.items()
                if name.startswith(ATTRIBUTE)
            ),
            sort=sort if sort.removeprefix("-") in SORTS else DEFAULT_SORT,
            grade=grade if grade in GRADES else "",
        )

    @property
    def query(self) -> str:
        """`?…`, for a link that keeps this selection; empty for the whole list."""
        sort = "" if self.sort == DEFAULT_SORT else self.sort
        pairs = [("q", self.search), ("label", self.label), ("status", self.status)]
        pairs += [("class", self.grade), ("sort", sort)]
        pairs += [(ATTRIBUTE + name, value) for name, value in self.attributes]
        text = urlencode([(name, value) for name, value in pairs if value])
        return f"?{text}" if text else ""

    @property
    def words(self) -> str:
        parts = [f"“{self.search}”" * bool(self.search), self.label, self.status]
        parts += [f"class {self.grade}" * bool(self.grade)]
        parts += [f"{name}: {value}" for name, value in self.attributes]
        return ", ".join(filter(None, parts)) or "all series"

    @property
    def is_filtered(self) -> bool:
        return bool(self.attributes) or not self.is_by_attributes

    @property
    def is_by_attributes(self) -> bool:
        """And by nothing else, so that it may be one of the cycle's totals."""
        return not (self.search or self.label or self.status or self.grade)

    def of(self, cycle: Cycle) -> QuerySet[SystemForecast]:
        rows = cycle.forecasts.all()
        attributes = attributes_in(cycle)
        for word in self.search.split()[:10]:
            described = attributes.filter(value__icontains=word).values("series")
            rows = rows.filter(
                Q(history__series__key__icontains=word) | Q(history__series__in=described)
            )
        for name, value in self.attributes:
            named = attributes.filter(name=name).values("series")
            if value == BLANK:
                rows = rows.exclude(history__series__in=named.exclude(value__in=("", BLANK)))
            else:
                rows = rows.filter(history__series__in=named.filter(value=value))
        if self.label:
            rows = rows.filter(label=self.label)
        for letter in self.grade:
            rows = rows.filter(**{f"history__entry__{'abc' if letter in 'ABC' else 'xyz'}": letter})
        if self.status == Status.TO_DO:
            rows = rows.filter(Q(history__state=None) | Q(history__state__status=Status.TO_DO))
        elif self.status in SITUATIONS:
            rows = rows.filter(SITUATIONS[self.status][1])
        elif self.status:
            rows = rows.filter(history__state__status=self.status)
        return self._sorted(rows)

    def count(self, cycle: Cycle) -> int:
        if self.search or self.status or self.attributes or (self.grade and self.label):
            return self.of(cycle).count()
        if self.grade:
            matrix = Ledger.objects.filter(cycle=cycle).values_list("matrix", flat=True).first()
            if matrix is None or cycle.forecast_count < cycle.size:
                return self.of(cycle).count()
            return sum(count for name, (count, _) in matrix.items() if self.grade in name)
        simple = cycle.forecast_count - cycle.complex_count
        counts = {"": cycle.forecast_count, "complex": cycle.complex_count, "simple": simple}
        return counts.get(self.label, 0)

    def neighbours(self, forecast: SystemForecast) -> tuple[int | None, int | None]:
        """The series before and after this one, even if it has just left the selection."""
        rows = self.of(forecast.cycle)
        own_row = self._sorted(SystemForecast.objects.filter(pk=forecast.pk))
        rank = own_row.values_list("rank", flat=True).get()  # type: ignore[misc]

        def nearest(rows: QuerySet[SystemForecast], side: str) -> int | None:
            beyond = Q(**{f"rank__{side}": rank}) | Q(**{f"pk__{side}": forecast.pk})
            rows = rows.filter(beyond, **{f"rank__{side}e": rank})
            return rows.values_list("history__series", flat=True).first()

        before, after = ("gt", "lt") if self.sort.startswith("-") else ("lt", "gt")
        return nearest(rows.reverse(), before), nearest(rows, after)

    def _sorted(self, rows: QuerySet[SystemForecast]) -> QuerySet[SystemForecast]:
        sign = "-" if self.sort.startswith("-") else ""
        ranked = rows.annotate(rank=SORTS[self.sort.removeprefix("-")])
        return ranked.order_by(f"{sign}rank", f"{sign}pk")


@dataclass(frozen=True)
class Summary:
    reviewed: int
    adjusted: int
    waiting: int
    rejected: int
    carried: int
    moved: int
    offered: int


def summary_of(cycle: Cycle) -> Summary:
    statuses = TaskState.objects.filter(cycle=cycle).aggregate(
        reviewed=Count("pk", filter=~Q(status=Status.TO_DO) & Q(flag="")),
        adjusted=Count("pk", filter=Q(standing__last_period__gte=F("standing__start"))),
        waiting=Count("pk", filter=Q(status=Status.WAITING)),
        rejected=Count("pk", filter=Q(flag=Flag.REJECTED)),
        carried=Count("pk", filter=Q(flag__in=UNREVIEWED)),
        moved=Count("pk", filter=Q(flag=Flag.MOVED)),
    )
    return Summary(offered=cycle.offers.filter(is_pending=True).count(), **statuses)
