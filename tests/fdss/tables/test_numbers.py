import numpy as np
import pytest

from fdss.tables.errors import AmbiguityError, ReadError
from tests.fdss.tables.conftest import plain


def table(*cells):
    return "year;sales|" + "|".join(f"{year};{cell}" for year, cell in enumerate(cells, 2001))


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "1,000"], [1234.5, 1000]),
        (["1.234,5", "1.000"], [1234.5, 1000]),
        (["1 234,5", "2\u00a0000"], [1234.5, 2000]),
        (["1'234.5", "12,34,567"], [1234.5, 1234567]),
        (["$12", "-$3", "4 €", "EUR 5"], [12, -3, 4, 5]),
        (["(12)", "12-", "−12", "($12)"], [-12] * 4),
        (["12%", "0,5 %"], [12, 0.5]),
        (["1", "NA", "#N/A", ":", "..", "-", "78115 b"], [1, None, None, None, None, 0, 78115]),
        (["8123456789.123456", "1e-7"], [8123456789.123456, 1e-7]),
    ],
)
def test_numbers_are_read_as_people_write_them(read, cells, values):
    assert plain(read(table(*cells)))["sales"][1] == values


@pytest.mark.parametrize("mark", ",.")
def test_a_mark_before_three_digits_throughout_is_a_question(read, mark):
    cells = table(f"1{mark}234", f"2{mark}345")
    with pytest.raises(AmbiguityError, match="--decimal"):
        read(cells)
    assert plain(read(cells, decimal=mark))["sales"][1] == [1.234, 2.345]
    assert plain(read(cells, decimal=",.".replace(mark, "")))["sales"][1] == [1234, 2345]


@pytest.mark.parametrize("bad", ["twelve", "1_000", "inf", "1e999", "1,5", "12 kg"])
def test_a_bad_cell_is_named_with_its_row_and_column(read, bad):
    with pytest.raises(ReadError, match=f"“{bad}” in row 3, column B"):
        read(table("1.5", bad, "2.5", "3.5"))


def test_a_long_column_of_short_decimals_is_read_as_exactly_as_python_reads_it(read):
    random = np.random.default_rng(0)
    texts = [
        f"{digits / 10**decimals:.{decimals}f}"
        for digits, decimals in zip(
            random.integers(-(10**12), 10**13, 3_000), random.integers(0, 13, 3_000), strict=True
        )
    ]
    rows = "|".join(f"s{row // 100},{1900 + row % 100},{text}" for row, text in enumerate(texts))
    series = read(f"series,year,value|{rows}").series
    assert [one.key for one in series] == [f"s{number}" for number in range(30)]
    assert np.concatenate([one.values for one in series]).tolist() == list(map(float, texts))
