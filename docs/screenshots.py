"""Takes the pictures in docs/images: `make screenshots`.

It plays the demo, and then does in Chromium the work that the demo leaves for a visitor.
"""

import logging
import os
import shutil
import sys
from datetime import date
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

from occwatch.demo.stage import Stage, open_stage
from occwatch.demo.tour import DESK, DISTRIBUTION, MISPRINTED_CASH, Tour
from occwatch.jobs.access.people import add_person
from occwatch.web.server import serving

IMAGES = Path(__file__).with_name("images")
TODAY, TOMORROW = date(2026, 3, 17), date(2026, 3, 18)  # fixed, so that a picture changes only with its page
WIDTH = 1120
_QUALITY = 75  # of a WebP, which is then less than half the size of a PNG
_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


def main() -> None:
    if not (chromium := next(filter(None, map(shutil.which, _BROWSERS)), None)):
        sys.exit(f"The pictures need a browser, and none of {', '.join(_BROWSERS)} is on PATH.")
    os.environ["no_proxy"] = "127.0.0.1"
    logging.getLogger("occwatch").setLevel(logging.ERROR)
    with open_stage() as bare, serving(bare.services, "127.0.0.1", 0) as url, sync_playwright() as playwright:
        stage = bare.linking_to(url)
        Tour(stage, TODAY, heading=lambda _: None, show=lambda _: None).run()
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", _OFFLINE])
        page = browser.new_page(base_url=url, viewport={"width": WIDTH, "height": 700}, locale="en-US")
        alert(page, stage)
        sign_in(page, add_person(stage.services, "Ben", desks=[DESK]))
        for step in (morning_list, hand_in, correct, book, sign_off, look_up):
            step(page)


def alert(page: Page, stage: Stage) -> None:
    body = stage.mail(DESK, "[No terms yet]", str(DISTRIBUTION)).get_body(("html",))
    assert body is not None
    page.set_content(body.get_content())
    page.set_viewport_size({"width": 720, "height": 100})
    page.screenshot(path=IMAGES / "alert.webp", quality=_QUALITY, full_page=True)
    page.set_viewport_size({"width": WIDTH, "height": 700})


def sign_in(page: Page, token: str) -> None:
    page.goto("/")
    page.get_by_label("Token").fill(token)
    page.get_by_role("button", name="Sign in").click()


def morning_list(page: Page) -> None:
    shoot(page, "list.webp", start=page.locator("#todo"), down_to=page.locator("#todo"))


def hand_in(page: Page) -> None:
    with page.expect_download() as download:
        page.locator(f"#todo a[href$='number={DISTRIBUTION}']").click()
    page.get_by_label("Memo files").set_input_files(
        {
            "name": download.value.suggested_filename,
            "mimeType": "application/pdf",
            "buffer": download.value.path().read_bytes(),
        }
    )
    expect(page.locator("#todo")).not_to_contain_text("hand it in")
    shoot(page, "hand-in.webp", start=page.locator(".drop-zone"), down_to=page.locator(".drop-zone"))


def correct(page: Page) -> None:
    page.locator(f"#todo a[href*='/{MISPRINTED_CASH}/correct']").click()
    shoot(page, "correct.webp", down_to=page.locator("fieldset.part").nth(1))
    page.get_by_label("Quantity, or dollars").nth(1).fill("125.00")
    page.get_by_label("Why, and where you found it").fill("$125, not $152: the dividend is $1.25 a share.")
    page.get_by_role("button", name="Save the correction").click()
    expect(page.get_by_role("main")).to_contain_text("Corrected by Ben")


def book(page: Page) -> None:
    page.get_by_role("link", name="Day", exact=True).click()
    page.get_by_label("Day", exact=True).fill(str(TOMORROW))
    page.get_by_role("button", name="Show").click()
    shoot(page, "book.webp", down_to=page.get_by_role("table"))


def sign_off(page: Page) -> None:
    page.goto(f"/memos/{DISTRIBUTION}?desk={DESK}")
    page.get_by_label("Note", exact=True).fill("Booked 2 rows, and told both customers.")
    form = page.locator("form", has=page.get_by_role("button", name="Mark as handled"))
    shoot(page, "sign-off.webp", start=page.locator("#sign-off"), down_to=page.locator("#sign-off"))
    form.get_by_role("button").click()
    expect(page.get_by_role("main")).to_contain_text("is signed off")


def look_up(page: Page) -> None:
    page.goto(f"/lookup?q=FNMP1&as_of={TOMORROW}")
    page.get_by_label("FNMP price").fill("21.40")
    page.get_by_role("button", name="Work it out").click()
    expect(page.get_by_role("article")).to_contain_text("a contract")
    shoot(page, "page.png", down_to=page.get_by_role("main"))


def shoot(
    page: Page,
    name: str,
    *,
    down_to: Locator,
    start: Locator | None = None,
) -> None:
    """A band of the page, from the top of `start` or of the page to the foot of `down_to`."""
    page.wait_for_load_state()
    page.mouse.move(0, 0)
    top, bottom = _edge(start, "top") - 8 if start else 0, _edge(down_to, "bottom") + 8
    page.screenshot(
        path=IMAGES / name,
        quality=_QUALITY if name.endswith(".webp") else None,
        full_page=True,
        clip={"x": 0, "y": top, "width": WIDTH, "height": bottom - top},
    )


def _edge(element: Locator, side: str) -> int:
    return round(
        float(element.evaluate("(it, side) => (scrollTo(0, 0), it.getBoundingClientRect()[side])", side))
    )


if __name__ == "__main__":
    main()
