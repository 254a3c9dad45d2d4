"""A later file's drivers laid over the stored ones. What it leaves out or blank is kept."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fdss.accounts.models import User
from fdss.series.drivers import held_by
from fdss.series.models import Cycle, Planned, Upload
from fdss.tables.reading import SeriesData
from forecasting.arrays import overlaid, window


@dataclass
class DriverUpdate:
    names: list[str] = field(default_factory=list)  # The dataset's drivers afterwards.
    dropped: list[str] = field(default_factory=list)
    changed: set[str] = field(default_factory=set)  # Keys.
    past: int = 0  # How many values are new or different, in periods of the history…
    planned: int = 0  # …and after it.
    # People's planned values that give way: the series' id, the driver and the periods.
    overruled: list[tuple[int, str, list[int]]] = field(default_factory=list)

    @property
    def overruled_count(self) -> int:
        return sum(len(periods) for _, _, periods in self.overruled)

    def withdraw_plans(self, cycle: Cycle, upload: Upload | None, by: User) -> None:
        """They hold again if the file is taken back, since these rows go with it."""
        shared = {"cycle": cycle, "upload": upload, "by": by, "way": Planned.Way.ACTUALS}
        Planned.objects.bulk_create(
            (
                Planned(
                    series_id=pk, driver=name, periods=at, values=np.full(len(at), np.nan), **shared
                )
                for pk, name, at in self.overruled
            ),
            batch_size=1_000,
        )


def lay_drivers(
    cycle: Cycle,
    histories: Sequence[SeriesData],
    given: Sequence[SeriesData],
    before: Mapping[str, SeriesData],
    names: Sequence[str],
) -> tuple[list[SeriesData], DriverUpdate]:
    """`histories` have their new values already. `given` are as in the file."""
    update = DriverUpdate(list(names), [name for name in cycle.drivers if name not in names])
    if not (names or cycle.drivers):
        return list(histories), update
    in_file, ids = (
        {one.key: one for one in given},
        dict(cycle.dataset.series.values_list("key", "pk")),
    )
    held = held_by(Planned.objects.filter(cycle__dataset=cycle.dataset_id))

    def laid(history: SeriesData) -> SeriesData:
        key, start, pk = history.key, history.start, ids.get(history.key, 0)
        nothing = replace(history, drivers={})
        sides = before.get(key, nothing), in_file.get(key, nothing)
        ends = [one.start + len(values) for one in sides for values in one.drivers.values()]
        count, past, drivers = max([history.end + 1, *ends]) - start, len(history.values), {}
        for name in names:
            old, new = (
                window(one.start, one.drivers.get(name, np.empty(0)), start, count) for one in sides
            )
            is_given = ~np.isnan(new)
            is_news = is_given & ~np.isclose(new, old, rtol=1e-12, atol=0)
            update.past += int(is_news[:past].sum())
            update.planned += int(is_news[past:].sum())
            # A plan that the file only repeats is no newer than a person's. An actual always is.
            periods = [
                period
                for period in held.get(pk, {}).get(name, ())
                if 0 <= (at := period - start) < count
                and (is_given[at] if at < past else is_news[at])
            ]
            update.overruled += [(pk, name, periods)] * bool(periods)
            if periods or is_news.any():
                update.changed.add(key)
            drivers[name] = overlaid(old, np.where(is_news, new, np.nan))
        if update.dropped:
            update.changed.add(key)
        return replace(history, drivers=drivers)

    return list(map(laid, histories)), update
