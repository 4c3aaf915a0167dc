import pytest

from occwatch.model.desk import Holding
from occwatch.web.limits import LARGEST_BODY
from tests.support import memos
from tests.web.visitor import text_of, upload

POSITIONS = "account,symbol,quantity\nA-1,QLN   260619C00020000,7\n"


def sign(visitor, number=70001, **fields):
    return visitor.submit(f"/memos/{number}", f"/memos/{number}/sign-off", **{"desk": "default", **fields})


def test_a_refused_document_is_uploaded_and_the_next_poll_sends_its_terms(office, clerk):
    pdf = office.publish(70001, "QLN", refused=True)
    office.poll()
    assert "Still without a document: 1 QLN → QLN1: reverse split OCC 70001" in text_of(clerk.open("/upload"))
    text = text_of(clerk.submit("/upload", "/upload", file=upload(pdf)))
    assert (
        "Memos: 0 new, 1 updated, 0 unchanged. Any alerts are queued, and the next poll sends them." in text
    )
    assert "It waits for the next poll" in text_of(clerk.open("/memos/70001"))
    [document] = office.store.memos.file(70001).documents
    assert (document.way, document.by, document.source) == ("page", "clerk", "memo.pdf")
    office.poll()
    assert office.subjects()[-1].startswith("[Terms] QLN → QLN1")


def test_one_bad_file_is_named_and_the_others_are_taken(clerk):
    files = [upload(b"%PDF-1.4 cut", "cut.pdf"), upload(memos.reverse_split(70001, "QLN"))]
    text = text_of(clerk.submit("/upload", "/upload", file=files))
    assert "Memos: 1 new" in text
    assert "Not all of it could be read. cut.pdf: " in text


def test_a_hand_in_tells_of_every_file_and_of_those_cut_short_or_not_used(office, clerk):
    office.publish(70001, "QLN")
    office.poll()
    whole = memos.reverse_split(70002, "WXL")
    files = {
        "other.txt": memos.reverse_split(70001, "QLN", ratio=5),
        "cut.txt": whole[: whole.index("Pricing")].rstrip()[:-3],
        "empty.csv": memos.export_csv(),
        **{
            f"{number}.txt": memos.reverse_split(number, memos.ticker(number))
            for number in range(70003, 70025)
        },
    }
    text = text_of(
        clerk.submit("/upload", "/upload", file=[upload(data, name) for name, data in files.items()])
    )
    assert [name for name in files if name not in text] == []
    assert "other.txt is kept but not used, since another copy of OCC 70001 counts" in text
    assert "cut.txt: OCC 70002 is cut short" in text


@pytest.mark.parametrize(
    ("data", "name", "status", "cause"),
    [
        (b"", "", 400, "No file came with the form"),
        (b"", "empty.pdf", 400, "empty.pdf: the file is empty"),
        (b"\x89PNG", "scan.png", 400, "scan.png: this is an image"),
        (b"x" * LARGEST_BODY, "big.pdf", 413, "An upload may hold 4 MB: hand in a ZIP's files loose"),
    ],
    ids=["none", "empty", "image", "large"],
)
def test_an_upload_that_gives_nothing_names_the_cause(clerk, data, name, status, cause):
    response = clerk.submit("/upload", "/upload", file=upload(data, name))
    assert response.status_code == status
    assert cause in text_of(response)


def test_positions_are_loaded_for_the_chosen_desk_alone(office, program):
    office.set_desks(equity="", futures="")
    file = upload(POSITIONS + "A-2,nonsense!,1\n", "book.csv")
    text = text_of(program.client.post("/positions", data={"desk": "equity", "file": file}))
    assert "The equity desk now holds 7 contracts under 1 root." in text
    assert "book.csv: line 3" in text
    assert {each.key: each.value.by_root for each in office.store.books.all()} == {
        "equity": {"QLN": Holding(7, 1)}
    }


def test_a_file_that_is_no_positions_leaves_the_old_ones(office, clerk):
    clerk.load_book(POSITIONS)
    response = clerk.submit("/book", "/book", desk="default", file=upload("%PDF-1.7", "other.csv"))
    assert response.status_code == 400
    assert "Nothing was taken. other.csv: " in text_of(response)
    assert office.store.books.value("default").by_root == {"QLN": Holding(7, 1)}


def test_a_sign_off_is_under_the_tokens_name_and_is_given_once(office, story, clerk):
    key = clerk.soup("/").select_one("[name=csrf]")["value"]
    assert sign(clerk, 70003, note="Booked.", person="someone else").location == "/memos/70003#sign-off"
    text = text_of(clerk.open("/memos/70003"))
    assert "Handled for default by clerk, Tue Mar 10, 2026, 09:00 New York time. Booked." in text
    assert "Mark as handled" not in text
    again = clerk.open("/memos/70003/sign-off", "POST", data={"csrf": key, "desk": "default", "reading": "0"})
    assert again.status_code == 400
    assert "already signed off" in text_of(again)


def test_a_revision_reopens_a_sign_off(story, clerk):
    sign(clerk, 70001)
    assert "Reopened: revised by OCC 70002." in text_of(clerk.open("/memos/70001"))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"reading": "7"}, "has changed since you opened it"),
        ({"reading": ""}, "must be a whole number"),
        ({"desk": "bonds"}, "no desk named 'bonds'"),
        ({"note": "x" * 2001}, "at most 2,000 characters"),
    ],
    ids=["changed", "no reading", "desk", "note"],
)
def test_a_bad_sign_off_names_the_cause_and_records_nothing(office, story, clerk, fields, cause):
    response = sign(clerk, **fields)
    assert (response.status_code, office.store.sign_offs.all()) == (409 if "changed" in cause else 400, [])
    assert cause in text_of(response)
