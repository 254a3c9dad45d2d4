import pandas as pd
import pytest

from fdss.series.models import Cycle
from fdss.workbench.decomposition import hints
from fdss.workbench.decomposition.hints import decomposition_hint
from fdss.workbench.task import task_of, tasks_in
from tests.fdss.workbench.decomposition.test_decompositions import parts_until, total, volume


def hints_in(cycle):
    every = {
        one.series.key: decomposition_hint(one) for one in tasks_in(cycle, cycle.forecasts.all())
    }
    return {key: hint for key, hint in every.items() if hint}


def test_the_papers_own_example_gets_the_offer(forecaster, reference_data):
    table = pd.read_csv(reference_data / "causal" / "gb_road_deaths.csv", index_col=0).loc[:1967]
    cycle = forecaster.add_dataset(table.to_csv().encode(), horizon=10)
    assert list(hints_in(cycle)) == ["total"]


def test_most_norwegian_makes_get_no_offer(forecaster, reference_data):
    content = (reference_data / "files" / "norway_car_sales_long.csv").read_bytes()
    cycle = forecaster.add_dataset(content, query="?value_column=Quantity&duplicates=sum")
    assert len(hints_in(cycle)) < cycle.size / 5


def test_an_offer_names_the_volume_and_leads_to_a_form_that_has_it(forecaster):
    cycle = forecaster.add_dataset(parts_until(2019))
    ((key, hint),) = hints_in(cycle).items()
    assert hint.text == (
        "This series seems to be pulled both ways: “Traffic” has risen, "
        "while the ratio of “Deaths” to “Traffic” has fallen."
    )
    assert hint.text in forecaster.get(cycle.histories.get(series__key=key).get_absolute_url()).text
    assert forecaster.get(hint.url).context["form"]["volume_key"].value() == "Traffic"


def test_a_falling_share_of_a_rising_total_gets_the_offer(forecaster, monkeypatch):
    monkeypatch.setattr(hints, "MOST_PAIRED", 0)
    rows = (f"{y},{total(y)},{100 * volume(y) - total(y)}\n" for y in range(2000, 2020))
    cycle = forecaster.add_dataset(("year,Ours,Rivals\n" + "".join(rows)).encode())
    (hint,) = hints_in(cycle).values()
    assert "the total of all series has risen, while the share of “Ours” has fallen" in hint.text
    assert forecaster.get(hint.url).context["form"]["source"].value() == "total:"


@pytest.mark.parametrize(
    ("swing", "forces", "is_offered"),
    [(20, "decay", True), (20, "growth", False), (20, "unknown", False), (1, "decay", False)],
)
def test_forces_against_the_trend_get_the_offer_if_uncertainty_is_high(
    forecaster, swing, forces, is_offered
):
    """The mean is 195, so the swings are about 10% or 0.5% of it."""
    rows = (f"{2000 + t},{100 + 10 * t + swing * (-1) ** t}\n" for t in range(20))
    history = forecaster.add_dataset(("year,Sales\n" + "".join(rows)).encode()).histories.get()
    forecaster.take_the_steps(task_of(history), forces)
    assert bool(decomposition_hint(task_of(history))) is is_offered


def test_the_invented_sample_says_so_and_gets_the_offer(forecaster):
    forecaster.send("/samples/warranty-claims/")
    assert "These series are invented" in forecaster.get("/", follow=True).text
    assert list(hints_in(Cycle.objects.get())) == ["Warranty claims"]


def test_an_offer_follows_a_correction_to_the_volume(forecaster):
    cycle = forecaster.add_dataset(parts_until(2019))
    assert list(hints_in(cycle)) == ["Deaths"]
    traffic = task_of(cycle.histories.get(series__key="Traffic"))
    forecaster.take_the_steps(traffic, "growth")
    url = f"{traffic.get_absolute_url()}correct/"
    forecaster.send(url, period="2005", kind="own", value=0, reason="The road was closed")
    assert not hints_in(cycle)
