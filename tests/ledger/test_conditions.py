from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from occwatch.book.series import follow
from occwatch.ledger.catalog import CachedCatalog
from occwatch.ledger.lookup import look_up
from occwatch.ledger.roots import roots_on
from occwatch.ledger.timeline import Timeline
from occwatch.messages.addresses import Addresses
from occwatch.messages.answer import answer_message
from occwatch.model.condition import Condition
from occwatch.model.memo import AcceleratedExpiration
from occwatch.model.symbols import parse_osi
from tests.invented import MemoryCatalog, cash, day, in_lieu, memo, shares, terms

EVENTS = {
    "no_automatic_exercise": "trading_halt",
    "broker_to_broker": "broker_to_broker",
    "regular_settlement": "settlement_update",
    "expiration_price": "expiration_pricing",
    "cash_owed": "cash_in_lieu",
}


def notice(number, posted, kind, start=None, end=None, *, roots="QLN", status="notice", **figures):
    roots = tuple(sorted(roots.split()))
    condition = Condition(kind=kind, roots=roots, start=day(start), end=day(end), **figures)
    return memo(number, posted, EVENTS[kind], status=status, roots=roots, conditions=(condition,))


def ask(query, when, *memos):
    return look_up(query, day(when), MemoryCatalog(*memos), follow)


def standing(when, *memos, query="QLN"):
    return [each.memo for each in ask(query, when, *memos).conditions]


def said(query, when, *memos):
    """The answer's lines, as "heading/label: text"."""
    message = answer_message(
        ask(query, when, *memos), MemoryCatalog(*memos), Addresses("https://occ.example", None)
    )
    rows = ((section, row) for section in message.sections for row in section.rows)
    return "\n".join(
        f"{section.title}/{row.label}: {line.text}" for section, row in rows for line in row.lines
    )


APART = notice(1, "03-02", "broker_to_broker", "03-03", roots="QLN 2QLN")
REGULAR = notice(2, "03-05", "regular_settlement", "03-06")


@pytest.mark.parametrize(
    ("told", "first", "last", "after"),
    [
        (notice(1, "03-02", "broker_to_broker", "03-03", "03-10"), "03-03", "03-10", "03-11"),
        (notice(1, "03-02", "no_automatic_exercise", None, "03-06"), "03-02", "03-06", "03-07"),
        (notice(1, "03-02", "no_automatic_exercise", status="headline"), "03-02", "03-20", "03-21"),
        (notice(1, "03-02", "no_automatic_exercise"), "03-02", "2028-01-21", "2030-01-01"),
        (notice(1, "03-05", "expiration_price", "03-06", "03-06"), "03-06", "03-06", "03-07"),
        (notice(1, "03-05", "expiration_price", status="headline"), "03-05", "03-06", "03-07"),
        (notice(1, "03-12", "cash_owed", "03-03", "03-10"), "03-03", "03-10", "03-11"),
    ],
)
def test_a_condition_stands_from_its_first_day_to_its_last(told, first, last, after):
    eve = str(day(first).replace(day=day(first).day - 1))
    assert [standing(when, told) for when in (eve, first, last, after)] == [[], [1], [1], []]


@given(st.permutations([APART, REGULAR, notice(3, "04-01", "broker_to_broker", "04-02")]))
def test_a_later_memo_ends_it_on_the_roots_that_it_names_whichever_came_first(memos):
    found = [ask("QLN", when, *memos).conditions for when in ("03-05", "03-06", "04-02")]
    assert [[(each.memo, *each.roots) for each in conditions] for conditions in found] == [
        [(1, "2QLN", "QLN")],
        [(1, "2QLN")],
        [(3, "QLN"), (1, "2QLN")],
    ]


def test_an_update_that_does_not_say_which_way_it_goes_ends_nothing():
    unclear = replace(REGULAR, conditions=())
    assert standing("03-09", APART, unclear, query="QLN260619C00010000") == [1]
    assert "read which way it goes" in said("QLN", "03-09", APART, unclear)
    assert "settle through NSCC again from Fri Mar 6" in said("QLN", "03-09", APART, REGULAR)


