"""A browser without the browser."""

import io
import re
from datetime import date

from bs4 import BeautifulSoup
from flask import Response, request

from occwatch.jobs.access.people import add_person
from occwatch.web.app import create_app
from tests.support import memos

# One for all tests, so that templates are compiled once.
APP = create_app(lambda: request.environ["office"].services)
TICKET = re.compile(r"[?&](answer|unsaved)=")  # "/book?answer=2026031013-9f86"


class Visitor:
    """Keeps cookies, and sends each form with the hidden fields that its page gave."""

    def __init__(self, office, address="https://pages.example"):
        self.address, self.client = address, APP.test_client()
        self.client.environ_base["office"] = office

    def open(self, path, method="GET", **options):
        """A form that leads to its own answer, or back to itself, is followed there."""
        response = self.send(path, method, **options)
        if method == "POST" and TICKET.search(response.location or ""):
            return self.send(response.location.partition("#")[0])
        return response

    def send(self, path, method="GET", **options):
        return self.client.open(path, method=method, base_url=self.address, **options)

    def soup(self, path):
        response = self.open(path)
        assert response.status_code == 200, text_of(response)
        return soup_of(response)

    def submit(self, page, action, **fields):
        """`page` is a path, or a response that has the form."""
        soup = self.soup(page) if isinstance(page, str) else soup_of(page)
        form = soup.select_one(f'form[action="{action}"]')
        hidden = {each["name"]: each["value"] for each in form.select("input[type=hidden]")}
        return self.open(action, "POST", data=hidden | fields)

    def load_book(self, text, **fields):
        """On the Book page, accepting how it would be read if they are asked."""
        response = self.submit("/book", "/book", desk="default", file=upload(text, "book.csv"), **fields)
        return self.teach("accept") if response.status_code == 303 else response

    def teach(self, action="show", **changes):
        """Sends the form that teaches a layout, and gives the page that follows."""
        form = self.soup("/book/layout").select_one("main form")
        response = self.open("/book/layout", "POST", data=filled(form) | changes | {"action": action})
        return self.open(response.location.partition("#")[0]) if response.location else response

    def sign_in(self, token, **fields):
        return self.submit("/sign-in", "/sign-in", token=token, **fields)


def signed_in(office, name, **rights):
    visitor = Visitor(office)
    visitor.sign_in(add_person(office.services, name, **rights))
    return visitor


def soup_of(response):
    return BeautifulSoup(response.text, "html.parser")


def text_of(found):
    """The words of an element, or of a response's page."""
    element = soup_of(found).main if isinstance(found, Response) else found
    return " ".join(element.get_text(" ").split())


def upload(data, name="memo.pdf"):
    return io.BytesIO(data.encode() if isinstance(data, str) else data), name


def file_story(office):
    """QLN's reverse split (70001), its moved date (70002), and its cash in lieu settled (70003)."""
    office.take(memos.reverse_split(70001, "QLN", ratio=8, posted=date(2026, 3, 9)))
    office.take(memos.reverse_split(70002, "QLN", ratio=8, effective=date(2026, 3, 16), mark="***Revised***"))
    office.take(memos.cash_in_lieu(70003, "QLN", cites=70002, posted=date(2026, 3, 24)))


def path_of(route, office):
    """A path that the route answers, once `file_story` has run."""
    sha256 = office.store.memos.file(70001).documents[0].sha256
    number = "70002" if route.view.startswith("customer_letter.") else "70001"  # a replaced memo has none
    path = route.path.replace("<number>", number).replace("<sha256>", sha256)
    path += "?name=clerk" * (route.view == "admin.people.page")
    return path + "?q=QLN" * path.endswith("lookup")


def filled(form):
    """What a browser would send for the form as it stands, but for its files and buttons."""
    fields = {}
    for each in form.select("[name]:is(input, textarea, select):not([type=file])"):
        if each.name == "select":
            chosen = each.select_one("[selected]") or each.option
            value = chosen.get("value", chosen.text)
        elif each.get("type") in ("checkbox", "radio"):
            value = each.get("value", "on") if each.has_attr("checked") else None
        else:
            value = each.text if each.name == "textarea" else each.get("value", "")
        if value is not None:
            fields.setdefault(each["name"], []).append(value)
    return {name: values if values[1:] else values[0] for name, values in fields.items()}
