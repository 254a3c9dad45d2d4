"""Numbers in a request that are too long for Python, too large for a database, or not digits."""

import re

from django.test import Client

from fdss.accounts.tokens import issue_token
from fdss.display.numbers import whole_number
from tests.fdss.test_access import address, requests_to_make, send  # noqa: F401

BEYOND_64_BITS = str(2**63)
WILD = "9" * 5_000, BEYOND_64_BITS, "-" + BEYOND_64_BITS * 2, "²"
ASKED = {
    "complexity:rule-set": "against",
    "guidance:policy": "from",
    "planning:events": "change series page",
    "workbench:group-total": "items",
    "workbench:worklist": "page was q",
}
POSTED = {
    "forecasts:settings": "members",
    "planning:grid-ticked": "row",
    "review:approvals": "request",
    "review:take-back": "edition",
    "workbench:adjust": "seen",
    "workbench:group-total": "seen lock",
    "workbench:save-plan": "seen",
    "workbench:undo": "seen",
}


def test_only_a_few_plain_digits_are_a_whole_number():
    assert [whole_number(text) for text in ("0", "042", "9" * 18)] == [0, 42, 10**18 - 1]
    assert {whole_number(text) for text in (*WILD, "", "-1", "٣", "1.0", " 1")} == {None}


def test_no_such_number_is_a_server_error(admin, address):  # noqa: F811
    client, token = Client(raise_request_exception=False), issue_token(admin.user, "Mine")
    client.force_login(admin.user)
    wrong = []
    for name, path, method, _ in requests_to_make():
        if last := re.findall(r"<int:\w+>", path)[-1:]:
            url = address(path.replace(*last, BEYOND_64_BITS))
            if send(client, method, url, name, token).status_code not in (404, 405):
                wrong.append((name, method))
        fields = (ASKED if method == "get" else POSTED).get(name, "").split()
        for number in WILD * bool(fields):
            data = dict.fromkeys(fields, number) | {"reason": 1, "p0": 5, "decision": "approve"}
            if getattr(client, method)(address(path), data).status_code >= 500:
                wrong.append((name, method, number[:20]))
    assert wrong == []
