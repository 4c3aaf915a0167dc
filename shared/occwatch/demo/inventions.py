"""The invented memos and files, dated from a given day so that they are always current."""

from datetime import date, datetime, timedelta
from itertools import takewhile

from jinja2 import Environment, PackageLoader, StrictUndefined

from occwatch.demo.pdf import as_pdf
from occwatch.demo.stand_in import Posting, StandIn
from occwatch.model.days import expected_early_expiration, new_york_date, next_business_day

_files = Environment(loader=PackageLoader("occwatch.demo", "files"), undefined=StrictUndefined)
_files.filters |= {
    "long": lambda day: f"{day:%B} {day.day}, {day.year}",
    "short": lambda day: f"{day:%m/%d/%Y}",
    "osi": lambda day: f"{day:%y%m%d}",
}


def invented(name: str, today: date, **values: object) -> str:
    defaults = {
        "today": today,
        "tomorrow": next_business_day(today),
        "split_day": next_business_day(today + timedelta(days=6)),
        "expiration": expected_early_expiration(today + timedelta(days=90)),  # a monthly one
    }
    return _files.get_template(name).render(defaults | values)


def publish(site: StandIn, number: int, name: str, now: datetime, **values: object) -> None:
    """Lists an invented memo in the feed, and serves it as a PDF."""
    text = invented(name, new_york_date(now), number=number, **values)
    subject, *header = takewhile(lambda line: "Symbol" in line or "Subject" in line, text.splitlines()[2:])
    title = [subject.removeprefix("Subject: "), *header]
    site.documents[number] = as_pdf(text)
    site.feed.append(Posting(number, " ".join(title), now))
