"""What leaves each kind of record that the first release did not have. None of it concerns the ops desk."""

import io
import os
from dataclasses import replace
from datetime import date
from threading import Event

from occwatch.demo.exchange import ALERTS
from occwatch.jobs.watched_folder import take_finished
from occwatch.sources.folder import Folder
from tests.compatibility.morning import browser, run, saved, submit
from tests.support.memos import reverse_split

UNADJUSTED = b"account,symbol,quantity\nB-1,ELMM  260619C00010000,4\nB-1,YEWW1 260619C00010000,1\n"


def use_the_rest(office, folder):
    _save_to_a_watched_folder(office, folder, reverse_split(90900, "ELMM", effective=date(2026, 3, 10)))
    office.configure(SECOND_PERSON="on")
    site = office.site
    office.configure(REPRINTS_URL=site.url + ALERTS)
    site.exchange.post("/alert/2026/03/10/corporate-action-alert", "Corporate Action Alert", {})
    site.feed[2] = replace(site.feed[2], modified=office.clock.now(), posted=office.clock.now())
    office.poll()
    run(office, "numbers", "settle", "91010", "--by", "night-shift", "--note", "Not in OCC's search")

    retyped = saved(folder, "retyped.txt", reverse_split(90900, "ELMM", ratio=5, effective=date(2026, 3, 10)))
    terms = saved(folder, "terms.json", run(office, "parse", retyped, "--json"))
    run(office, "correct", 90900, terms, "--by", "night-shift", "--note", "OCC rang to say 1-for-5")
    run(office, "approve", 90900, "--by", "day-shift")

    client = browser(office)
    token = run(office, "token", "create", "day-shift", "--role", "admin").strip()
    submit(client, "/sign-in", "/sign-in", token=token)
    submit(client, "/upload", "/memos/90900/notes", desk="books", note="Told the vendor")
    submit(client, "/upload", "/settings/calendar", desk="books")
    for as_of in (b"03/09/2026", b"03/10/2026"):
        book = io.BytesIO(b"Positions as of " + as_of + b"\n" + UNADJUSTED)
        submit(client, "/upload", "/positions", desk="books", file=(book, "book.csv"))
    submit(client, "/upload", "/memos/90900/settle", desk="books", note="The vendor adjusts it tonight")
    office.poll()
    of_a_new_shape = io.BytesIO(UNADJUSTED.replace(b"quantity", b"contracts"))
    submit(client, "/upload", "/book", desk="books", file=(of_a_new_shape, "waiting.csv"))


def _save_to_a_watched_folder(office, folder, text):
    (downloads := folder / "downloads").mkdir()
    saved_at = office.clock.now().timestamp() - 60
    os.utime(saved(downloads, "memo.txt", text), (saved_at, saved_at))
    watched = Folder(downloads, office.clock)
    for _ in range(2):
        take_finished(office.services, watched, Event())
        office.clock.advance(seconds=1)
