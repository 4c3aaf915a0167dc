"""Restating without a store: books as lines of text, and memos in memory."""

import csv
import io
from contextlib import contextmanager

from occwatch.book.reading import open_book
from occwatch.book.restate import Restating, write_csv
from occwatch.ledger.catalog import CachedCatalog
from occwatch.ledger.plan import plan_for_memos
from occwatch.ledger.schedule import plan_between
from occwatch.ledger.timeline import Timeline
from tests.invented import MemoryCatalog, day

HEADER = "account,symbol,quantity"


def plan_of(memo, *others_on_file):
    return plan_for_memos([memo], MemoryCatalog(memo, *others_on_file))


def plan_on(when, *memos):
    return plan_between(day(when), day(when), memos, Timeline(CachedCatalog(MemoryCatalog(*memos))))


@contextmanager
def book_of(*lines, header=HEADER, problems=None):
    source = io.BytesIO("\n".join([header, *lines]).encode())
    with open_book(source, ([] if problems is None else problems).append) as book:
        yield book


def restate_by(plan, *lines, header=HEADER):
    """The rows, the problems reported, and the finished pass."""
    out, problems = io.StringIO(), []
    with book_of(*lines, header=header, problems=problems) as book:
        restating = Restating(book, plan, book.as_of)
        write_csv(restating.header, restating.rows(), out)
    return list(csv.DictReader(io.StringIO(out.getvalue(), newline=""))), problems, restating
