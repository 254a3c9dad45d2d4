"""Regions' products, laid out in each of the ways in which planners keep them."""

from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pandas as pd

REGIONS = ["North", "Süd", "Île-de-France", "West Coast"]
PRODUCTS = ["Kettle", "Total Care", "007", "Crème, brûlée", "Budget lid"]
TOTALS = ["{} Total", "Total {}", "Subtotal", "Result", "Summe {}", "Sous-total", "{}"]
MEASURES = [("Actual", "Budget"), ("Ist", "Plan"), ("Qty", "Revenue"), ("Réel", "Prévision")]


@dataclass
class Sales:
    random: np.random.Generator
    months: pd.DatetimeIndex
    values: dict[str, dict[str, np.ndarray]]
    spelling: str
    value_column: str = ""

    def pick(self, options):
        return options[self.random.integers(len(options))]

    @property
    def periods(self):
        return list(self.months.strftime(self.spelling))

    @property
    def lines(self):
        return [(r, p, own) for r, products in self.values.items() for p, own in products.items()]

    def measures(self):
        """Their names, and what puts a history and another measure in the same order."""
        self.value_column, other = self.pick(MEASURES)
        step = self.pick([1, -1])
        return [self.value_column, other][::step], lambda own: [own, own * 2 + 1][::step]


def cells(values):
    return ["" if np.isnan(one) else str(int(one)) for one in values]


def summed(products):
    return cells(np.nansum(list(products.values()), axis=0))


def subtotals_in_one_column(sales):
    word = sales.pick(["{}", "{} Total", "Total {}"])
    rows, is_above = [["Row Labels", *sales.periods]], sales.pick([True, False])
    for region, products in sales.values.items():
        total = [[word.format(region), *summed(products)]]
        own = [[product, *cells(values)] for product, values in products.items()]
        rows += total + own if is_above else own + total
    return rows


def subtotals_and_names_written_once(sales):
    word, rows = sales.pick(TOTALS), [["Region", "Product", *sales.periods]]
    for region, products in sales.values.items():
        for at, (product, values) in enumerate(products.items()):
            rows.append(["" if at else region, product, *cells(values)])
        names = [word.format(region), ""] if "{}" in word else ["", word]
        rows.append([*names, *summed(products)])
    return rows


def subtotals_in_a_long_table(sales):
    rows = [["Region", "Product", "Month", "Units"]]
    for region, products in sales.values.items():
        lines = {name: cells(own) for name, own in products.items()} | {"Total": summed(products)}
        for name, own in lines.items():
            rows += [[region, name, *pair] for pair in zip(sales.periods, own, strict=True)]
    return rows


def sections_or_indents(sales):
    indent, rows = sales.pick(["", "  "]), [["Product", *sales.periods]]
    for region, products in sales.values.items():
        rows.append([region, *(summed(products) if indent else ())])
        rows += [[indent + product, *cells(values)] for product, values in products.items()]
    return rows


def measures_under_each_month(sales):
    names, both = sales.measures()
    periods = [one for period in sales.periods for one in (period, sales.pick([period, ""]))]
    joint = [f"{period} {name}" for period in sales.periods for name in names]
    header = sales.pick(
        [
            [["", "", *periods], ["Region", "Product", *names * len(sales.months)]],
            [["Region", "Product", *joint]],
        ]
    )
    return header + [[r, p, *cells(np.ravel(both(own), "F"))] for r, p, own in sales.lines]


def measures_in_alternate_rows(sales):
    names, both = sales.measures()
    rows = [["Region", "Product", "", *sales.periods]]
    for region, product, values in sales.lines:
        rows += [[region, product, names[0], *cells(both(values)[0])]]
        rows += [["", "", names[1], *cells(both(values)[1])]]
    return rows


def forecasts_or_zeros_to_come(sales):
    ahead = pd.date_range(sales.months[-1], periods=4, freq="MS")[1:].strftime(sales.spelling)
    filler = sales.pick(["0", "-", "77"])
    above = [["", "", "Actual", *[""] * (len(sales.months) - 1), "Forecast"]] * (filler == "77")
    rows = [[r, p, *cells(own), *[filler] * 3] for r, p, own in sales.lines]
    return [*above, ["Region", "Product", *sales.periods, *ahead], *rows]


def two_header_rows(sales):
    regions, products, values = zip(*sales.lines, strict=True)
    upper = [one * (one not in regions[:at]) for at, one in enumerate(regions)]
    rows = zip(sales.periods, sales.months.strftime("%Y"), *map(cells, values), strict=True)
    return [["", "", *sales.pick([upper, regions])], ["Month", "Year", *products], *map(list, rows)]


def letter_cases_and_flags(sales):
    rows = [["Region", "Product", "Period", "OBS_VALUE", "OBS_FLAG"]]
    for region, product, values in sales.lines:
        for at, (period, cell) in enumerate(zip(sales.periods, cells(values), strict=True)):
            name = {1: product.upper(), 2: f"{product.lower()} "}.get(at, product)
            value = cell + sales.pick(["", "", " p", "*"]) if cell else sales.pick(["(S)", "#REF!"])
            rows.append([region, name, period, value, sales.pick(["", "e", "p"])])
    return rows


