"""Many forecasters at once, each reading a series and then adjusting it."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from tests.team.installations import Api

FORECASTERS = """
from fdss.accounts.models import User
from fdss.accounts.tokens import issue_token
from fdss.series.models import Dataset
for number in range({count}):
    user = User.objects.create(username=f"forecaster{{number}}")
    user.datasets.set(Dataset.objects.all())
    print(issue_token(user, "Editing"))
"""


@dataclass(frozen=True)
class Edit:
    key: str
    version: int
    value: float
    status: int
    answer: dict
    seconds: float


def forecasters(site, count):
    return [Api(site.site, token) for token in site.shell(FORECASTERS.format(count=count)).split()]


def simple_keys(api, cycle, count):
    rows = api.get(f"cycles/{cycle}/forecasts?limit=500").json()["items"]
    return [row["series"] for row in rows if row["label"] == "simple"][:count]


def edit(api, cycle, key):
    """To a new number within the bounds, so that it is applied at once."""
    (row,) = api.get(f"cycles/{cycle}/forecasts", params={"series": key}).json()["items"]
    share = 0.5 + row["version"] % 100 / 250
    value = row["system"][0] - share * (row["system"][0] - row["lo_80"][0])
    body = {"series": key, "version": row["version"], "reason": "Other"}
    body["values"] = {row["periods"][0]: value}
    began = time.monotonic()
    sent = api.post(f"cycles/{cycle}/adjustments", json=body, check=False)
    return Edit(key, row["version"], value, sent.status_code, sent.json(), time.monotonic() - began)


def editing_during(event, people, cycle, keys, *, pause=0.0):
    """All the edits made before, during and just after `event`. People share the series."""
    edits, is_over = [], False

    def work(number):
        while not is_over:
            edits.append(edit(people[number], cycle, keys[number % len(keys)]))
            time.sleep(pause)

    def until_more(count):
        count += len(edits)
        while len(edits) < count and not any(one.done() for one in workers):
            time.sleep(0.02)

    with ThreadPoolExecutor(len(people)) as pool:
        workers = [pool.submit(work, number) for number in range(len(people))]
        try:
            until_more(len(people))
            event()
            until_more(2 * len(people))
        finally:
            is_over = True
    for one in workers:
        one.result()
    return edits


def assert_none_lost(api, cycle, edits):
    """Each accepted edit built on the one before it, and the last is the final forecast."""
    accepted = sorted((one for one in edits if one.status == 201), key=lambda one: one.version)
    assert api.get(f"cycles/{cycle}/adjustments").json()["count"] == len(accepted) > 0
    for key in {one.key for one in accepted}:
        own = [one for one in accepted if one.key == key]
        (row,) = api.get(f"cycles/{cycle}/forecasts", params={"series": key}).json()["items"]
        assert [one.version for one in own] == list(range(row["version"]))
        assert row["final"][0] == own[-1].value
