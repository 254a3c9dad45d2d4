"""Files as statistics offices and other tools really save them. The readings are model-labelled."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import forecasting
from fdss.tables.errors import AmbiguityError
from fdss.tables.options import NO_OPTIONS, ReadOptions
from fdss.tables.reader import read_file

# Each file, and the flag in each question that it must raise, in order.
QUESTIONS = {
    "fred_RSXFSN.csv": [],
    "worldbank_population.csv": [],
    "eurostat_tps00001.tsv": [],
    "destatis_61111-0002.csv": [],
    "airline_passengers_footer.csv": [],
    "shampoo.csv": [],
    "prophet_wp_log_R.csv": [],
    "nixtla_electricity_short.csv": [],
    "zillow_sales_months_as_columns.csv": [],
    "google_analytics_pageviews.csv": [],
    "abs_vehicle_sales_931401.xls": [],
    "shampoo_mangled_footer.csv": ["--row-order"],
    "norway_car_sales_long.csv": ["--value-column", "--duplicates"],
    "frepple_erp_sales_orders.xlsx": ["--series-columns"],
    "coffee_vending_transactions.csv": ["--count-rows", "--series-columns"],
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_likely_answers_lead_to_the_expected_reading(reference_data, name):
    folder, options = reference_data / "files", NO_OPTIONS
    with (folder / "EXPECTED.csv").open(encoding="utf-8") as file:
        expected = {row["file"]: row for row in csv.DictReader(file)}
    assert set(expected) == set(QUESTIONS)
    for flag in QUESTIONS[name]:
        with pytest.raises(AmbiguityError, match=flag) as asked:
            read_file(folder / name, options)
        options = replace(options, **asked.value.choices[0].changes)

    reading, right = read_file(folder / name, options), expected[name]
    first, timeline = reading.series[0], reading.timeline
    assert len(reading.series) == int(right["series"])
    assert timeline.frequency in right["frequency"]
    assert first.key == right["first_series"]
    assert np.isfinite(first.values).sum() == int(right["n_obs"])
    assert (first.values[0], first.values[-1]) == (
        float(right["first_value"]),
        float(right["last_value"]),
    )
    if "--row-order" not in QUESTIONS[name]:
        digits = 7 if timeline.frequency == "monthly" else None  # Zillow's are month ends.
        assert timeline.iso(first.start).startswith(right["first_period"][:digits])
        assert timeline.iso(first.end).startswith(right["last_period"][:digits])


def test_the_umpire_chairs_weeks_without_an_order_are_zero(reference_data):
    path = reference_data / "files" / "frepple_erp_sales_orders.xlsx"
    reading = read_file(path, ReadOptions(series_columns=("Item", "Location")))
    (chair,) = [one for one in reading.series if "umpire" in one.key.lower()]
    assert np.isfinite(chair.values).all()
    assert chair.end == max(one.end for one in reading.series)
    assert 8 < forecasting.forecast(chair.values, 52, "weekly").point.sum() < 24  # It sold 16.


@pytest.mark.parametrize(
    "pattern", ["pivot_*", "*subtotal*", "forecast_pro_*", "*key*", "*year_[ibo]*", "sheet_*", "o*"]
)
def test_planners_spreadsheets_read_as_expected(reference_data, pattern):
    answers = [one for one in (reference_data / "layouts").glob(pattern) if "expected" in one.name]
    assert answers
    for answer in answers:
        (path,) = set(answer.parent.glob(answer.name.replace("expected.csv", "*"))) - {answer}
        reading = read_file(path)
        with answer.open(encoding="utf-8") as file:
            assert list(csv.reader(file))[1:] == [
                [one.key, reading.timeline.iso(period), str(value)]
                for one in reading.series
                for period, value in enumerate(one.values, one.start)
            ], path.name