def years_above_their_months(sales):
    years = list(sales.months.strftime("%Y"))
    once = [one * (one not in years[:at]) for at, one in enumerate(years)]
    months = sales.pick([sales.months.strftime("%b"), map(str, sales.months.month)])
    header = [["", "", *sales.pick([years, once])], ["Region", "Product", *months]]
    return header + [[r, p, *cells(own)] for r, p, own in sales.lines]


def a_block_for_each_year(sales):
    rows, spelling = [], sales.pick(["%b", sales.spelling])
    for year in sales.months.year.unique():
        own = sales.months.year == year
        rows += [[f"Sales {year}"], ["Region", "Product", *sales.months[own].strftime(spelling)]]
        rows += [[r, p, *cells(values[own])] for r, p, values in sales.lines] + [[]]
    return rows


def a_block_for_each_region(sales):
    rows = []
    for region, products in sales.values.items():
        rows += [[region], ["Product", *sales.periods]]
        rows += [[product, *cells(values)] for product, values in products.items()]
        rows += [["Total", *summed(products)], []]
    return rows


def forecast_pro(sales):
    header = ["Region", "Product", "Description", "Year", "Period", "PPY", "PPC", "Value"]
    dated = [[str(month.year), str(month.month), "12", "12"] for month in sales.months]
    in_rows = [[r, p, f"A {p}", *dated[0], *cells(own)] for r, p, own in sales.lines]
    in_lines = [
        [r, p, f"A {p}", *date, cell]
        for r, p, own in sales.lines
        for date, cell in zip(dated, cells(own), strict=True)
    ]
    in_columns = list(map(list, zip_longest(header[:-1], *in_rows, fillvalue="")))
    return sales.pick([[header, *in_rows], [header, *in_lines], in_columns])


def groups_right_of_their_rows(sales):
    rows = [["Product", "Region", *sales.periods]]
    for region, products in sales.values.items():
        for at, (product, values) in enumerate(products.items()):
            rows.append([product, "" if at else region, *cells(values)])
        rows += [["", f"{region} Total", *summed(products)]] * sales.pick([0, 1])
    return rows


def months_under_their_products(sales):
    rows = [["Row Labels", "Sum of Qty"]]
    for region, products in sales.values.items():
        rows.append([region, *cells([np.nansum(list(products.values()))])])
        for product, values in products.items():
            rows.append([product, *cells([np.nansum(values)])])
            rows += map(list, zip(sales.months.strftime("%b-%y"), cells(values), strict=True))
    return rows


def a_pivot_with_two_value_fields(sales):
    fields = sales.pick([["Sum of Qty", "Sum of Margin"], ["Summe von Stk", "Summe von DB"]])
    sales.value_column = fields[0]
    periods = [one for period in sales.periods for one in (period, "")]
    header = [["", "", *periods], ["Region", "Product", *fields * len(sales.months)]]
    return header + [[r, p, *cells(np.ravel([own, own * 3], "F"))] for r, p, own in sales.lines]


def years_under_their_months(sales):
    header = [
        ["Region", "Product", *sales.months.strftime("%b")],
        ["", "", *sales.months.strftime("%Y")],
    ]
    return header + [[r, p, *cells(own)] for r, p, own in sales.lines]


def a_block_for_each_month(sales):
    rows = []
    for at, month in enumerate(sales.months.strftime("%B %Y")):
        rows += [[f"Sales for {month}"], ["Region", "Product", "Units"]]
        rows += [[r, p, cells(own)[at]] for r, p, own in sales.lines] + [[]]
    return rows


KINDS = [
    subtotals_in_one_column,
    subtotals_and_names_written_once,
    subtotals_in_a_long_table,
    sections_or_indents,
    measures_under_each_month,
    measures_in_alternate_rows,
    forecasts_or_zeros_to_come,
    two_header_rows,
    letter_cases_and_flags,
    years_above_their_months,
    a_block_for_each_year,
    a_block_for_each_region,
    forecast_pro,
    groups_right_of_their_rows,
    months_under_their_products,
    a_pivot_with_two_value_fields,
    years_under_their_months,
    a_block_for_each_month,
]


def random_report(kind, random):
    """The rows, the options that they need, and what they should read as."""
    start = f"{random.integers(2005, 2020)}-{random.integers(1, 11)}"
    months = pd.date_range(start, periods=random.integers(14, 24), freq="MS")
    products = random.permutation(PRODUCTS)[: random.integers(2, 5)].tolist()
    values = {}
    for region in random.permutation(REGIONS)[: random.integers(2, 4)].tolist():
        least, most = random.choice([(1, 20), (1, 3000), (1900, 2100)])  # The last look like years.
        block = random.integers(least, most, (len(products), len(months))) * 1.0
        block[:, 1:-1][random.random(block[:, 1:-1].shape) < 0.08] = np.nan
        values[region] = dict(zip(products, block, strict=True))
    sales = Sales(random, months, values, str(random.choice(["%b-%y", "%Y-%m", "%B %Y", "%m.%Y"])))
    rows = kind(sales)
    expected = {
        f"{region} @ {product}": (
            months[0].strftime("%Y-%m-%d"),
            [None if np.isnan(one) else one for one in own],
        )
        for region, product, own in sales.lines
    }
    return rows, {"value_column": sales.value_column}, expected
