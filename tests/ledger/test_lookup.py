from decimal import Decimal

import msgspec
import pytest
from msgspec.structs import replace

from occwatch.ledger.changes import what_changed
from occwatch.ledger.lookup import look_up
from occwatch.ledger.succession import predecessors
from occwatch.model import words
from occwatch.model.adjustment import Pricing, Series
from occwatch.model.errors import OccwatchError
from occwatch.reading.listings.headline import read_headline
from tests.invented import (
    CUSIP,
    MemoryCatalog,
    cash,
    contract_on,
    day,
    headline,
    memo,
    reverse_split_story,
    shares,
    terms,
)
from tests.support.memos import reverse_split as reverse_split_text

STORY = reverse_split_story()
SPIN_OFF = memo(
    1, "03-02", "distribution", terms("QLN>QLN1", shares(100), shares(8, "SPUN")), effective="03-09"
)


def ask(query, when, *memos):
    return look_up(query, day(when), MemoryCatalog(*memos))


def told(contracts):
    return [(each.root, each.memo, words.deliverable(each.deliverable)) for each in contracts]


@pytest.mark.parametrize(
    ("when", "expected"),
    [
        ("03-10", []),
        ("03-16", [("QLN1", 70002, "12 QLN + cash in lieu of 0.5 QLN")]),
        ("03-24", [("QLN1", 70003, "12 QLN + $3.10 cash")]),
        ("06-11", [("QLN1", 70004, "12 QLN + $3.10 cash + 3 QLNW")]),
    ],
)
def test_terms_are_those_of_the_date_asked(when, expected):
    answer = ask("QLN1", when, *STORY)
    assert told(answer.contracts) == expected
    assert answer.memos == (70004, 70003, 70002, 70001)


def test_changes_to_come_carry_their_dates_and_leave_out_what_was_replaced():
    upcoming = ask("QLN1", "03-06", *STORY).upcoming
    assert [(each.memo, each.effective_date) for each in upcoming] == [
        (70002, day("03-16")),
        (70003, day("03-24")),
        (70004, day("06-11")),
    ]


@pytest.mark.parametrize(
    "query", [" qln ", "QLNW", CUSIP.lower(), "70001", "# 70003", "robotics  QUILLON", "Quillon Inc."]
)
def test_any_identifier_finds_the_contracts(query):
    assert [each.root for each in ask(query, "07-01", *STORY).contracts] == ["QLN1", "2QLN1"]


@pytest.mark.parametrize(
    ("query", "root"), [("2qln", "2QLN1"), ("QLN1  261218C00005000", "QLN1"), (".QLN261218C5", "QLN1")]
)
def test_a_root_or_series_finds_only_itself_and_what_it_became(query, root):
    assert [each.root for each in ask(query, "07-01", *STORY).contracts] == [root]


@pytest.mark.parametrize("query", ["QLN.B", "qln/b", "QLN B", "QLNB"])
def test_a_share_class_is_found_in_each_spelling(query):
    merger = memo(
        1, "03-02", "contract_adjustment", terms("OLD>QLN3", shares(40, "QLN.B")), effective="03-09"
    )
    assert told(ask(query, "04-01", merger).contracts) == [("QLN3", 1, "40 QLN.B")]


def test_the_answer_is_json_with_amounts_as_strings():
    answer = msgspec.to_builtins(ask("QLN1", "03-24", *STORY))
    assert list(answer) == [
        "query",
        "as_of",
        "contracts",
        "upcoming",
        "memos",
        "links",
        "notes",
        "conditions",
    ]
    assert answer["contracts"][0]["multiplier"] == "100"
    assert answer["contracts"][0]["came_from"] == "QLN"


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        (" # ", "Give a root"),
        ("x" * 201, "longer than"),
        ("74999Z101", "check digit"),
        ("QLN261341C00020000", "not an OSI"),
    ],
)
def test_a_bad_query_names_its_cause(query, cause):
    with pytest.raises(OccwatchError, match=cause):
        ask(query, "07-01")


def test_a_standard_root_is_no_alias_of_the_adjusted_one():
    split = memo(2, "06-01", "split", terms("QLN", shares(100), contract_multiplier=2), effective="06-15")
    assert contract_on("QLN", day("04-01"), MemoryCatalog(SPIN_OFF)) is None
    answer = ask("QLN", "07-01", SPIN_OFF, split)
    assert told(answer.contracts) == [("QLN", 2, "100 QLN"), ("QLN1", 1, "100 QLN + 8 SPUN")]
    assert answer.notes == ("Only QLN series open before 2026-03-09 became QLN1; newer ones are standard.",)


def test_a_series_that_expired_first_was_never_adjusted():
    answer = ask("QLN260306C00005000", "07-01", SPIN_OFF)
    assert (answer.contracts, answer.upcoming, answer.memos) == ((), (), (1,))


