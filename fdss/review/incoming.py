"""What a later file would change, and whether it is only the forecast coming back."""

import numpy as np

from fdss.series.joining import Join
from fdss.series.models import Cycle
from fdss.series.updates import Update, update_from
from fdss.tables.reading import Reading
from fdss.workbench.task import tasks_with
from forecasting.arrays import window

SERIES_COMPARED = 200
MOSTLY = 0.8  # Some cells of an export may have been edited since.
FEWEST_WHOLE = 3  # One or two whole numbers can meet their forecasts by luck.


def checked_update(cycle: Cycle, reading: Reading, join: Join | None) -> Update:
    update = update_from(cycle, reading, join)
    if not update.question and _is_the_forecast(cycle, update):
        update.question = (
            f"The file's new values are the forecasts of cycle {cycle.number}, "
            "as in an export. Is it the right file?"
        )
    if not update.question and update.changes_values and _is_headed_as_an_export(reading):
        update.question = "The file has the columns of an export. Is it the right file?"
    return update


def _is_headed_as_an_export(reading: Reading) -> bool:
    """Where rows are counted as sales, its values are all 1 and do not give it away."""
    headings = {cell for row in reading.preview.rows if row.use == "header" for cell in row.cells}
    return {"system_forecast", "final_forecast"} <= headings


def _is_the_forecast(cycle: Cycle, update: Update) -> bool:
    """A zero, or a value that the series has had before, may well be forecast exactly."""
    later = [
        one for one in update.histories if one.values[max(cycle.origin + 1 - one.start, 0) :].any()
    ]
    given = {one.key: one for one in later[:: len(later) // SERIES_COMPARED + 1]}
    rows = cycle.forecasts.filter(history__series__key__in=list(given))
    compared, equal = 0, []
    for task in tasks_with(cycle, list(rows.values_list("pk", flat=True))):
        new = given[task.history.series.key]
        values = window(new.start, new.values, task.forecast.start, len(task.final))
        tells = (np.abs(values) > 0) & ~np.isin(values, task.history.values)
        is_forecast = np.isclose(values, [task.final, task.forecast.point], rtol=1e-6, atol=0)
        compared += int(np.count_nonzero(tells))
        equal += values[tells & is_forecast.any(axis=0)].tolist()
    is_beyond_luck = len(equal) >= FEWEST_WHOLE or any(value % 1 for value in equal)
    return is_beyond_luck and len(equal) >= MOSTLY * compared
