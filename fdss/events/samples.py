"""The events and the launch that come with the sample retailer."""

from fdss.accounts.models import User
from fdss.events.models import Event, ProductPlan
from fdss.series.models import Cycle
from fdss.series.retailer_plans import LAUNCH, promotions
from fdss.tables.timeline import EPOCH


def plan_sample(cycle: Cycle, *, by: User) -> None:
    dataset = cycle.dataset
    if dataset.sample != "retailer":
        return
    Event.objects.bulk_create(
        Event(
            dataset=dataset,
            name=one.name,
            kind=one.kind,
            first_day=one.first.toordinal() - EPOCH,
            last_day=one.last.toordinal() - EPOCH,
            attributes=[one.attribute],
            since=cycle.number,
            by=by,
        )
        for one in promotions()
    )
    ids = dict(dataset.series.values_list("key", "pk"))
    ProductPlan.objects.bulk_create(
        ProductPlan(
            series_id=ids[key],
            cycle=cycle,
            likes=[ids[key.replace(LAUNCH.product, LAUNCH.like)]],
            scale=LAUNCH.scale,
            launch=cycle.origin + LAUNCH.months_ahead,
            ramp=LAUNCH.ramp,
            note="Listed for the spring.",
            by=by,
        )
        for key in ids
        if key.endswith(LAUNCH.product)
    )
