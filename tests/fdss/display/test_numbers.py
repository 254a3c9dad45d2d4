import numpy as np
import pytest

from fdss.display.numbers import format_compact, format_number, format_percent, parse_number
from fdss.display.sparkline import sparkline


def test_numbers_are_rounded_to_what_a_person_can_use():
    shown = [format_number(value) for value in (12345.678, 12.345, -0.012345, 7.0, np.nan)]
    assert shown == ["12,346", "12.3", "−0.0123", "7", "–"]
    assert format_compact(12_345_678) == "12.3M"
    assert format_percent(-0.001, signed=True) == "0%"


@pytest.mark.parametrize("text", ["1,5", "nan", "1e999", "1_0", "-"])
def test_an_unclear_number_is_refused_rather_than_guessed(text):
    with pytest.raises(ValueError, match=r"."):
        parse_number(text)


def test_a_sparkline_lifts_its_pen_at_a_gap():
    assert 'd="M2.0 26.0h0M138.0 2.0h0"' in sparkline(np.array([1, np.nan, 2]))
