import pytest

from fdss.workbench.models import Decomposition, Reason
from fdss.workbench.task import task_of

FORCES = {"volume_forces": "growth", "rate_forces": "decay"}


def volume(year):
    return 10 + 4 * (year - 2000)


def total(year):
    return volume(year) * 50 * 0.94 ** (year - 2000)


def parts_until(last):
    rows = (f"{year},{total(year)},{volume(year)}\n" for year in range(2000, last + 1))
    return ("year,Deaths,Traffic\n" + "".join(rows)).encode()


@pytest.fixture
def deaths(forecaster):
    cycle = forecaster.add_dataset(parts_until(2019), horizon=3)
    return task_of(cycle.histories.get(series__key="Deaths"))


def test_the_recomposed_forecast_is_adopted_as_an_adjustment(forecaster, deaths):
    url = f"{deaths.get_absolute_url()}decompose/"
    forecaster.take_the_steps(deaths)
    assert "Recommended" in forecaster.send(url, volume_key="Traffic", **FORCES).text
    forecaster.send(url, adopt="", seen=0, reason=Reason.objects.first().pk, note="Safer cars")
    made = deaths.history.adjustments.get()
    assert made.numbers == pytest.approx([total(year) for year in (2020, 2021, 2022)])
    assert made.way == "decomposition"


@pytest.mark.parametrize(
    ("years", "zero", "cause"),
    [(range(2000, 2020), 2005, "is 0 in 2005"), (range(2000, 2018), 0, "periods in common")],
)
def test_an_uploaded_volume_that_does_not_fit_stores_nothing(
    forecaster, deaths, years, zero, cause
):
    text = "year,Miles\n" + "".join(f"{year},{volume(year) * (year != zero)}\n" for year in years)
    page = forecaster.upload(text.encode(), f"{deaths.get_absolute_url()}decompose/", **FORCES)
    assert cause in page.text
    assert not Decomposition.objects.exists()
