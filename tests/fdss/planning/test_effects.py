import pytest

from fdss.planning.views import effects
from forecasting.effects.choice import NO_HELP, TOO_WEAK, UNCLEAR
from forecasting.effects.findings import Finding
from forecasting.effects.learning import Learned


@pytest.mark.parametrize(
    ("low", "high", "why", "said"),
    [
        (0.01, 0.81, UNCLEAR, "The history points to a rise, but not firmly enough"),
        (-0.4, -0.02, TOO_WEAK, "The history points to a fall, but not firmly enough"),
        (-0.06, 0.18, UNCLEAR, UNCLEAR),
        (0.01, 0.81, NO_HELP, NO_HELP),
    ],
)
def test_the_reason_to_leave_an_effect_out_agrees_with_its_range(
    manager, monkeypatch, low, high, why, said
):
    cycle = manager.add_dataset(b"year,value\n2020,5\n2021,5\n2022,5\n2023,5\n")
    deal = Finding("deal", "driver", (low + high) / 2, low, high, "when deal is on", 9, False, why)
    monkeypatch.setattr(effects, "learned_in", lambda _: Learned(findings=[deal]))
    page = manager.get(f"/cycles/{cycle.pk}/effects/").text
    assert said in page
    assert (why in page) == (why == said)