def test_terms_that_a_follow_up_leaves_out_stay_in_force():
    pricing = Pricing({"QLN": Decimal(1)})
    first = memo(
        1,
        "03-02",
        "split",
        terms("QLN>QLN1", shares(150), multiplier=150, pricing=pricing),
        effective="03-09",
    )
    later = memo(2, "04-01", "further_adjustment", terms("QLN1", cash(900), multiplier=None))
    contract = contract_on("QLN1", day("04-01"), MemoryCatalog(first, later))
    assert (contract.multiplier, contract.pricing, contract.status, contract.caveats) == (
        150,
        None,
        "verified",
        (),
    )


def test_a_revision_known_only_as_a_headline_keeps_the_terms_and_says_so():
    revised = headline(2, "03-05", "distribution", "QLN>QLN1", revision="update")
    (contract,) = ask("SPUN", "03-06", SPIN_OFF, revised).upcoming
    assert told([contract]) == [("QLN1", 2, "100 QLN + 8 SPUN")]
    assert (contract.status, contract.effective_date) == ("headline", day("03-09"))
    assert contract.caveats == (
        "#2 is known only by its headline: its terms have not been read.",
        "The terms shown are those of #1, and may have changed.",
        "#2 gives no effective date; that of #1 is shown.",
    )


def test_a_headline_of_a_new_event_borrows_no_terms():
    split = memo(1, "01-05", "split", terms("QLN", shares(100)), effective="01-12")
    answer = ask("QLN", "07-01", split, headline(2, "06-01", "reverse_split", "QLN>QLN1"))
    assert told(answer.contracts) == [("QLN1", 2, "")]


def test_a_contract_is_as_doubtful_as_the_terms_that_it_inherits():
    later = memo(2, "04-01", "further_adjustment", terms("QLN1", shares(50), multiplier=None))
    (contract,) = ask("QLN1", "04-01", replace(SPIN_OFF, status="needs_review"), later).contracts
    assert contract.status == "needs_review"
    assert contract.caveats == ("#1 needs review: check its terms against OCC's words.",)


def test_an_uncertain_link_is_shown():
    later = memo(2, "04-01", "further_adjustment", terms("QLN1", shares(50)), issuer="Other Name Ltd.")
    answer = ask("QLN1", "04-01", SPIN_OFF, later)
    assert [link.certain for link in answer.links] == [False]
    assert answer.contracts[0].caveats[0].startswith("It is uncertain whether #2 is meant to follow #1")


def test_a_later_memo_that_could_not_be_read_is_not_passed_over():
    damaged = memo(2, "04-01", "further_adjustment", status="needs_review", roots=("QLN1",))
    (contract,) = ask("QLN1", "04-01", SPIN_OFF, damaged).contracts
    assert contract.caveats == ("#2 names QLN1, but no terms could be read in it.",)


def test_an_undated_anticipated_memo_is_never_in_force():
    answer = ask(
        "QLN", "12-01", memo(1, "03-02", "cash_settlement", terms("QLN", cash(900)), anticipated=True)
    )
    assert answer.contracts == ()
    assert [(each.effective_date, each.anticipated) for each in answer.upcoming] == [(None, True)]


def test_stages_take_effect_in_turn_and_outlive_an_undated_headline():
    stages = (
        terms("QLN", shares(100), cash(50), effective="08-12"),
        terms("QLN", shares(100), effective="08-13"),
    )
    staged = memo(1, "08-10", "cash_distribution", *stages)
    update = headline(2, "08-11", "cash_distribution", "QLN", revision="update")
    assert told(ask("QLN", "08-12", staged, update).contracts) == [("QLN", 2, "100 QLN + $50.00 cash")]
    assert told(ask("QLN", "08-13", staged).contracts) == [("QLN", 1, "100 QLN")]


def test_a_flex_consolidation_moves_only_its_series():
    series = (Series("C", day("11-20"), Decimal("42.5")),)
    moved = memo(1, "09-18", "flex_consolidation", terms("1QLN>QLN", series=series), effective="09-21")
    answer = ask("1QLN261120C00042500", "10-01", moved)
    assert (answer.contracts, answer.notes) == (
        (),
        ("#1 consolidates this series into QLN   261120C00042500.",),
    )
    assert ask("1QLN261120C00045000", "10-01", moved).notes == ()


def test_a_reused_root_owes_nothing_to_its_earlier_company():
    merger = terms("OLD>QLN1", shares(7, "GONE"), multiplier=150)
    old = memo(0, "2015-03-02", "contract_adjustment", merger, effective="2015-03-09", issuer="Oldham Mills")
    assert told(ask("OLD", "2015-04-01", old, SPIN_OFF).contracts) == [("QLN1", 0, "7 GONE")]
    assert ask("OLD", "04-01", old, SPIN_OFF).contracts == ()
    assert contract_on("QLN1", day("04-01"), MemoryCatalog(old, SPIN_OFF)).came_from == "QLN"


