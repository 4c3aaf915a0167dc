"""What each page, export and poll asks of the store at a large firm: `python -m benchmarks.firm [FOLDER]`.

Requests are counted as DynamoDB would need them: a hundred keys to a batch, and a megabyte to a query.
A folder keeps the store for the next run on the same day.
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measure import Result, report
from occwatch.jobs.alerting.digest import DailyDigest
from occwatch.jobs.audit.trail import Question, Trail, audit_csv
from occwatch.jobs.desks import sign_offs
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.poll import poll
from occwatch.jobs.services import Services
from occwatch.messages.render import as_text
from occwatch.model.clock import Deadline
from occwatch.web.limits import LARGEST_BODY
from occwatch.wiring import wire
from tests.support import firm

SIZE = {"desks": 100, "memo_count": 27_000, "items": 200, "signed": 216, "accounts": 20_000}
A_TENTH = SIZE | {"desks": 10, "memo_count": 2_700, "accounts": 1}
MOST_REQUESTS = 50
MOST_TIMES = 1.5
AUDIT_ROWS_AT_ONCE = 100_000


def results(folder: Path) -> Iterator[Result]:
    services, tenth = _firm(folder / "whole", SIZE), _firm(folder / "tenth", A_TENTH)
    yield from _pages(services)
    firm.revise_the_newest(services)
    made = {path: requests.total() for path, _, requests in firm.visit_every_page(services)}
    busiest = max(made, key=made.__getitem__)
    yield Result("Most requests between a new memo and the next poll", made[busiest], MOST_REQUESTS, busiest)

    poll(services, Deadline(services.clock))
    idle, requests = firm.counted(services)
    poll(idle, Deadline(idle.clock))
    yield Result("Requests for an idle poll that asks OCC nothing", requests.total(), None)
    for name, work in (("The digests", _digests), ("export audit", _audit), ("export sign-offs", _sign_offs)):
        (seconds, size), (fewer_seconds, smaller) = _timed(work, services), _timed(work, tenth)
        ratio, detail = (seconds / size) / (fewer_seconds / smaller), f"{seconds:.1f} s, {size / 1e6:.1f} MB"
        yield Result(f"{name}, time a character: firm / a tenth", ratio, MOST_TIMES, detail)


def _pages(services: Services) -> Iterator[Result]:
    largest, start = 0, time.process_time()
    for path, response, requests in firm.visit_every_page(services):
        assert response.status_code in firm.ANSWERS, path
        largest, seconds = max(largest, len(response.data)), time.process_time() - start
        busiest = ", ".join(f"{name} {count}" for name, count in requests.most_common(2))
        detail = f"{len(response.data) / 1024:,.0f} KB, {seconds:.2f} s; {busiest}"
        yield Result(f"Requests for {path}", requests.total(), MOST_REQUESTS, detail)
        start = time.process_time()
    yield Result("The largest answer / 4 MB", largest / LARGEST_BODY, 1)


def _firm(home: Path, size: dict[str, int]) -> Services:
    unused = "http://127.0.0.1:9"
    settings = {"HOME": str(home), "SITE_URL": unused, "REPORTS_URL": unused, "FETCH": "off"}
    services = wire({f"OCCWATCH_{name}": value for name, value in settings.items()})
    if not services.store.memos.cursor():
        firm.build(services, **size)
    return services


def _timed(work: Callable[[Services], int], services: Services) -> tuple[float, int]:
    start = time.process_time()
    characters = work(services)
    return time.process_time() - start, characters


def _digests(services: Services) -> int:
    desks = all_desks(services)
    daily = DailyDigest(services, services.today(), desks)
    return sum(len(as_text(daily.digest_for(desk))) for desk in desks)


def _audit(services: Services) -> int:
    return sum(map(len, audit_csv(Trail(services, Question(), AUDIT_ROWS_AT_ONCE).whole())))


def _sign_offs(services: Services) -> int:
    return len(sign_offs.audit_csv(services))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        sys.exit(report(results(Path(sys.argv[1] if sys.argv[1:] else temporary))))
