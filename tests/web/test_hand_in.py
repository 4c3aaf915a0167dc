"""The drop zone in Chromium, with JavaScript on."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from occwatch.web.limits import LARGEST_BODY
from occwatch.web.server import serving

DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, text, size] of files) dataTransfer.items.add(new File([text.padEnd(size)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@pytest.fixture
def wakes():
    return []


@pytest.fixture
def page(browser, office, token, wakes):
    services = replace(office.services, rouse_sender=lambda: wakes.append("now"))
    with serving(services, "127.0.0.1", 0) as url, browser.new_context(base_url=url) as context:
        page = context.new_page()
        page.goto("/upload")
        page.get_by_label("Token").fill(token)
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url("/upload")
        yield page


def test_dropped_files_go_one_to_a_request_and_each_shows_what_became_of_it(office, page, wakes):
    pdfs = [office.publish(number, refused=True).decode() for number in range(70001, 70026)]
    office.poll()
    page.reload()
    expect(page.get_by_role("link", name="Open the PDF at OCC")).to_have_count(25)
    posts = []
    page.on("request", lambda request: request.method == "POST" and posts.append(request))

    files = [("1.pdf", pdfs[0], 0), ("big.pdf", "", LARGEST_BODY), ("<b>.pdf", "?", 0), ("2.pdf", pdfs[1], 0)]
    page.evaluate(DROP, files)

    expect(page.get_by_text("Files: 2 taken, 2 not taken.")).to_be_visible(timeout=30_000)
    expect(page.locator(".drop-zone > ul > li")).to_contain_text(
        ["going out now", "An upload may hold 4 MB", "<b>.pdf: no memo was found", "OCC 70002"]
    )
    expect(page.get_by_role("link", name="Open the PDF at OCC")).to_have_count(23)
    assert (len(posts), len(wakes)) == (4, 2)


def test_a_chosen_file_goes_at_once_and_one_that_does_not_get_through_says_so(office, page):
    pdf = {"name": "memo.pdf", "mimeType": "application/pdf", "buffer": office.publish(70001)}
    page.route("**/upload", lambda route: route.abort(), times=1)
    page.get_by_label("Memo files").set_input_files(pdf)
    expect(page.get_by_text("It did not get through: drop it again.")).to_be_visible(timeout=30_000)
    page.get_by_label("Memo files").set_input_files(pdf)
    expect(page.get_by_text("Files: 1 taken, 1 not taken.")).to_be_visible(timeout=30_000)


def test_the_outcome_comes_into_view_and_an_ended_session_is_no_success(office, page):
    pdfs = [office.publish(number, refused=True).decode() for number in range(70001, 70026)]
    office.poll()
    page.goto("/")
    page.locator("#health").scroll_into_view_if_needed()
    page.evaluate(DROP, [("1.pdf", pdfs[0], 0)])
    expect(page.get_by_text("1 updated")).to_be_in_viewport(timeout=30_000)
    office.clock.advance(hours=13)
    page.evaluate(DROP, [("2.pdf", pdfs[1], 0)])
    expect(page.get_by_text("sign in if it asks")).to_be_in_viewport(timeout=30_000)
    expect(page.get_by_text("Files: 1 taken, 1 not taken.")).to_be_visible()