def test_a_price_told_again_replaces_the_first_and_another_expirations_does_not():
    first = notice(1, "03-05", "expiration_price", "03-06", "03-06", price=Decimal(9))
    again = notice(2, "03-06", "expiration_price", "03-06", "03-06", price=Decimal(8))
    next_week = notice(3, "03-06", "expiration_price", "03-13", "03-13", price=Decimal(7))
    assert standing("03-06", first, again, next_week) == [2]
    text = said("QLN", "03-06", first, again, next_week)
    assert "Conditions/OCC 2: QLN: OCC prices it at $8.00 for the expiration of Fri Mar 6, 2026." in text
    assert "To come on QLN, by #3: OCC prices it at $7.00" in text


def test_a_condition_on_one_root_is_not_anothers():
    halt = notice(1, "03-02", "no_automatic_exercise", None, "03-06", roots="QLN1 ZED")
    assert [standing("03-03", halt, query=query) for query in ("QLN1", "QLN", "1", "QLN2")] == [
        [1],
        [1],
        [1],
        [],
    ]
    assert (
        roots_on(["QLN"], day("03-03"), Timeline(CachedCatalog(MemoryCatalog(halt))))["QLN"].conditions == ()
    )


def test_the_conditions_of_an_event_go_when_it_is_called_off():
    merger = memo(1, "03-02", "distribution", terms("QLN", shares(100)), effective="03-09")
    merger = replace(merger, conditions=(Condition(kind="broker_to_broker", roots=("QLN",)),))
    call_off = memo(2, "03-04", "distribution", roots=("QLN",), called_off=True)
    assert [standing("03-05", merger), standing("03-09", merger), standing("03-09", merger, call_off)] == [
        [],
        [1],
        [],
    ]


def test_a_lookups_text_says_what_settles_late():
    split = memo(1, "03-02", "reverse_split", terms("QLN>QLN1", shares(12), in_lieu("0.5", delayed=True)))
    assert "/Settles late: cash in lieu of 0.5 QLN" in said("QLN1", "03-09", split)


STATED = AcceleratedExpiration(day("03-20"), stated=True)
LIST = memo(9, "03-17", "acceleration", status="notice", roots=("QLN", "ZED1"), accelerated_expiration=STATED)


@pytest.mark.parametrize(
    ("series", "when", "expiration"),
    [
        (".QLN260918C20", "03-18", "03-20"),
        (".QLN260918C20", "03-16", "09-18"),
        (".QLN260319C20", "03-18", "03-19"),
        (".QLN300118C20", "2028-03-01", "2030-01-18"),
        (".ZED260918C20", "03-18", "09-18"),
    ],
)
def test_the_monthly_list_alone_moves_a_series_that_would_outlive_it(series, when, expiration):
    found = ask(series, when, LIST).series
    assert found.expiration == parse_osi(found.new_symbol).expiration == day(expiration)


def test_an_accelerated_series_is_never_called_unchanged():
    text = said(".QLN260918C20", "03-23", LIST)
    assert "Under #9, this series expired early, on Fri Mar 20, 2026." in text
    assert "Unchanged" not in text
    assert "the later series of QLN expire early" in said("QLN", "03-18", LIST)


def test_the_list_reaches_a_root_whose_merger_is_not_on_file_and_doubts_its_deliverable():
    split = memo(1, "01-05", "reverse_split", terms("ZED>ZED1", shares(10, "ZED")), effective="01-12")
    (contract,) = ask("ZED1", "03-18", split, LIST).contracts
    assert (contract.accelerated_expiration, contract.trust) == (STATED, "caution")


@pytest.mark.parametrize(("when", "heading"), [("03-20", "In force"), ("03-21", "Expired")])
def test_a_contract_past_its_accelerated_date_has_expired(when, heading):
    merger = memo(1, "03-02", "cash_settlement", terms("QLN", cash(900)), effective="03-03")
    assert ask("QLN", when, merger, LIST).contracts[0].expired == (heading == "Expired")
    text = said("QLN", when, merger, LIST)
    assert {each for each in ("In force", "Expired") if f"{each}: QLN/" in text} == {heading}
