import numpy as np

from fdss.guidance.change import Change
from fdss.guidance.promotions import advice_on_promotions
from fdss.workbench.adjusting.promotions import promotions_of
from forecasting.effects.columns import DRIVER, Column
from forecasting.effects.drivers import Scale, Shape
from forecasting.effects.learning import Learned, Shared


def test_a_promotion_flag_is_quoted_and_only_a_change_in_its_direction_is_warned_of():
    learned = Learned(
        scales={"promo": Scale(Shape.SWITCH, 1), "price": Scale(Shape.RATIO, 0.1)},
        shared={
            Column(DRIVER, name): Shared(np.log(2), 0.06, 0.08, 12) for name in ("promo", "price")
        },
    )
    rows = [("promo", DRIVER, [100.0, 0.0]), ("price", DRIVER, [7.0, 7.0])]

    def advice(*numbers):
        system, none = np.array([200.0, 100.0]), np.full(2, np.nan)
        change = Change(["May", "June"], system, {}, none, np.array(numbers))
        known = promotions_of(None, learned, change, None, rows=rows, events=[], groups=[])
        return list(advice_on_promotions(change, known))

    held, alike = advice(260, np.nan)
    assert "already holds +100 for “promo” in May" in held
    assert "+100% (likely +64% to +143%, from 12 cases)" in alike  # 2 × e^(±1.96 × 0.1).
    assert alike.endswith("in series like this.")
    assert advice(150, np.nan) == [alike]
    assert advice(np.nan, 150) == []
