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


def test_an_uploaded_volume_is_named_after_its_file_and_can_be_used_again(forecaster, deaths):
    url = f"{deaths.get_absolute_url()}decompose/"
    text = "year,Quantity\n" + "".join(f"{year},{volume(year)}\n" for year in range(2000, 2020))
    page = forecaster.upload(text.encode(), url, name="miles.csv", source="file", **FORCES)
    assert page.context["form"]["source"].initial == "earlier-file"
    forecaster.send(url, source="earlier-file", **FORCES | {"rate_form": "additive"})
    assert list(Decomposition.objects.last().volume_values[:2]) == [10, 14]
    said = "This series has been split into the uploaded volume “miles.csv” and the ratio of"
    assert said in forecaster.get(deaths.get_absolute_url()).text


def test_a_value_marked_as_missing_is_estimated(forecaster, deaths):
    url = deaths.get_absolute_url()
    forecaster.send(f"{url}correct/", period="2010", kind="missing", reason="A strike")
    made = forecaster.send(f"{url}decompose/", volume_key="Traffic", **FORCES).context["made"]
    assert made.rate[10] == pytest.approx((total(2009) + total(2011)) / 2 / volume(2010))


@pytest.mark.parametrize(
    ("source", "remedy"), [("file", "Choose the file"), ("series", "Name the series")]
)
def test_a_volume_that_is_left_out_is_asked_for(forecaster, deaths, source, remedy):
    url = f"{deaths.get_absolute_url()}decompose/"
    assert remedy in forecaster.send(url, source=source, **FORCES).text
