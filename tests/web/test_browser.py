"""The pages in Chromium, at a phone's width and with JavaScript off."""

import pytest
from playwright.sync_api import expect

PHONE = {"width": 360, "height": 740}


@pytest.fixture
def page(browser, url, token):
    with browser.new_context(base_url=url, viewport=PHONE, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto("/memos/70002")
        page.get_by_label("Token").fill(token)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("heading", level=1)).to_contain_text("QLN → QLN1: 1-for-8 reverse split")
        yield page


def test_sign_in_search_change_the_date_and_price_it(page):
    page.get_by_role("link", name="To do").click()
    page.get_by_role("searchbox").fill("qln1")
    page.get_by_role("button", name="Look up").click()
    expect(page.get_by_role("heading", name="In force")).to_have_count(0)
    page.get_by_label("On", exact=True).fill("2026-03-24")
    page.get_by_role("button", name="Look up").click()
    expect(page.get_by_role("article")).to_contain_text("$4.00 cash")
    page.get_by_label("QLN price").fill("10")
    page.get_by_role("button", name="Work it out").click()
    expect(page.get_by_role("article")).to_contain_text("$124.00 a contract")


def test_upload_a_memo_and_sign_it_off(office, page):
    pdf = {"name": "70009.pdf", "mimeType": "application/pdf", "buffer": office.publish(70009, "WXL")}
    page.get_by_role("link", name="Upload").click()
    page.get_by_label("Memo files").set_input_files(pdf)
    page.get_by_role("button", name="Upload memos").click()
    expect(page.get_by_role("status")).to_contain_text("1 new")
    page.get_by_role("link", name="WXL → WXL1").click()
    page.get_by_text("Sign it off").click()
    page.get_by_label("Note", exact=True).fill("Booked")
    page.get_by_role("button", name="Mark as handled").click()
    expect(page.get_by_text("Handled for default by clerk")).to_be_visible()


def test_the_session_holds_on_arriving_from_another_site(page, url):
    mail = url.replace("127.0.0.1", "localhost") + "/mail"
    link = f'<a href="{url}/memos/70003">OCC 70003</a>'
    page.route(mail, lambda route: route.fulfill(content_type="text/html", body=link))
    page.goto(mail)
    page.get_by_role("link").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("QLN1: cash in lieu")


def test_every_page_is_styled_and_fits_a_phone(page):
    for path in ("/", "/memos", "/memos/70001", "/lookup?q=QLN", "/digest", "/upload"):
        page.goto(path)
        expect(page.get_by_role("banner")).to_have_css("display", "flex")
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], path


def test_the_first_item_of_the_list_is_on_a_phones_first_screen(office, page):
    office.publish(70009, "WXL", refused=True)
    office.poll()
    page.goto("/")
    expect(page.locator(".todo li").first).to_be_in_viewport(ratio=1)
