"""Records a release: the store that a morning's use leaves, and what programs can rely on.

    PYTHONPATH=RELEASE/shared:RELEASE:. .venv/bin/python tests/compatibility/record.py

RELEASE is a checkout of it, which may be this one. A file that is there already is left alone.
"""

import json
import sqlite3
import tempfile
from contextlib import chdir, closing
from pathlib import Path

from occwatch import __version__
from occwatch.store.partition import FORMAT
from tests.compatibility import interface, morning
from tests.support.clock import FakeClock
from tests.support.office import Office
from tests.support.site import Site
from tests.support.smtp import MailServer

HERE = Path(__file__).resolve().parent


def record(folder, site, mail_server):
    home = folder / "home"
    variables = {"OCCWATCH_HOME": str(home), "OCCWATCH_SITE_URL": site.url, "OCCWATCH_REPORTS_URL": site.url}
    office = Office(variables, site, FakeClock())
    office.configure(SMTP_URL=mail_server.url)
    secrets = morning.begin(office, folder)
    if FORMAT > 1:
        from tests.compatibility.later import use_the_rest

        use_the_rest(office, folder)
    morning.leave_alerts_unsent(office)
    _write(HERE / "stores" / f"format-{FORMAT}.jsonl", _lines_of(home, secrets))
    facts = interface.facts(office, secrets["night-shift"], folder)
    _write(interface.RECORDS / f"{__version__}.txt", sorted(facts - interface.released()))


def _lines_of(home, secrets):
    with closing(sqlite3.connect(home / "occwatch.db")) as db:
        schema = [sql for (sql,) in db.execute("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")]
        items = db.execute("SELECT * FROM items ORDER BY partition, key").fetchall()
    entries = [
        {"secrets": secrets},
        *({"schema": sql} for sql in schema),
        *(
            {"file": [path.name, path.read_bytes().decode("latin-1")]}
            for path in sorted((home / "archive").iterdir())
        ),
        *({"item": item} for item in items),
    ]
    return list(map(json.dumps, entries))


def _write(path, lines):
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        print(f"wrote {path}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch), Site() as occ, MailServer() as mail:
        record(Path(scratch), occ, mail)
