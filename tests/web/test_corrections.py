"""Correcting a reading, adding notes and reading the audit, as a browser does."""

from pathlib import Path

import pytest

from occwatch.ledger.manual_terms import as_typed
from occwatch.model.review import ManualTerms
from occwatch.reading.files import read_file
from occwatch.web.correction_form import fields_of, typed_from
from tests.support.memos import reverse_split
from tests.web.visitor import filled, signed_in, soup_of, text_of

PAGE, FORM = "/memos/91001", "/memos/91001/correct"
FIVE = {"ratio": "1-for-5", "0.0.quantity": "20", "0.pricing": "0.2 x ALDR", "note": "Five, not four"}
EXAMPLES = sorted((Path(__file__).parents[1] / "reading" / "examples").glob("*.txt"))


def terms_in(soup):
    return filled(soup.select_one("form.terms"))


def send(visitor, soup, changes):
    return visitor.open(FORM, "POST", data=terms_in(soup) | changes)


@pytest.fixture
def told(office):
    office.publish(91001, "ALDR")
    office.poll()
    return office


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_form_holds_every_term_of_a_reading(path):
    memo = read_file(path.read_bytes()).memos[0]
    typed = ManualTerms.of(memo)
    assert as_typed(typed_from(fields_of(typed), typed), memo) == as_typed(typed, memo)


def test_a_correction_is_typed_beside_occs_text_and_shown_as_the_persons(told, clerk):
    form = clerk.soup(FORM)
    assert "has announced a 1-for-4" in form.pre.text
    assert send(clerk, form, FIVE).status_code == 303
    assert "As typed by clerk" in text_of(clerk.open(PAGE))
    for path in (PAGE, "/lookup?q=ALDR1&as_of=2026-04-01", "/memos"):
        assert "Corrected by clerk" in text_of(clerk.open(path))
        assert not [each for each in clerk.soup(path).select(".badge, .banner") if "Verified" in each.text]
    clerk.submit(PAGE, f"{PAGE}/retract", note="It was four")
    assert told.store.memos.memo(91001).review is None


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        ({"0.0.quantity": "2o"}, "must be a number"),
        ({"0.0.quantity": "-20"}, "must be more than zero"),
        ({"0.0.symbol": ""}, "Shares need a ticker"),
        ({"0.symbols": "A$B"}, "is not a root"),
        ({"ratio": "0-for-5"}, "must be more than zero"),
        ({"note": " "}, "Give your reason"),
        ({"overrule": "", "0.pricing": "0.3 ALDR"}, "formula gives 30"),
    ],
)
def test_a_form_that_is_refused_comes_back_as_typed(told, clerk, slip, cause):
    answer = send(clerk, clerk.soup(FORM), FIVE | slip)
    assert (answer.status_code, cause in text_of(answer)) == (400, True)
    assert soup_of(answer).select_one("[aria-invalid]")["name"] == next(iter(slip))
    assert ({"overrule": ""} | terms_in(soup_of(answer))).items() >= (FIVE | slip).items()


def test_the_slower_of_two_people_is_told_and_keeps_what_they_typed(told, clerk):
    other, ten = (
        signed_in(told, "Ben"),
        {"ratio": "1:10", "0.0.quantity": "10", "0.pricing": "", "note": "Ten"},
    )
    form = other.soup(FORM)
    send(clerk, clerk.soup(FORM), FIVE)
    answer = send(other, form, ten)
    assert (answer.status_code, told.store.memos.memo(91001).review.by) == (409, "clerk")
    assert "from 20 ALDR to 10 ALDR" in text_of(answer)
    assert send(other, soup_of(answer), {}).status_code == 303
    assert [act.note for act in told.store.memos.file(91001).acts] == ["Five, not four", "Ten"]


def test_terms_can_be_typed_for_a_headline_and_approved_by_another(office, clerk):
    office.configure(SECOND_PERSON="on")
    office.publish(91001, "ALDR", refused=True)
    office.poll()
    longer = soup_of(send(clerk, clerk.soup(FORM), FIVE | {"0.0.symbol": "aldr", "more": "0."}))
    send(clerk, longer, {"0.2.kind": "cash", "0.2.quantity": "$1,250", "0.pricing": "0.2 (ALDR) + 12.50"})
    assert "20 ALDR $1,250.00 cash" in text_of(clerk.open(PAGE))
    assert not clerk.soup(PAGE).select(f'form[action="{PAGE}/approve"]')
    assert office.store.memos.memo(91001).status == "headline"
    signed_in(office, "Ben").submit(PAGE, f"{PAGE}/approve")
    assert "approved by Ben" in text_of(clerk.open(PAGE))


def test_a_doubtful_reading_is_confirmed_beside_its_text(office, clerk):
    office.take(reverse_split(91001, "ALDR").replace("96199Y203", "96199Y204"))
    assert "check digit" in text_of(clerk.open(FORM))
    changed = clerk.open(f"{PAGE}/confirm", "POST", data=terms_in(clerk.soup(FORM)) | {"0.0.quantity": "20"})
    assert "You have changed the terms" in text_of(changed)
    assert (terms_in(soup_of(changed))["0.0.quantity"], office.store.memos.file(91001).acts) == ("20", ())
    clerk.open(f"{PAGE}/confirm", "POST", data=terms_in(clerk.soup(FORM)))
    assert "Confirmed by clerk" in text_of(clerk.open(PAGE))
    assert "In doubt" not in text_of(clerk.open(PAGE))


def test_only_a_fetched_copy_is_called_the_original(told, clerk):
    told.take(reverse_split(91002, "BRCH"), name="OCC")
    assert "Download the original" in text_of(clerk.open(PAGE))
    assert "original" not in text_of(clerk.open("/memos/91002"))


def test_a_desks_notes_sign_offs_and_receipts_are_its_own(office):
    office.set_desks(ops="", risk="sign_off = true")
    office.publish(91001, "ALDR")
    office.poll()
    ann, ben = signed_in(office, "Ann", desks=["ops"]), signed_in(office, "Ben", desks=["risk"])
    ann.submit(PAGE, f"{PAGE}/sign-off", desk="ops", note="Booked")
    ann.submit(PAGE, f"{PAGE}/notes", desk="ops", note="A late break")
    assert ann.submit(PAGE, f"{PAGE}/notes", desk="risk", note="Not mine").status_code == 403
    for path in (PAGE, "/audit", "/audit.csv"):
        for private in ("Booked", "A late break", "ops/slack"):
            assert private in ann.open(path).text
            assert private not in ben.open(path).text
    assert "Never signed risk" in text_of(ben.open("/audit"))
    assert "Added Ann" not in ben.open("/audit").text
    assert "Added Ann" in signed_in(office, "Cy", role="admin").open("/audit").text


def test_a_document_that_contradicts_typed_terms_is_taken_in_one_press(office, clerk):
    pdf = office.publish(91001, "ALDR", refused=True)
    office.poll()
    send(clerk, clerk.soup(FORM), FIVE | {"0.0.symbol": "ALDR"})
    send(clerk, clerk.soup(FORM), {"ratio": "1:10", "0.0.quantity": "10", "0.pricing": "", "note": "Ten"})
    assert not clerk.soup(PAGE).select(f'[action="{PAGE}/revert"]')
    office.take(pdf)
    assert clerk.soup(FORM).select(f'[action="{PAGE}/revert"]')
    clerk.submit(PAGE, f"{PAGE}/revert")
    file = office.store.memos.file(91001)
    assert (file.memo, file.memo.status) == (file.occ_memo, "verified")
