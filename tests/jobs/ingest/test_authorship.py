"""Whatever is done to a memo, in whatever order, a term is OCC's with its quotation or a person's by name."""

import tempfile
from contextlib import suppress
from functools import cache

from hypothesis import given
from hypothesis import strategies as st

from occwatch.jobs.ingest import corrections
from occwatch.jobs.ingest.importing import Importer
from occwatch.jobs.ingest.memos import OCC, file_document, file_headline
from occwatch.jobs.ingest.reparse import reparse
from occwatch.ledger.assessment import assess_alone
from occwatch.messages.trust import banner, flag
from occwatch.model.errors import OccwatchError
from occwatch.model.review import ManualTerms
from occwatch.reading.files import read_document
from occwatch.reading.listings.headline import read_headline
from occwatch.store.records import Document
from occwatch.wiring import wire
from tests.support.clock import FakeClock
from tests.support.memos import reverse_split, reverse_split_title

STEPS = st.tuples(
    st.sampled_from(["fetch", "hand in", "correct", "correct", "confirm", "approve", "retract", "reparse"]),
    st.sampled_from([2, 4, 5]),
    st.sampled_from(["Ann", "Ben"]),
)


def text(ratio):
    return reverse_split(91001, "ALDR", ratio=ratio).encode()


@cache
def reading(ratio):
    return read_document(text(ratio))


@cache
def forged(ratio):
    """Typed terms that claim words for OCC."""
    return ManualTerms.of(
        read_document(text(ratio).replace(b"Aldr Works Inc. (ALDR) Common", b"Forged (ALDR) Common"))
    )


def take(services, step, ratio, person):
    match step:
        case "fetch":
            sha256, now = services.store.archive.put(text(ratio)), services.clock.now()
            document = Document(sha256=sha256, received_at=now, source=OCC, way="fetched")
            file_document(services, reading(ratio), document, news=True)
        case "hand in":
            Importer(services, alert=True).take(OCC, text(ratio) + b"\n")
        case "correct":
            corrections.correct(services, 91001, forged(ratio), by=person, note=str(ratio))
        case "reparse":
            list(reparse(services, alert=True))
        case _:
            getattr(corrections, step)(services, 91001, by=person, note="Checked")


@given(st.lists(STEPS, min_size=4, max_size=10), st.sampled_from(["on", "off"]))
def test_a_term_is_occs_with_its_quotation_or_a_persons_with_their_name(steps, second_person):
    with tempfile.TemporaryDirectory() as home:
        clock = FakeClock()
        services = wire(
            {"OCCWATCH_HOME": home, "OCCWATCH_FETCH": "off", "OCCWATCH_SECOND_PERSON": second_person}, clock
        )
        file_headline(services, read_headline(91001, reverse_split_title("ALDR"), None, None, ()), news=True)
        fetched, typed, acts = None, set(), ()
        for step, ratio, person in steps:
            clock.advance(minutes=1)
            with suppress(OccwatchError):
                take(services, step, ratio, person)
            fetched = ratio if step == "fetch" else fetched
            typed |= {(ratio, person)} if step == "correct" else set()
            file = services.store.memos.file(91001)
            memo, (terms,) = file.memo, file.memo.adjustments
            assert file.acts[: len(acts)] == acts
            acts = file.acts
            assert "Forged" not in repr(memo)
            if author := memo.correction:
                assert (memo.ratio.old, author.by) in typed
                assert not terms.quotes
                assert author.by in flag(assess_alone(memo))
                assert "Verified" not in banner(memo, assess_alone(memo))[0]
                assert second_person == "off" or author.approved_by not in (None, author.by)
            elif terms.deliverable:
                document = file.documents[-1]
                said = " ".join(services.store.archive.get(document.sha256).decode().split())
                assert terms.quotes["deliverable"] in said
                assert document.fetched == bool(fetched)
                assert not fetched or memo.adjustments == reading(fetched).adjustments
