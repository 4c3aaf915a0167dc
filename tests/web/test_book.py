from tests.web.visitor import text_of, upload

SCALED = "Account,Root,Expiry,Right,Strike,Qty\nA-1,QLN,20260417,P,22500,-3\nA-1,QLN,,,,100\n"


def load(visitor, text, **fields):
    return visitor.load_book(text, **fields)


def test_a_refused_book_is_loaded_with_a_layout_and_the_page_goes_on_showing_how_it_was_read(clerk):
    assert "look scaled" in text_of(load(clerk, SCALED))

    loaded = load(clerk, SCALED, layout=upload("strike_decimals = 3", "layout.toml"))
    assert "The default desk now holds 3 contracts under 1 root." in text_of(loaded)
    text = text_of(clerk.open("/book"))
    for shown in (
        "1 position, 1 stock row",
        "Quantity from Qty",
        "strike_decimals = 3",
        "QLN 2026-04-17 22.50 put 3 short",
    ):
        assert shown in text
    assert load(clerk, SCALED).status_code == 200
    assert "look scaled" in text_of(load(clerk, SCALED, no_layout="on"))


def test_a_wrong_layout_is_named_and_takes_nothing(office, clerk):
    response = load(clerk, SCALED, layout=upload("decimals = 3", "layout.toml"))
    assert "unknown field `decimals`" in text_of(response)
    assert office.store.books.all() == []


def test_the_page_lists_the_loads_and_a_wrong_one_is_given_another_day_or_withdrawn(office, clerk):
    load(clerk, "symbol,qty\n.QLN260918C20,4\n", as_of="2026-03-06")
    load(clerk, "symbol,qty\n.ALD260918C20,7\n")
    wrong = office.store.loads.value("default").current.id
    clerk.submit("/book", "/book/day", load=wrong, desk="default", day="2026-03-05")
    assert "of Thu Mar 5, 2026, but one of a later day, Fri Mar 6, 2026" in text_of(clerk.open("/book"))
    clerk.submit("/book", "/book/withdraw", load=wrong, desk="default")
    text = text_of(clerk.open("/book"))
    assert "Thu Mar 5, 2026 Withdrawn" in text
    assert "Fri Mar 6, 2026 Current book.csv · 4 contracts" in text

    clerk.submit("/book", "/book/undated", desk="default", last_nights="on")
    load(clerk, "symbol,qty\n.ALD260918C20,7\n")
    assert "Mon Mar 9, 2026 Current" in text_of(clerk.open("/book"))


def test_a_first_book_offers_alerts_on_its_own_roots_only_and_changes_nothing_unasked(office, clerk):
    assert "own roots" not in text_of(clerk.open("/book"))
    clerk.load_book("symbol,qty\nQLN260417C5,1\n")
    office.publish(91001, "ALDR")
    office.poll()
    assert "Alert only on our" not in text_of(clerk.submit("/book", "/settings/own-roots"))
    office.publish(91002, "BRCH")
    office.publish(91003, "QLN")
    office.poll()
    assert [subject[-6:-1] for subject in office.subjects()] == ["91001", "91003"]
