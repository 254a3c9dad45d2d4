from itertools import product

import pytest

from forecasting.hierarchy.levels import Hierarchy, distinct_names, level_name, propose, totals_of

SHOPS = [
    {"state": "B", "town": "z", "kind": "tea"},
    {"state": "A", "town": "x", "kind": "tea"},
    {"state": "A", "town": "x"},
    {"state": "A", "town": "y", "kind": "tea"},
]


def test_nests_are_crossed_from_coarse_to_fine():
    hierarchy = Hierarchy.parse(" state / town, kind")
    assert str(hierarchy) == "state/town,kind"
    names = " ".join(map(level_name, hierarchy.levels))
    assert names == "Total state kind state/town state/kind state/town/kind"
    assert Hierarchy.parse("").levels == [()]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("state//town", "missing"),
        ("state,state", "twice"),
        ("state,STATE", "twice"),
        ("a,b,c,d,e,f,g", "more than 64 levels"),
        ("state/city", "no key or attribute column “city”. Choose from state, town"),
    ],
)
def test_a_bad_hierarchy_is_refused_in_a_sentence(text, message):
    with pytest.raises(ValueError, match=message):
        Hierarchy.parse(text).among(["state", "town"])


def test_columns_are_found_in_any_letter_case_and_total_asks_for_the_top_alone():
    assert str(Hierarchy.parse("STATE/town").among(["State", "town", "Town"])) == "State/town"
    assert Hierarchy.parse("total").among(["state"]) == Hierarchy(())
    assert str(Hierarchy.parse("total").among(["Total"])) == "Total"


def test_a_blank_is_a_group_and_a_level_that_repeats_the_series_is_left_out():
    totals = totals_of(Hierarchy.parse("state/town,kind"), SHOPS)
    assert [(total.name, total.members.tolist()) for total in totals] == [
        ("Total", [0, 1, 2, 3]),
        *[("A", [1, 2, 3]), ("B", [0])],
        *[("tea", [0, 1, 3]), ("(blank)", [2])],
        *[("A @ x", [1, 2]), ("A @ y", [3]), ("B @ z", [0])],
        *[("A @ tea", [1, 3]), ("A @ (blank)", [2]), ("B @ tea", [0])],
    ]


def test_names_that_clash_are_followed_by_their_level():
    trips = [{"from": a, "to": b} for a, b in product(["Oslo", "Total"], ["Oslo", "Rome"])]
    totals = totals_of(Hierarchy.parse("from,to"), trips)
    names = ["Total", "Oslo (from)", "Total (from)", "Oslo (to)", "Rome (to)"]
    assert distinct_names(totals, ["Rome"]) == names
    assert distinct_names(totals, ["Total"])[0] == "Total (all)"


def test_a_proposal_nests_and_crosses_what_groups_and_skips_the_rest():
    rows = [
        {
            "sku": f"{town}-{item}",
            "town code": str(town),
            "town": f"town {town}",
            "state": "AB"[town % 2],
            "brand": str(item % 3),
            "rrp": f"{item % 2}.99",
            "Unit cost": str(item % 4),
            "description": f"thing {item}",
            "currency": "EUR",
        }
        for town, item in product(range(6), range(12))
    ]
    assert str(propose(rows)) == "state/town,brand"
    flags = [dict(zip("abcdef", row, strict=True)) for row in product("xy", repeat=6)]
    assert len(propose(flags).levels) == 8
    assert propose([]) == propose([{}]) == Hierarchy(())
