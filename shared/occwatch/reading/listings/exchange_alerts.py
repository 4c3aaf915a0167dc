"""An exchange's page of alerts, and an alert's own page. No markup was captured, so we go by the links."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import chain
from typing import NamedTuple
from urllib.parse import parse_qs, unquote, urldefrag, urljoin, urlsplit

from bs4 import BeautifulSoup, Tag

_VENUES = 4  # an alert is posted once for each
_BYTES_READ = 2 * 1024 * 1024  # of a page; its newest alerts come first
_MOST_ATTACHMENTS = 40
_LINKING = ("about", "href", "src", "data")  # the attributes that may hold an address
# "/alert/2026/03/10/corporate-action-alert-acme-2", in which "-2" numbers the copy
_ALERT_PATH = re.compile(r"/(?:(?P<day>\d{4}/\d\d/\d\d)/)?(?P<slug>[^/]+?)(?:-(?P<copy>\d\d?))?/?$")
_CORPORATE_ACTION = re.compile(r"corporate.action", re.IGNORECASE)  # "Corporate Action", "corporate-action"
_BRACKETED_TICKER = re.compile(r"\(([A-Z]{1,6})\d?\)")  # "(ACME)", "(ACME1)"
_MEMO_NUMBER = re.compile(r"(?<!\d)[1-9]\d{4}$")  # ends "ACME Split 59135", "ACME_Split_59135"


@dataclass(frozen=True)
class ExchangeAlert:
    addresses: tuple[str, ...]  # of its copies
    day: date | None
    is_corporate_action: bool  # by its own word, which one now and then leaves out
    tickers: frozenset[str]


@dataclass(frozen=True)
class AlertsPage:
    alerts: list[ExchangeAlert]
    older: str | None  # the next page's address


class _Kind(NamedTuple):
    """All that the copies of one alert have in common."""

    day: date | None
    slug: str
    is_corporate_action: bool
    tickers: frozenset[str]


def read_alerts(data: bytes, address: str) -> AlertsPage:
    links = list(_links(data, address))
    titles = _titles([(link.partition("?")[0], tag) for link, tag in links if _is_alert(link, tag)])
    copies: dict[_Kind, list[tuple[int, str]]] = defaultdict(list)
    for link, title in titles.items():
        if found := _ALERT_PATH.search(link):
            copies[_kind(found, title)].append((int(found["copy"] or -1), link))
    alerts = [
        ExchangeAlert(addresses, kind.day, kind.is_corporate_action, kind.tickers)
        for kind, numbered in copies.items()
        for addresses in _by_alert([link for _, link in sorted(numbered)])
    ]
    following = _page_number(address) + 1
    return AlertsPage(alerts, next((link for link, _ in links if _page_number(link) == following), None))


def read_attachments(data: bytes, address: str) -> list[str]:
    """Its PDFs. Where some look like memos, the rest belong to the site's menus."""
    memos, others = [], []
    for link, tag in _links(data, address):
        folder, _, name = unquote(urlsplit(link).path).lower().rpartition("/")
        is_pdf = name.endswith(".pdf") or tag.get("type") == "application/pdf"
        label = tag.get_text(" ", strip=True) if tag.name == "a" else ""
        is_numbered = _MEMO_NUMBER.search(label) or (
            is_pdf and _MEMO_NUMBER.search(name.removesuffix(".pdf"))
        )
        if (is_pdf or "." not in name) and (is_numbered or "/alert-files" in folder):
            memos.append(link)
        elif is_pdf:
            others.append(link)
    return list(dict.fromkeys(memos or others))[:_MOST_ATTACHMENTS]


def _links(data: bytes, address: str) -> Iterator[tuple[str, Tag]]:
    """Those that stay on the page's own host."""
    with warnings.catch_warnings(action="ignore"):  # it warns of a page that is no HTML
        page = BeautifulSoup(data[:_BYTES_READ].decode(errors="replace"), "html.parser")
    base = address
    for tag in page.find_all():
        for target in (str(tag[name]) for name in _LINKING if tag.get(name)):
            with suppress(ValueError):
                link = urldefrag(urljoin(base, target.strip())).url
                if tag.name == "base":
                    base = link
                elif urlsplit(link)[:2] == urlsplit(address)[:2]:
                    yield link, tag


def _is_alert(link: str, tag: Tag) -> bool:
    return "/alert/" in urlsplit(link).path.rstrip("/") or "node--type-alert" in tag.get_attribute_list(
        "class"
    )


def _titles(links: list[tuple[str, Tag]]) -> dict[str, str]:
    """For each alert, the words of the parts of the page that link to it and to no other."""
    parts: dict[int, tuple[Tag, str | None]] = {}  # by identity, as tags that look alike are equal
    for link, tag in links:
        for part in chain([tag], tag.parents):
            if id(part) not in parts:
                parts[id(part)] = part, link
            elif parts[id(part)][1] in (link, None):
                break
            else:
                parts[id(part)] = part, None
    titles = {link: "" for link, _ in links}
    for part, owner in parts.values():
        if owner and (part.parent is None or parts[id(part.parent)][1] is None):
            titles[owner] += " " + " ".join(part.get_text(" ").split())
    return titles


def _kind(path: re.Match[str], title: str) -> _Kind:
    day = None
    with suppress(ValueError):
        day = date.fromisoformat((path["day"] or "").replace("/", "-"))
    return _Kind(
        day,
        _CORPORATE_ACTION.split(path["slug"])[-1],  # what goes before may name the venue
        bool(_CORPORATE_ACTION.search(f"{path['slug']} {title}")),
        frozenset(_BRACKETED_TICKER.findall(title)),
    )


def _by_alert(addresses: list[str]) -> list[tuple[str, ...]]:
    """Slugs are cut short, so two alerts of one day may share one. Their copies are numbered in turn."""
    return [tuple(addresses[start : start + _VENUES]) for start in range(0, len(addresses), _VENUES)]


def _page_number(address: str) -> int:
    number = parse_qs(urlsplit(address).query).get("page", [""])[0]
    return int(number) if number.isdecimal() and len(number) < 6 else 0
