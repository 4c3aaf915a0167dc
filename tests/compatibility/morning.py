"""A morning's use of occwatch, with invented memos, that every release can go through.

It uses only what the first release had: its commands, its routes and the helpers in its tests/support.
"""

import io
import re
from datetime import date
from pathlib import Path

from occwatch.demo.pdf import as_pdf
from occwatch.demo.stand_in import Posting, Response
from occwatch.jobs.intake import take_in
from occwatch.web.app import create_app
from tests.support.files import mailed, report, shares
from tests.support.memos import export_csv, notice, reverse_split, reverse_split_title

FRIDAY = date(2026, 3, 13)
REMARK = "Exercises are restricted until further notice."
DESKS = """\
[desks.ops]
slack = "env:HOOK_ops"
email = "ops@example.com"
watchlist = ["CEDR", "FIRR"]
sign_off = true

[desks.books]
webhook = "env:HOOK_books"
webhook_key = "env:BOOKS_KEY"
watchlist = ["ALDR"]
events = ["reverse_split"]
products = ["option"]
notices = false
flex_consolidations = false
"""
BOOK = """\
account,symbol,quantity
A-1,ALDR  260619C00010000,5
A-2,ALDR  260619P00012500,-3
A-1,BRCH  260619C00020000,7
A-2,DGWD  260619C00030000,2
"""


def set_variables(office):
    hooks = {f"HOOK_{name}": office.site.hook(name) for name in ("ops", "books")}
    office.environment |= hooks | {"BOOKS_KEY": "invented-for-the-sample"}
    office.configure(SLACK_WEBHOOK="", EMAIL_TO="")


def browser(office):
    return create_app(lambda: office.services).test_client()


def submit(client, page, action, **fields):
    csrf = re.search(r'name="csrf" value="(\w+)"', client.get(page).text)[1]
    response = client.post(action, data={"csrf": csrf, **fields})
    assert response.status_code < 400, response.text
    assert "unsaved=" not in (response.location or ""), f"{action} was refused"


def run(office, *arguments):
    result = office.run(*arguments)
    assert result.exit_code == 0, result.output
    return result.stdout


def saved(folder, name, text):
    Path(folder, name).write_text(text, encoding="utf-8")
    return Path(folder, name)


def post(office, number, root, text=None):
    """With no text, OCC refuses the document."""
    office.site.feed.append(Posting(number, reverse_split_title(root), office.clock.now()))
    if text:
        office.site.documents[number] = as_pdf(text)


def begin(office, folder):
    """Returns the secrets that were handed out."""
    site = office.site
    set_variables(office)
    run(office, "desks", "apply", saved(folder, "desks.toml", DESKS))
    run(office, "positions", saved(folder, "book.csv", BOOK), "--desk", "ops")
    secrets = {name: run(office, "token", "create", name).strip() for name in ("night-shift", "leaver")}
    run(office, "token", "revoke", "leaver")
    history = enumerate(("OAKK", "PINE", "TEAK"), start=90001)
    posted, effective = date(2026, 2, 2), date(2026, 2, 3)
    office.take(
        export_csv(*((number, posted, effective, reverse_split_title(root)) for number, root in history))
    )

    alder = reverse_split(91001, "ALDR", ratio=8, effective=FRIDAY)
    post(office, 91001, "ALDR", alder.replace("Disclaimer", f"Background\n{REMARK}\nDisclaimer"))
    post(office, 91002, "DGWD", reverse_split(91002, "DGWD", effective=FRIDAY).replace("= 0.25", "= 0.52"))
    post(office, 91003, "BRCH")
    site.report = report(date(2026, 3, 9), shares("OAKK1", "OAKK", 10))
    office.poll()
    run(office, "digest")
    office.run("backfill", "--since", "2026-02-01")  # which gives up, since OCC refuses the documents

    client = browser(office)
    submit(client, "/sign-in", "/sign-in", token=secrets["night-shift"])
    secrets["cookie"] = client.get_cookie("occwatch").value
    reading = office.store.memos.file(91001).reading
    submit(client, "/upload", "/memos/91001/sign-off", desk="ops", reading=reading, note="Booked")
    holiday = io.BytesIO(notice(91004, "Holiday Schedule").encode())
    submit(client, "/upload", "/upload", file=(holiday, "holiday.txt"))
    take_in(office.services, "inbox/mail/1", bytes(mailed({}, sender="stranger@example.com")))

    office.site.faults["/infomemo/search"] = Response(403)
    post(office, 91020, "YEWW")  # nothing accounts for the numbers below it
    office.poll()
    return secrets


def leave_alerts_unsent(office):
    """Slack misses one that the mail carries, and another has yet to be queued for anyone."""
    office.site.faults["/hooks/ops"] = Response(500)
    post(office, 91021, "CEDR", reverse_split(91021, "CEDR", effective=FRIDAY))
    office.poll()
    office.take(reverse_split(91022, "FIRR", effective=FRIDAY), alert=True)
