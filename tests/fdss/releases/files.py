"""Invented files that the kept datasets were made from, and go on with."""

from datetime import date, timedelta

LEVELS = {"Alder": 1000, "Birch": 500, "Cedar": 200}
LEVELS |= dict.fromkeys(["Elm", "Fir", "Hazel", "Larch", "Maple", "Oak", "Pine"], 100)


def makes(first, end):
    """Months counted from January 2023. A make sells its level plus 0, 10 or 20, in turn."""
    rows = [
        f"{2023 + at // 12},{at % 12 + 1},{make},{level + 10 * (at % 3)},{level / 17:.1f}\n"
        for at in range(first, end)
        for make, level in LEVELS.items()
    ]
    return "Year,Month,Make,Quantity,Pct\n" + "".join(rows)


def order_lines():
    """Twelve Mondays from 1 January 2024: desks on each, and chairs on every third."""
    days = [date(2024, 1, 1) + timedelta(weeks=week) for week in range(12)]
    sold = [(day, "Desk", 5) for day in days] + [(day, "Chair", 6) for day in days[::3]]
    rows = [f"SO{n},{day:%d/%m/%Y},{item},{qty}\n" for n, (day, item, qty) in enumerate(sold)]
    return "Order,Due,Item,Quantity\n" + "".join(rows)
