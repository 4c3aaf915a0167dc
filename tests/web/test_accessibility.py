"""Every page against axe's checks for WCAG 2.1 AA, in light and in dark."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe

from occwatch.jobs.access.people import add_person
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.web.routes import ROUTES
from tests.support.memos import reverse_split
from tests.web.visitor import path_of, signed_in, text_of

WCAG = {"runOnly": {"type": "tag", "values": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}}
COLOURS = {"runOnly": {"type": "rule", "values": ["color-contrast", "link-in-text-block"]}}
# Only the faults cross from the browser: what passed is most of an answer, and slow to send.
FAULTS = """rules => axe.run({...rules, resultTypes: ["violations"]})
    .then(found => found.violations.map(each => [each.id, each.nodes[0].html]))"""
COMMAND = re.compile(r"occwatch (import|positions|outbox|token|desks|digest|export|confirm|correct|restate)")


@pytest.fixture
def pages(office, story, token):
    """Their paths, in a store with something of each kind to show."""
    load_positions(office.services, desk_named(office.services, None), b"symbol,qty\nQLN   260619C00010000,5")
    office.publish(70010, "QLN", refused=True)
    office.take(reverse_split(70011, "DBT").replace("= 0.25", "= 0.52 (DBT)\nExercises are restricted."))
    office.site.faults["/hooks/default"] = None
    office.poll()
    office.poll(minutes=20)
    visitor = signed_in(office, "looker", role="admin")
    paths = [path_of(route, office) for route in ROUTES if route.method == "GET" and route.needs != "nothing"]
    found = {path: visitor.open(path) for path in (*paths, "/memos/70010", "/memos/70011", "/nowhere")}
    return {path: response for path, response in found.items() if b"<main" in response.data}


def test_every_page_passes_in_light_and_dark_and_fits_a_phone(office, browser, url, pages):
    faults = []
    headers = {"Authorization": f"Bearer {add_person(office.services, 'boss', role='admin')}"}
    with browser.new_context(
        base_url=url, extra_http_headers=headers, viewport={"width": 360, "height": 740}
    ) as context:
        context.add_init_script(Axe().axe_script)
        page = context.new_page()
        for path in (*pages, "/sign-in"):
            page.goto(path)
            papers = set()
            for scheme, rules in (("light", WCAG), ("dark", COLOURS)):
                page.emulate_media(color_scheme=scheme)
                papers.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
                faults += [(path, scheme, *each) for each in page.evaluate(FAULTS, rules)]
            assert (len(papers), page.evaluate("document.documentElement.scrollWidth")) == (2, 360), path
    assert faults == []


def test_no_page_sends_a_person_to_a_terminal(pages):
    assert [path for path, response in pages.items() if COMMAND.search(text_of(response))] == []
