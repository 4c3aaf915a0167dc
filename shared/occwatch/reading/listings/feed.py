"""OCC's RSS feed."""

import io
import re
from contextlib import suppress
from datetime import UTC, date, datetime, time
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import parse_qsl
from zoneinfo import ZoneInfo

from occwatch.model.days import new_york_date
from occwatch.model.errors import UnreadableError
from occwatch.model.memo import Memo
from occwatch.reading.contents import Contents, Stamp
from occwatch.reading.dates import read_date
from occwatch.reading.decoding import decode, require_fair_size
from occwatch.reading.listings.headline import read_headline
from occwatch.reading.markup import tidy
from occwatch.reading.refusals import excerpt, refusal

_FEED_START = re.compile(r"<(?:rss|feed|rdf:RDF)[\s>]")  # '<rss version="2.0">'
_FEED_END = re.compile(r"</(?:rss|feed|rdf:RDF)\s*>")  # "</rss>"
_ITEM = re.compile(r"<(?:item|entry)[\s>/]")  # "<item>"
_NUMBER_IN_TITLE = re.compile(r"#\s?([0-9]{1,7})\b")  # "Information Memo #81001"
_NUMBER_IN_LINK = re.compile(r"[?&]number=([0-9]{1,7})\b")  # "/infomemos?number=81001"
_ANY_MEMO = re.compile(r"[?&]number=[0-9]|#\s?[0-9]{5}\b")  # either of those
_YEARS = range(1900, 2200)
_CHICAGO = ZoneInfo("America/Chicago")


def is_feed(text: str) -> bool:
    return bool(_FEED_START.search(text, 0, 2000))


def read_feed(data: bytes) -> Contents:
    require_fair_size(data)
    text = decode(data)
    start = _FEED_START.search(text, 0, 2000)
    if not start:
        raise refusal(text, "OCC's feed")
    if not _FEED_END.search(text):
        raise UnreadableError("the feed is cut short")
    # Starting at the root leaves out any entity declarations, and an encoding that no longer applies.
    entries = _entries(text[start.start() :])
    headlines = [_headline(entry) for entry in entries]
    memos = tuple(memo for memo in headlines if memo)
    if not memos and (entries or _ANY_MEMO.search(text)):
        raise UnreadableError("the feed's layout has changed: no item has a memo number and a subject")
    problems = [
        f"an item has no memo number or no subject: {excerpt(entry.get('title', ''))}"
        for entry, memo in zip(entries, headlines, strict=True)
        if not memo
    ]
    if (written := len(_ITEM.findall(text))) > len(entries):
        problems.append(f"the feed has {written} items, but only {len(entries)} could be read")
    stamps = (_stamp(memo.number, entry) for entry, memo in zip(entries, headlines, strict=True) if memo)
    return Contents(memos, tuple(problems), tuple(stamps))


def _entries(xml: str) -> list[Any]:
    import feedparser

    try:
        # Given text or bytes, feedparser might open them as an address or a path. A stream is only read.
        feed = feedparser.parse(io.BytesIO(xml.encode()), sanitize_html=False, resolve_relative_uris=False)
    except (ValueError, OverflowError, LookupError, AssertionError) as error:
        raise UnreadableError("the feed is not well-formed XML") from error
    if feed.bozo and not feed.entries:
        raise UnreadableError("the feed is not well-formed XML")
    return list(feed.entries)


def _headline(entry: Any) -> Memo | None:
    title = entry.get("title", "")
    titled, linked = list(_NUMBER_IN_TITLE.finditer(title)), _NUMBER_IN_LINK.search(entry.get("link", ""))
    # A title may cite another memo too, and then the link tells which number is its own.
    own = [found for found in titled if linked and found[1] == linked[1]]
    number = next(iter(own or titled), linked)
    in_title = title[number.end() :] if number and number.re is _NUMBER_IN_TITLE else title
    subject = tidy(entry.get("summary", "")) or tidy(in_title).strip(" -:")
    if not number or not subject:
        return None
    posted = _posting_date(_published(entry))
    categories = [tag.get("term") or "" for tag in entry.get("tags", [])]
    return read_headline(int(number[1]), subject, posted, categories=categories)


def _stamp(number: int, entry: Any) -> Stamp:
    query = entry.get("link", "").partition("?")[2].partition("#")[0]
    modified = {name.lower(): value for name, value in parse_qsl(query)}.get("lastmodifieddate", "")
    return Stamp(number, _instant(modified), _instant(_published(entry)))


def _published(entry: Any) -> str:
    return str(entry.get("published") or dict(entry).get("updated", ""))


def _posting_date(text: str) -> date | None:
    if (moment := _moment(text)) is None:
        return None
    # Midnight stands for a date with no time, which another zone would turn into the day before.
    return moment.date() if moment.tzinfo is None or moment.time() == time.min else new_york_date(moment)


def _instant(text: str) -> datetime | None:
    """OCC writes a time that has no zone as it is in Chicago."""
    moment = _moment(text)
    return moment and moment.replace(tzinfo=moment.tzinfo or _CHICAGO).astimezone(UTC)


def _moment(text: str) -> datetime | None:
    for parse in (parsedate_to_datetime, datetime.fromisoformat, _as_in_a_link):
        with suppress(ValueError, OverflowError):
            if (moment := parse(text.strip())).year in _YEARS:
                return moment
    day = read_date(text)
    return datetime.combine(day, time.min) if day else None


def _as_in_a_link(text: str) -> datetime:
    return datetime.strptime(text, "%m/%d/%Y %H:%M:%S").replace(tzinfo=_CHICAGO)
