"""One next step on a memo's page, for the desk that the link names, and then back to the list."""

from urllib.parse import urlsplit

import pytest

from tests.jobs.desks.test_held_roots import HALT, load
from tests.jobs.desks.test_todo import doubtful, headline
from tests.support.memos import reverse_split
from tests.web.test_corrections import FIVE, FORM, PAGE, send
from tests.web.visitor import signed_in, soup_of, text_of


@pytest.fixture
def two_desks(office):
    office.set_desks(equity="sign_off = true", futures="sign_off = true")
    office.configure(PAGES_URL="https://pages.example")
    office.publish(91001, "ALDR")
    office.poll()


def signed(office):
    return [(each.value.number, each.value.desk) for each in office.store.sign_offs.all()]


def in_view(page):
    return [text_of(each) for each in page.select("main button") if not each.find_parent("details")]


def test_a_memos_page_has_one_step_for_the_desk_of_its_link_and_then_leads_to_the_list(
    office, two_desks, clerk
):
    [link] = {
        url for url in office.mails("futures")[0].get_body(("plain",)).get_content().split() if PAGE in url
    }
    path = link.removeprefix(clerk.address)
    assert in_view(clerk.soup(path)) == ["Mark as handled for futures"]
    assert urlsplit(clerk.submit(path, f"{PAGE}/notes", note="Looking").location).query == "desk=futures"
    assert signed(office) == []
    listed = clerk.submit(path, f"{PAGE}/sign-off")
    assert "OCC 91001 is signed off for futures." in text_of(listed)
    assert "To do for the futures desk Nothing open" in text_of(listed)
    assert signed(office) == [(91001, "futures")]


def test_with_no_desk_in_the_link_none_is_chosen_for_them(office, two_desks, clerk):
    refused = clerk.submit(PAGE, f"{PAGE}/sign-off", desk="", note="Booked")
    assert (soup_of(refused).select_one("[aria-invalid]")["name"], signed(office)) == ("desk", [])


def test_a_memo_is_signed_off_from_the_list_in_one_press(office, two_desks, clerk):
    assert "To do for the futures desk 1 open" in text_of(clerk.submit("/", f"{PAGE}/sign-off"))
    assert signed(office) == [(91001, "equity")]


@pytest.mark.parametrize("cause", ["Its terms are unread", "Its terms are in doubt"])
def test_signing_what_is_unread_or_in_doubt_says_so_first(office, clerk, cause):
    headline(office, 91001, "ALDR") if "unread" in cause else office.take(doubtful(91001, "ALDR"))
    assert cause in text_of(clerk.soup(PAGE).select_one(f'form[action="{PAGE}/sign-off"]'))
    asked = clerk.submit("/", f"{PAGE}/sign-off")
    assert (cause in text_of(asked), signed(office)) == (True, [])
    assert "Nothing open" in text_of(clerk.submit(asked, f"{PAGE}/sign-off"))
    assert signed(office) == [(91001, "default")]


def test_a_proposals_author_is_not_asked_to_approve_it(office, clerk):
    office.configure(SECOND_PERSON="on")
    office.take(reverse_split(91001, "ALDR"))
    send(clerk, clerk.soup(FORM), FIVE)
    colleague = signed_in(office, "Ben")
    for path in ("/", PAGE, "/digest?desk=default", "/api/todo"):
        assert ["Approve the" in each.open(path).text for each in (clerk, colleague)] == [False, True], path


def test_no_digest_says_that_a_root_is_not_held_without_having_looked(office, two_desks, clerk):
    headline(office, 91002, "BRCH")
    assert "known to hold" not in text_of(clerk.open("/digest"))
    assert clerk.soup("/").find("a", string="The whole digest")["href"] == "/digest?desk=equity"


def test_with_no_desk_the_home_page_says_that_nobody_is_told(office, admin):
    office.configure(SLACK_WEBHOOK="", EMAIL_TO="")
    office.poll()
    text = text_of(admin.open("/"))
    assert ("nobody is told of any memo" in text, "Healthy" in text) == (True, False)


def test_a_halt_on_a_long_position_is_the_next_step_even_for_a_desk_that_signs_nothing_else(office):
    office.take(HALT)
    office.clock.move_to(2026, 3, 20, 7)
    clerk = signed_in(office, "clerk")
    assert in_view(clerk.soup("/memos/91003")) == []
    load(office, {("B2", "HLT   260320C00010000"): 22})
    page = clerk.soup("/memos/91003")
    assert (in_view(page), "22 long contracts" in text_of(page.select_one(".next"))) == (
        ["Mark as handled"],
        True,
    )
