"""A firm of any size, built cheaply, and a count of what each of its pages asks of the store."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from math import ceil

from flask import request

from occwatch.jobs.access.people import add_person, person_named
from occwatch.jobs.access.subscriptions import subscribe
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.editing import apply_desks
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.ingest.importing import Importer
from occwatch.jobs.poll import poll
from occwatch.model.clock import Deadline
from occwatch.store.activity import active
from occwatch.store.partition import number_key
from occwatch.store.records import Receipt, SignOff
from occwatch.store.store import Store
from occwatch.store.table import MAX_READS
from occwatch.web.app import create_app
from occwatch.web.routes import ROUTES
from tests.support import memos

ANSWERS = (200, 303, 404)  # a desk has no layout to download until it is taught one
_MEMOS_A_DAY = 9
_MEMOS_A_TICKER = 5
_PAGE_BYTES = 1024 * 1024  # the most that DynamoDB gives for one query
_FIRST_NUMBER = 10_000
# Asked as well as each route's plain address.
_NARROWED = (
    "/?desk=d0",
    "/api/todo?desk=d0",
    "/memos?since=2000-01-01&desk=d0",
    "/digest?desk=d0",
    "/audit?desk=d0",
    "/audit?person=Ann",
    "/api/changes?limit=200",
)
_OF_ONE_DESK = ("held_roots.", "rows.", "book", "holdings.", "admin.desks.", "customer_letter.accounts")
# One for all visits, so that templates are compiled once.
_APP = create_app(lambda: request.environ["services"], capped=True)


class CountedTable:
    """Counts requests as DynamoDB would need them."""

    def __init__(self, table):
        self._table, self.bulk = table, table.bulk
        self.requests = Counter()  # by partition

    def get(self, partition, key):
        self.requests[partition] += 1
        return self._table.get(partition, key)

    def get_many(self, partition, keys):
        self.requests[partition] += ceil(len(set(keys)) / MAX_READS)
        return self._table.get_many(partition, keys)

    def query(self, partition, *bounds, **options):
        items = self._table.query(partition, *bounds, **options)
        size = sum(len(item.key) + len(item.body) + 50 for item in items)
        self.requests[partition.partition("#")[0]] += 1 + size // _PAGE_BYTES
        return items

    def transact(self, writes):
        self.requests["writes"] += bool(writes)
        self._table.transact(writes)


def counted(services):
    table = CountedTable(services.store.table)
    return replace(services, store=Store(table, services.store.archive)), table.requests


def build(services, *, desks, memo_count, items, signed, accounts=1):
    """Each desk has the newest `items` memos open, was told of them, and has signed the `signed` before."""
    tables = (f'[desks.d{n}]\nemail = "d{n}@example.com"\nsign_off = true\n' for n in range(desks))
    apply_desks(services, "".join(tables))
    today, newest = services.today(), _FIRST_NUMBER + memo_count

    def root(number):
        return memos.ticker(number % max(memo_count // _MEMOS_A_TICKER, items + 1))

    listing = []
    for age in range(1, memo_count):
        is_open = age < items
        posted = today - timedelta(days=age // _MEMOS_A_DAY + (0 if is_open else 40))
        effective = today + timedelta(days=age % 20 - 3) if is_open else posted
        listing.append((newest - age, posted, effective, memos.reverse_split_title(root(newest - age))))
    importer = Importer(services, alert=False)
    importer.take("export.csv", memos.export_csv(*reversed(listing)))
    split = memos.reverse_split(newest, root(newest), posted=today, effective=today + timedelta(days=1))
    importer.take("split.txt", split.encode())
    for place, desk in enumerate(all_desks(services)):
        held = [root(newest - age) for age in range(items)] + [root(newest)] * (accounts if place == 0 else 0)
        lines = (
            f"A{row},{each:<6}{today + timedelta(days=400):%y%m%d}C00020000,3\n"
            for row, each in enumerate(held)
        )
        load_positions(services, desk, ("account,symbol,quantity\n" + "".join(lines)).encode())
        _past_work(services, desk.name, range(newest - items - signed + 1, newest - items + 1), newest)
    while poll(services, Deadline(services.clock)) and services.store.upgrade.value("only").below:
        continue


def revise_the_newest(services):
    """Until the next poll, each desk's saved list and breaks are out of date."""
    [file] = services.store.memos.newest(1)
    today, number, root = services.today(), file.memo.number + 1, file.memo.roots[0]
    revision = memos.reverse_split(number, root, posted=today, effective=today, mark="***Revised***")
    Importer(services, alert=False).take("revision.txt", revision.encode())


def _past_work(services, desk, signed, newest):
    """Written directly, since sending and signing so many would take minutes."""
    store, now = services.store, services.clock.now()
    with store.table.bulk():
        for number in range(signed.start, newest + 1):
            key, subject = number_key(number), f"A reverse split, 1 for 4 [OCC {number}]"
            reached = {f"{desk}@example.com": now}
            told = Receipt(
                destination=f"{desk}/email", subject=subject, queued_at=now, sent_at=now, reached=reached
            )
            store.commit(store.receipts.overwrite(f"{key}#alert-001#{desk}/email", told), active(key, now))
            if number in signed:
                word = SignOff(
                    number=number, reading=0, desk=desk, person="Ann", note="", at=now, subject=subject
                )
                store.commit(store.sign_offs.overwrite(f"{key}#{desk}#0", word))


def visit_every_page(services):
    """Each GET route as Lambda would serve it to a person on every desk: its address, answer and requests."""
    name = f"boss{len(services.store.people.all())}"
    headers = {"Authorization": f"Bearer {add_person(services, name, role='admin')}"}
    [file] = services.store.memos.newest(1)
    fillers = {
        "<number>": str(file.memo.number),
        "<sha256>": file.documents[0].sha256,
        "<secret>": subscribe(services, person_named(services, name).value, "d0"),
    }
    paths = []
    for route in (route for route in ROUTES if route.method == "GET" and "/sign-in/" not in route.path):
        path = route.path
        for blank, filler in fillers.items():
            path = path.replace(blank, filler)
        query = "?desk=d0" if route.view.startswith(_OF_ONE_DESK) or "desk" in route.path else ""
        query = f"?name={name}" if "person" in route.path else query
        paths.append((route.path, path + (f"?q={file.memo.roots[0]}" if "lookup" in path else query)))
    services, requests = counted(services)
    client = _APP.test_client()
    client.environ_base["services"] = services
    for label, path in (*paths, *zip(_NARROWED, _NARROWED, strict=True)):
        requests.clear()
        response = client.get(path, headers=headers)
        yield label, response, requests.copy()
