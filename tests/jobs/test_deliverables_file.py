import csv
import io
from collections import Counter
from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from occwatch.jobs.lookup import lookup
from occwatch.model.memo import AcceleratedExpiration, Review
from occwatch.store.records import MemoFile
from tests.compatibility.samples import SAMPLES, upgrade_to
from tests.invented import cash, day, headline, memo, reverse_split_story, shares, terms
from tests.support.memos import ticker


def file(office, *memos):
    now, partition = office.clock.now(), office.store.memos
    for each in memos:
        partition.save(MemoFile(memo=each, first_seen=now), partition.stored(each.number), now, [])


def export(office, *arguments, columns="root kind symbol quantity amount"):
    result = office.run("export", *arguments)
    assert result.exit_code == 0, result.output
    rows = csv.DictReader(io.StringIO(result.stdout))
    return [" ".join(filter(None, (row[name] for name in columns.split()))) for row in rows]


def split(number, root, posted="03-02", effective="03-09", **fields):
    new = terms(f"{root}>{root}1", shares(25, root))
    return memo(number, posted, "reverse_split", new, effective=effective, issuer=f"{root} Inc.", **fields)


@pytest.mark.parametrize(
    ("as_of", "parts"),
    [
        ("2026-03-13", []),
        ("2026-03-16", ["security QLN 12", "cash_in_lieu QLN 0.5"]),
        ("2026-03-24", ["security QLN 12", "cash 3.10"]),
        ("2026-06-11", ["security QLN 12", "cash 3.10", "security QLNW 3"]),
        ("2029-12-01", []),
    ],
)
def test_a_root_delivers_what_a_lookup_says_until_its_series_must_have_expired(office, as_of, parts):
    file(office, *reverse_split_story())
    rows = [f"{root} {part}" for root in ("2QLN1", "QLN1") for part in parts]
    assert export(office, "deliverables", "--as-of", as_of) == rows
    if parts:
        [contract] = lookup(office.services, "QLN1", day(as_of)).contracts
        assert set(export(office, "deliverables", "--as-of", as_of, columns="memo")) == {str(contract.memo)}


def test_a_standard_root_is_left_out_but_one_that_keeps_its_symbol_and_pays_cash_is_not(office):
    early = AcceleratedExpiration(day("02-20"), stated=False)
    file(
        office,
        memo(1, "02-02", "split", terms("ALDR", shares(100, "ALDR"), strike_divisor=2), effective="02-09"),
        memo(2, "02-02", "cash_settlement", terms("BRCH", cash("1250")), accelerated_expiration=early),
        headline(3, "02-02", "symbol_change", "CEDR>CEDX"),
    )
    assert export(office, "deliverables", columns="root amount accelerated_expiration trust") == [
        "BRCH 1250 2026-02-20 (expected) caution"
    ]


def test_each_row_says_how_far_it_can_be_trusted(office):
    def review(state):
        return Review(state=state, by="clerk", at=office.clock.now())

    file(
        office,
        split(1, "ALDR"),
        split(2, "BRCH", status="needs_review"),
        split(3, "CEDR", anticipated=True),
        split(4, "DOGW"),
        memo(5, "03-04", "reverse_split", called_off=True, roots=("DOGW",), issuer="DOGW Inc."),
        headline(6, "03-02", "reverse_split", "ELM>ELM1"),
        memo(7, "03-02", "distribution", roots=("FIR",), status="needs_review"),
        split(8, "GUM", review=review("corrected")),
        split(9, "HAZL", review=review("proposed")),
    )
    assert export(office, "deliverables", columns="root kind trust status called_off_by review") == [
        "ALDR1 security verified verified",
        "BRCH1 security needs_review needs_review",
        "CEDR1 security anticipated verified",
        "DOGW1 security called_off verified 5",
        "ELM1 unknown headline headline",
        "FIR unknown needs_review needs_review",
        "GUM1 security corrected verified corrected",
        "HAZL1 security needs_review verified proposed",
    ]


def test_pending_has_what_is_dated_ahead_or_may_be(office):
    file(
        office,
        split(1, "ALDR"),
        split(2, "BRCH", effective="04-01"),
        split(3, "BRCH", posted="03-05", effective="04-08", revision="revised"),
        memo(4, "03-02", "split", terms("CEDR", shares(100, "CEDR"), strike_divisor=2), effective="03-20"),
        memo(5, "2025-11-03", "cash_settlement", terms("DOGW", cash("900")), anticipated=True),
        memo(6, "2023-11-03", "cash_settlement", terms("ELM", cash("900")), anticipated=True),
        headline(7, "03-09", "reverse_split", "FIR>FIR1"),
        headline(8, "01-09", "reverse_split", "GUM>GUM1"),
    )
    assert export(office, "pending", columns="old_root root effective_date strike_divisor memo trust") == [
        "CEDR CEDR 2026-03-20 2 4 verified",
        "BRCH BRCH1 2026-04-08 3 verified",
        "DOGW DOGW 5 anticipated",
        "FIR FIR1 7 headline",
    ]


def test_a_changed_memo_shows_at_once_and_no_cell_is_a_formula(any_office):
    file(any_office, split(1, "ALDR"))
    assert export(any_office, "deliverables") == ["ALDR1 security ALDR 25"]
    file(any_office, replace(split(1, "BRCH", effective="03-06"), issuer="=HYPERLINK(1)"))
    assert export(any_office, "deliverables", columns="root issuer") == ["BRCH1 '=HYPERLINK(1)"]


def test_a_store_of_format_1_needs_no_command(office):
    upgrade_to(office, SAMPLES[0])
    file(office, split(95000, "LIME"))
    roots = export(office, "deliverables", "--as-of", "2026-06-01", columns="root")
    stored = {"OAKK1", "PINE1", "TEAK1", "ALDR1", "DGWD1", "BRCH1", "YEWW1", "CEDR1", "FIRR1"}
    assert set(roots) == {*stored, "LIME1"}


def test_reads_are_few_and_do_not_grow_with_unrelated_history(office, monkeypatch):
    def reads():
        counted = Counter()

        def counting(name, read):
            def spy(*arguments, **options):
                found = read(*arguments, **options)
                counted.update({name: 1, "items": len(found)})
                return found

            return spy

        with monkeypatch.context() as patch:
            for name in ("query", "get_many"):
                patch.setattr(office.store.table, name, counting(name, getattr(office.store.table, name)))
            patch.setattr(office.store.memos, "stored", None)
            patch.setattr(office.store.memos, "file", None)
            assert len(export(office, "deliverables")) == 30
            assert export(office, "pending") == []
        return counted

    file(office, *(split(1000 + n, ticker(n)) for n in range(30)))
    before = reads()
    for n in range(30):
        long_ago = str(date(2015, 1, 5) + timedelta(weeks=n))
        flex = memo(2000 + n, "03-02", "flex_consolidation", terms(f"2{ticker(n)}>{ticker(n)}"))
        file(office, split(1 + n, ticker(n), long_ago, long_ago), flex)
    assert reads() == before == {"query": 6, "get_many": 2, "items": 2 * (1 + 30 + 30)}