RENAMINGS = [
    headline(1, "2019-01-07", "symbol_change", "NOVA>PAST", issuer="Nova Past Inc."),
    headline(2, "02-02", "symbol_change name_change", "QLN>NOVA"),
    memo(3, "06-01", "contract_adjustment", terms("NOVA>BIGC1", shares(40, "BIGCO")), issuer="Novaline Inc."),
    headline(4, "07-01", "contract_adjustment", "BIGCO>MAYB1", anticipated=True, issuer="Big Co."),
]


def test_a_root_is_followed_through_every_change_of_symbol():
    assert told(ask("QLN", "08-03", *RENAMINGS).contracts) == [("BIGC1", 3, "40 BIGCO")]


def test_predecessors_go_back_in_time_only():
    catalog = MemoryCatalog(*RENAMINGS)
    assert [predecessors(ticker, catalog) for ticker in ("BIGCO", "PAST", "MAYB")] == [
        {"NOVA", "QLN"},
        {"NOVA"},
        set(),
    ]


def test_thousands_of_flex_consolidations_hide_no_adjustment():
    routine = [headline(number, "04-01", "flex_consolidation", "2QLN>") for number in range(2, 2000)]
    for query in ("QLN", "quillon"):
        catalog = MemoryCatalog(SPIN_OFF, *routine)
        answer = look_up(query, day("05-01"), catalog)
        assert told(answer.contracts) == [("QLN1", 1, "100 QLN + 8 SPUN")]
        assert answer.notes[-1].startswith("Only the newest FLEX consolidations")
        assert catalog.reads == 11


def test_common_words_cost_bounded_work_and_hide_no_whole_name():
    names = [
        (number, "Global Trust" if number == 1 else f"Global N{number} Trust") for number in range(1, 500)
    ]
    roots = {number: "".join(chr(65 + int(digit)) for digit in str(number)) for number, _ in names}
    catalog = MemoryCatalog(*(headline(n, "03-02", "split", roots[n], issuer=name) for n, name in names))
    answer = look_up("global trust", day("05-01"), catalog)
    assert (len(answer.memos), answer.memos[-1], catalog.reads) == (21, 1, 21)
    assert answer.notes[-1].startswith("Many memos match")
    assert look_up("global n7", day("05-01"), catalog).memos == (7,)


def test_stale_index_rows_are_ignored():
    catalog = MemoryCatalog(headline(1, "03-02", "distribution", "WRONG"), SPIN_OFF, *STORY)
    del catalog.memos[70001]
    assert look_up("WRONG", day("05-01"), catalog).memos == ()
    assert 70001 not in look_up("QLN", day("05-01"), catalog).memos


def test_an_anticipated_change_is_not_still_to_come_years_later():
    catalog = MemoryCatalog(
        memo(1, "03-02", "contract_adjustment", terms("QLN>BIG1", shares(40)), anticipated=True)
    )
    assert len(look_up("$QLN", day("12-01"), catalog).upcoming) == 1
    later = look_up("QLN US Equity", day("12-01").replace(year=2030), catalog)
    assert (later.upcoming, later.notes) == (
        (),
        ("#1 was anticipated, and seems not to have happened as told.",),
    )


@pytest.mark.parametrize(
    "words", ["Termination of Merger", "Merger Agreement Terminated", "Merger Withdrawn"]
)
def test_a_merger_that_is_called_off_is_never_final_or_in_force(words):
    merger = memo(1, "03-02", "cash_settlement", terms("QLN", cash("1820")), anticipated=True)
    end = read_headline(2, f"{merger.issuer} - {words} Option Symbol: QLN", day("04-01"))
    answer = ask("QLN", "05-01", merger, end)
    assert (answer.contracts, [link.kind for link in answer.links]) == ((), ["revises"])
    assert answer.upcoming[0].caveats[0].startswith("#2 says that #1 is cancelled")
    assert what_changed(merger, end) == ["the event is cancelled"]


def test_a_root_that_a_correction_took_away_leads_to_the_correction():
    correction = memo(
        2, "03-03", "distribution", terms("QLN>QLN2", shares(100)), effective="03-09", revision="correction"
    )
    answer = ask("QLN1", "05-01", SPIN_OFF, correction)
    assert (answer.contracts, answer.memos) == ((), (2, 1))
    assert answer.notes == ("#1 was revised by #2, which does not name this.",)


@pytest.mark.parametrize(
    ("mark", "flag", "said"),
    [("Cancelled", "[Called off] ", "Cancelled by OCC 91002"), ("Revised", "", "Revised by OCC 91002")],
)
def test_the_list_of_memos_says_what_a_later_one_did_to_each(office, mark, flag, said):
    office.take(reverse_split_text(91001, "ALDR"))
    office.take(reverse_split_text(91002, "ALDR", mark=f"*** {mark} ***"))
    listed = office.run("lookup", "ALDR").stdout.rpartition("\nOCC 91001")[2].strip()
    assert listed.startswith(f"{flag}ALDR → ALDR1")
    assert said in listed
