"""An exchange's page of alerts, and an alert's own page. No markup was captured, so we go by the links."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple
from urllib.parse import parse_qs, urldefrag, urljoin, urlsplit

from bs4 import BeautifulSoup, Tag

_VENUES = 4  # an alert is posted once for each
_BYTES_READ = 2 * 1024 * 1024  # of a page; its newest alerts come first
_MOST_ATTACHMENTS = 40
# "/alert/2026/03/10/corporate-action-alert-acme-2", in which "-2" numbers the copy
_ALERT_PATH = re.compile(r"/alert/(?:(?P<day>\d{4}/\d\d/\d\d)/)?(?P<slug>[^/]+?)(?:-(?P<copy>\d\d?))?/?$")
_CORPORATE_ACTION = re.compile(r"corporate.action", re.IGNORECASE)  # "Corporate Action", "corporate-action"
_BRACKETED_TICKER = re.compile(r"\(([A-Z]{1,6})\d?\)")  # "(ACME)", "(ACME1)"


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
    titles: dict[str, str] = defaultdict(str)
    for link, tag in links:
        if _ALERT_PATH.search(urlsplit(link).path):
            titles[link.partition("?")[0]] += " " + tag.get_text(" ")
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
    """Its PDFs. Where some are in the alerts' own folder, the rest belong to the site's menus."""
    links = dict.fromkeys(link for link, _ in _links(data, address))
    pdfs = [link for link in links if urlsplit(link).path.lower().endswith(".pdf")]
    return ([link for link in pdfs if "/alert-files/" in link] or pdfs)[:_MOST_ATTACHMENTS]


def _links(data: bytes, address: str) -> Iterator[tuple[str, Tag]]:
    """Those that stay on the page's own host."""
    with warnings.catch_warnings(action="ignore"):  # it warns of a page that is no HTML
        page = BeautifulSoup(data[:_BYTES_READ].decode(errors="replace"), "html.parser")
    for tag in page.find_all():
        if isinstance(target := tag.get("about") or tag.get("href"), str):
            with suppress(ValueError):
                link = urldefrag(urljoin(address, target.strip())).url
                if urlsplit(link)[:2] == urlsplit(address)[:2]:
                    yield link, tag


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
