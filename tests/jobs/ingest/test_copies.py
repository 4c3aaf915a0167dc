"""Several copies of one memo: which counts, in any order, and a person's choice between them."""

import tempfile
from datetime import date, timedelta
from functools import cache
from hashlib import sha256

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from occwatch.demo.pdf import as_pdf
from occwatch.jobs.ingest.importing import handed_in
from occwatch.jobs.ingest.memos import file_document, file_headline, file_replaced
from occwatch.ledger.copies import is_disputed
from occwatch.reading.files import read_document
from occwatch.reading.listings.headline import read_headline
from occwatch.store.partition import number_key
from occwatch.store.records import Document
from occwatch.store.store import ONLY
from occwatch.store.table import Put, TableItem
from occwatch.wiring import wire
from tests.support.clock import FakeClock
from tests.support.memos import reverse_split, reverse_split_title
from tests.web.visitor import signed_in, text_of

REVISED, NEXT_DAY = {"mark": "*** Revised ***"}, {"posted": date(2026, 3, 11)}
each_order = pytest.mark.parametrize("order", [1, -1], ids=["forwards", "backwards"])


def text(ratio, **version):
    return reverse_split(91001, "ALDR", ratio=ratio, **version)


def pdf(ratio, **version):
    return as_pdf(text(ratio, **version))


def state(office):
    memo = office.store.memos.memo(91001)
    return memo.status, memo.ratio.old


def choose(office, data, by="Ann"):
    return office.run("choose", 91001, sha256(data).hexdigest()[:8], "--by", by)


@pytest.fixture
def disputed(office):
    """Two PDFs that cannot be ordered, of which staff were told. It gives the ratio of the one not in use."""
    for ratio in (4, 5):
        handed_in(office.services, "page", "Cy").take(f"{ratio}.pdf", pdf(ratio))
    office.poll()
    return {4: 5, 5: 4}[state(office)[1]]


@each_order
@pytest.mark.parametrize("first", [pdf(4), text(4)], ids=["pdf", "text"])
@pytest.mark.parametrize("later", [REVISED, NEXT_DAY], ids=["marked", "dated"])
def test_the_later_version_counts_whichever_came_first(office, first, later, order):
    for data in [first, pdf(5, **later)][::order] * 2:
        office.take(data)
    assert state(office) == ("verified", 5)


def test_an_old_copy_after_the_revised_one_tells_nobody(office):
    for data in (pdf(5, **REVISED), pdf(4)):
        office.take(data, alert=True)
        office.poll()
    assert len(office.slack()) == 1


@each_order
@pytest.mark.parametrize(
    ("other", "doubt"),
    [
        (text(5, **REVISED), "Text that was handed in contradicts the PDF"),
        (as_pdf(text(5, **REVISED).partition("CUSIP")[0]), "later version is on file, but it is cut short"),
        (
            as_pdf(text(4).replace("Disclaimer", "Background\nExercises are restricted.\nDisclaimer")),
            "neither",
        ),
    ],
    ids=["text", "cut", "one more sentence"],
)
def test_a_copy_that_cannot_take_the_place_of_a_pdf_is_never_passed_over_in_silence(
    office, other, doubt, order
):
    for data in [pdf(4), other][::order]:
        office.take(data)
    assert state(office) == ("needs_review", 4)
    assert doubt in office.store.memos.memo(91001).doubts[0].detail


@pytest.mark.parametrize(
    ("theirs", "status"), [({"posted": date(2026, 3, 9)}, "verified"), (REVISED, "needs_review")]
)
def test_the_fetched_copy_stays_in_force_and_only_a_later_one_casts_doubt(office, theirs, status):
    office.publish(91001, "ALDR")
    office.poll()
    office.take(pdf(5, **theirs))
    assert state(office) == (status, 4)


