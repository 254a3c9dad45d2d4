from fdss.accounts.forms import PersonForm
from fdss.accounts.models import User

NAMES = ["Éclair", "eclair", "МОЛОКО", "ΟΔΟΣ", "Işık", "ä*b?[c]", "100%_^-", "É" * 150]
FOUND = {
    "éCL": ["Éclair"],
    "CLAIR": ["Éclair", "eclair"],
    "олок": ["МОЛОКО"],
    "οδος": ["ΟΔΟΣ"],
    "οδοσ": ["ΟΔΟΣ"],
    "IŞIK": ["Işık"],
    "Ä*B?[C]": ["ä*b?[c]"],
    "ä?b": [],
    "é*r": [],
    "%_^-": ["100%_^-"],
    "e" * 60_000: [],
    "é" * 150: ["É" * 150],
    "é" * 60_000: [],
}


def test_a_search_ignores_case_in_every_alphabet_and_has_no_wildcards(db):
    User.objects.bulk_create(User(username=name) for name in NAMES)
    names = User.objects.order_by("pk").values_list("username", flat=True)
    assert {word: list(names.filter(username__icontains=word)) for word in FOUND} == FOUND
    assert list(names.filter(username__iexact="молоко")) == ["МОЛОКО"]
    assert not names.filter(username__iexact="молок")
    assert "already has" in PersonForm({"username": "éclair"}).errors["username"][0]
