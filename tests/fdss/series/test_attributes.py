def test_a_filter_lists_numbers_by_size_and_words_whatever_their_case(forecaster):
    aisles = ["10", "2", "1", "Bay 10", "Bay 9", "annex", "1.5", "1.25", "2"]
    rows = "".join(f"Item {at},{aisle},5,6,7\n" for at, aisle in enumerate(aisles))
    cycle = forecaster.add_dataset(f"Product,Aisle,2021,2022,2023\n{rows}".encode())
    in_order = ["1", "1.25", "1.5", "2", "10", "annex", "Bay 9", "Bay 10"]
    assert dict(cycle.dataset.filters)["Aisle"] == in_order