def test_a_first_copy_of_a_memo_that_occ_lists_as_revised_needs_review(office):
    office.publish(91001, "ALDR", refused=True, **REVISED)
    office.poll()
    office.take(pdf(4))
    assert state(office) == ("needs_review", 4)
    office.take(pdf(5, **REVISED))
    assert state(office) == ("verified", 5)


def test_a_choice_by_command_is_told_once_and_stands(office, disputed):
    assert "neither is dated or marked as the later" in office.slack_text()
    assert "With this one: ratio changed" in office.run("copies", 91001).stdout.splitlines()[1]
    for _ in range(2):
        office.run("choose", 91001, f"{disputed}.pdf", "--by", "Ann")
        for data in (pdf(4), pdf(5)):
            office.take(data)
        office.run("reparse")
        office.poll()
    assert (state(office), len(office.slack())) == (("verified", disputed), 2)
    assert "Ann chose this copy over 1 other." in office.slack_text()
    assert office.run("export", "audit").stdout.count(",chosen,") == 1


def test_choosing_the_copy_in_use_tells_nobody_and_can_be_undone(office, disputed):
    choose(office, pdf(in_use := state(office)[1]))
    office.poll()
    assert (state(office), len(office.slack())) == (("verified", in_use), 1)
    office.run("confirm", 91001, "--by", "Ann")
    choose(office, pdf(disputed), by="Ben")
    assert (state(office), office.store.memos.memo(91001).review) == (("verified", disputed), None)


@pytest.mark.parametrize(("version", "status"), [({}, "needs_review"), (REVISED, "verified")])
def test_a_choice_says_nothing_of_a_copy_that_comes_after_it(office, disputed, version, status):
    choose(office, pdf(disputed))
    office.take(pdf(10, **version))
    assert state(office)[0] == status


def test_a_choice_that_cannot_be_made_says_why(office, disputed):
    assert "names none of its copies" in office.run("choose", 91001, "x.pdf", "--by", "Ann").stderr
    office.configure(SECOND_PERSON="on")
    assert "someone else must choose it" in choose(office, pdf(disputed), by="cy").stderr
    assert state(office)[0] == "needs_review"


def test_a_choice_on_the_page(office, disputed):
    assert not signed_in(office, "Vi", role="viewer").soup("/memos/91001").select("[name=copy]")
    clerk = signed_in(office, "Ann")
    assert "Compare the copies and choose one" in text_of(clerk.soup("/memos/91001"))
    clerk.submit("/memos/91001", "/memos/91001/choose", copy=sha256(pdf(disputed)).hexdigest())
    assert state(office) == ("verified", disputed)
    assert "Ann chose this copy over 1 other." in text_of(clerk.soup("/memos/91001"))


def as_format_2(office, memo, documents, **others):
    """As a release left it that kept the record of the last copy, and no reading of any."""
    kept = [replace(each, reading=None, is_pdf=None, current_at=None) for each in documents]
    file = replace(office.store.memos.file(91001), memo=memo, documents=tuple(kept), reader=2, **others)
    item = TableItem("memo", number_key(91001), msgspec.json.encode(file).decode(), 2, "old")
    office.store.commit(Put(item), office.store.upgrade.remove(ONLY))


def test_an_old_store_whose_first_copy_had_displaced_the_revised_one_mends_itself(office):
    for data in (pdf(5, **REVISED), pdf(4)):
        office.take(data, alert=True)
    office.poll()
    as_format_2(office, read_document(pdf(4)), office.store.memos.file(91001).documents[::-1])
    assert "With this one: ratio changed" in office.run("copies", 91001).stdout
    office.poll()
    assert state(office) == ("verified", 5)
    assert "from 25 ALDR to 20 ALDR" in office.slack_text()


def test_an_old_store_keeps_a_doubt_that_stood_and_revives_none_that_was_settled(office, clock):
    office.publish(91001, "ALDR")
    office.poll()
    file = office.store.memos.file(91001)
    as_format_2(office, file.memo, file.documents, outdated_at=clock.now() + timedelta(seconds=1))
    office.poll()
    assert state(office)[0] == "verified"

    office.site.feed.clear()
    office.site.documents.clear()
    office.publish(91001, "ALDR", refused=True, **REVISED)
    office.poll()
    file = office.store.memos.file(91001)
    as_format_2(office, file.memo, file.documents, outdated_at=None, retitled_at=None)
    office.poll()
    assert state(office)[0] == "needs_review"


@cache
def copy(root, ratio, day, mark, whole, is_pdf):
    words = reverse_split(91001, root, ratio=ratio, posted=date(2026, 3, day), mark=mark)
    words = words if whole else words.partition("CUSIP")[0]
    data = as_pdf(words) if is_pdf else words.encode()
    return data, read_document(data)


MARKS = st.sampled_from(["", "", "*** Revised ***"])
COPIES = st.tuples(
    st.sampled_from(["ALDR", "ALDR", "ALDR", "BRCH"]),
    st.sampled_from([4, 5]),
    st.sampled_from([9, 10]),
    MARKS,
    st.sampled_from([True, True, False]),
    st.booleans(),
)
# Each is a version of the memo, how it came, and the minute at which it was had.
ARRIVALS = st.tuples(COPIES, st.sampled_from(["fetched", "reprint", "page", "page"]), st.integers(0, 9))


def file_after(facts, replaced_at):
    clock = FakeClock()
    start = clock.now()
    with tempfile.TemporaryDirectory() as home:
        services = wire({"OCCWATCH_HOME": home, "OCCWATCH_FETCH": "off"}, clock)
        for fact in facts:
            if isinstance(fact, str):
                headline = read_headline(91001, reverse_split_title("ALDR", mark=fact), None, None, ())
                file_headline(services, headline, news=True, polled=True)
                continue
            (data, reading), way, at = copy(*fact[0]), fact[1], start + timedelta(minutes=fact[2])
            document = Document(sha256=services.store.archive.put(data), received_at=at, source="", way=way)
            file_document(services, reading, document, news=True)
        if replaced_at is not None:
            file_replaced(services, 91001, start + timedelta(minutes=replaced_at))
        return services.store.memos.file(91001)


@settings(max_examples=40)
@given(
    st.lists(ARRIVALS, min_size=2, max_size=4, unique_by=lambda arrival: arrival[0]),
    MARKS,
    st.none() | st.integers(0, 9),
    st.data(),
)
def test_order_does_not_matter_and_repeating_changes_nothing(arrivals, mark, replaced_at, data):
    facts = [mark, *arrivals]
    shuffled = data.draw(st.permutations(facts))
    one, other = file_after(facts, replaced_at), file_after(shuffled, replaced_at)
    assert (one.memo, one.documents[-1]) == (other.memo, other.documents[-1])
    assert file_after([*shuffled, *facts], replaced_at) == other


@settings(max_examples=20)
@given(st.lists(st.tuples(st.sampled_from([4, 5]), st.sampled_from([9, 10]), MARKS), min_size=2, unique=True))
def test_whole_pdfs_are_disputed_exactly_when_the_latest_differ(versions):
    file = file_after([(("ALDR", *each, True, True), "page", at) for at, each in enumerate(versions)], None)
    latest = max(version[1:] for version in versions)
    ratios = {version[0] for version in versions if version[1:] == latest}
    assert file.memo.ratio.old in ratios
    assert is_disputed(file.memo) == (len(ratios) > 1)


@each_order
def test_the_reference_pair(office, reference, order):
    for path in sorted((reference / "forms" / "pairs").glob("94032-*"))[::order] * 2:
        office.take(as_pdf(path.read_text()))
    memo = office.store.memos.memo(94032)
    assert (memo.status, memo.ratio.old, memo.effective_date) == ("verified", 5, date(2026, 3, 18))
