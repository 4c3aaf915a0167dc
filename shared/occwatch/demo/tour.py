"""The demo's story: a day on which OCC refuses its PDFs, and the morning after.

The real jobs run, and what is shown is what they sent or stored. Only the people are scripted.
"""

from collections.abc import Callable
from datetime import date, time
from decimal import Decimal
from textwrap import indent

from msgspec.structs import replace

from occwatch.book.booking import instrument_of
from occwatch.demo.inventions import invented, publish
from occwatch.demo.stage import Stage
from occwatch.jobs.access.people import add_person
from occwatch.jobs.alerting.digest import send_digests
from occwatch.jobs.alerting.dispatch import deliver
from occwatch.jobs.desks.books import Loaded, load_positions
from occwatch.jobs.desks.editing import apply_desks
from occwatch.jobs.desks.plans import plan_for_days
from occwatch.jobs.desks.reconciling import Reconciler
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.desks.rows import rows_to_book
from occwatch.jobs.desks.sign_offs import sign_off, standings
from occwatch.jobs.desks.todo import open_items
from occwatch.jobs.ingest.corrections import correct
from occwatch.jobs.ingest.importing import handed_in
from occwatch.jobs.ingest.origins import copy_warning
from occwatch.jobs.lookup import lookup
from occwatch.jobs.poll import poll
from occwatch.messages import todo as wording
from occwatch.messages.answer import answer_message
from occwatch.messages.render import as_text
from occwatch.model import words
from occwatch.model.clock import Deadline
from occwatch.model.days import next_business_day, previous_business_day
from occwatch.model.review import ManualTerms
from occwatch.store.records import MemoFile

DISTRIBUTION, SPLIT, MISPRINTED_SHARES, MISPRINTED_CASH, FUTURES_ONLY, FLEX = range(95001, 95007)
HALT, REPRINTED = 95007, 95008
DESK, CLERK = "equity", "Ana"


class Tour:
    """It ends on `today`, or on the next business day if that is not one."""

    def __init__(
        self, stage: Stage, today: date, heading: Callable[[str], None], show: Callable[[str], None]
    ) -> None:
        self._stage, self._services = stage, stage.services
        self._heading, self._show = heading, show
        self._eve = previous_business_day(today)
        self._day = next_business_day(self._eve)

    def run(self) -> None:
        self._set_up()
        self._headlines()
        self._list()
        self._hand_in()
        self._correct()
        self._halt()
        self._digest()
        self._book()
        self._reconcile()
        self._reprint()
        self._look_up()

    def show_slack(self) -> None:
        for desk, text in self._stage.new_in_slack():
            self._show(f"Slack #{desk:<8} {text}")

    def _set_up(self) -> None:
        self._heading("Two desks, a stand-in for OCC, an exchange and Slack, and invented memos")
        self._stage.clock.set(self._eve, time(8))
        self._stage.site.report = invented("report.txt", previous_business_day(self._eve)).encode()
        apply_desks(self._services, invented("desks.toml", self._eve))
        add_person(self._services, CLERK, desks=[DESK])
        self._show(f"The equity desk follows what it holds: {self._load('positions.csv').summary}.")
        self._show("The futures desk follows a watchlist. Each desk is alerted only of its own roots.")

    def _headlines(self) -> None:
        self._at(self._eve, time(9, 40), "OCC posts six memos and refuses us the PDFs, so headlines go out")
        site, now, later = self._stage.site, self._stage.clock.now(), next_business_day(self._day)
        publish(site, DISTRIBUTION, "distribution.txt", now, tomorrow=later)
        publish(site, SPLIT, "split.txt", now, split_day=self._day)
        publish(site, MISPRINTED_SHARES, "misprinted-shares.txt", now)
        publish(site, MISPRINTED_CASH, "misprinted-cash.txt", now, tomorrow=later)
        publish(site, FUTURES_ONLY, "reverse-split.txt", now, tomorrow=later)
        publish(site, FLEX, "flex.txt", now)
        self._poll()
        self._show_mail("[No terms yet]", str(SPLIT))

    def _list(self) -> None:
        self._heading("The equity desk's to-do list says which PDFs matter")
        self._show_list()

    def _hand_in(self) -> None:
        self._at(self._eve, time(9, 50), f"{CLERK} opens three of them in a browser and hands them in")
        importer = handed_in(self._services, "page", CLERK)
        for number in (SPLIT, MISPRINTED_SHARES, MISPRINTED_CASH):
            importer.take(f"{number}.pdf", self._stage.site.documents[number])
        self._send()
        self._show_mail("[Terms]", str(SPLIT), parts=2)

    def _correct(self) -> None:
        self._at(self._eve, time(10, 5), f"OCC {MISPRINTED_SHARES} does not add up, so {CLERK} corrects it")
        memo = self._file(MISPRINTED_SHARES).memo
        for doubt in memo.doubts:
            self._show(f"In doubt: {doubt.detail}")
        (terms,) = memo.adjustments
        terms = replace(terms, deliverable=(replace(terms.deliverable[0], quantity=Decimal(25)),))
        note = "25 shares, not 52: the ratio and the pricing both say so."
        correct(
            self._services,
            memo.number,
            replace(ManualTerms.of(memo), adjustments=(terms,)),
            by=CLERK,
            note=note,
        )
        self._show(f"{CLERK}: {note}\n")
        self._send()

    def _halt(self) -> None:
        self._at(
            self._eve, time(16, 30), "OCC posts a halt on the eve of an expiration. Its title names no root"
        )
        publish(self._stage.site, HALT, "halt.txt", self._stage.clock.now())
        self._poll()
        self._at(self._eve, time(16, 40), f"{CLERK} hands it in, and it stays on the list")
        handed_in(self._services, "page", CLERK).take(f"{HALT}.pdf", self._stage.site.documents[HALT])
        self._send()
        self._show_list(only=HALT)

    def _digest(self) -> None:
        self._at(self._day, time(6, 30), "The morning digest opens with what expires today")
        self._poll()
        send_digests(self._services, self._day, Deadline(self._stage.clock))
        self.show_slack()
        self._show_mail("OCC digest", parts=3)

    def _book(self) -> None:
        self._at(self._day, time(7), f"{CLERK} books the day's rows, and signs off the split")
        services = self._services
        rows = rows_to_book(services, DESK, plan_for_days(services, self._day, self._day), "Rows to book")
        assert rows, "the book was loaded the day before"
        for position, booking, *_ in rows.first:
            old = f"{position.held:>4} {instrument_of(position)}"
            new = f"{words.figure(position.held * booking.contracts):>4} {booking.symbol}"
            self._show(f"{position.account}  {old}  →  {new}  {', '.join(booking.marks) or 'verified'}")
        sign_off(
            services,
            SPLIT,
            self._file(SPLIT).reading,
            desk=DESK,
            person=CLERK,
            note="Sent the rows for booking.",
        )
        for each in (standing.sign_off for standing in standings(services, SPLIT)):
            self._show(f"\nOCC {each.number} is signed off for {each.desk} by {each.person}: {each.note}")

    def _reconcile(self) -> None:
        self._at(self._day, time(8, 15), "The next book is loaded, and shows that a row was missed")
        self._poll()  # or the pages would say that polling had stopped
        self._load("next-positions.csv")
        if result := Reconciler(self._services, DESK).latest():
            self._show("\n".join((result.verdict, *(f"    {each}" for each in result.differences))))
        self._heading("What is left stays on the list until someone deals with it")
        self._show_list()

    def _reprint(self) -> None:
        self._at(self._day, time(8, 30), "OCC posts one more split, and refuses us that PDF too")
        site = self._stage.site
        publish(site, REPRINTED, "reprinted-split.txt", self._stage.clock.now())
        self._poll()
        self._at(self._day, time(8, 50), "An exchange reprints it, and the terms come with no person's help")
        path = f"/alert/{self._day:%Y/%m/%d}/corporate-action-alert-okrn"
        site.exchange.post(path, "Corporate Action Alert (OKRN)", {"OKRN Split": site.documents[REPRINTED]})
        self._poll()
        self._show(f"\n{copy_warning(self._file(REPRINTED))}")

    def _look_up(self) -> None:
        self._heading(f"occwatch lookup BRMW --as-of {self._day}")
        services = self._services
        answer = lookup(services, "BRMW", self._day)
        self._show(as_text(answer_message(answer, services.store.memos, services.addresses)).rstrip())

    def _at(self, day: date, in_new_york: time, what: str) -> None:
        self._stage.clock.set(day, in_new_york)
        self._heading(f"{words.day(day)}, {in_new_york:%H:%M}. {what}")

    def _load(self, name: str) -> Loaded:
        desk = desk_named(self._services, DESK)
        return load_positions(self._services, desk, invented(name, self._eve).encode())

    def _file(self, number: int) -> MemoFile:
        file = self._services.store.memos.file(number)
        assert file, "the first poll filed it"
        return file

    def _poll(self) -> None:
        poll(self._services, Deadline(self._stage.clock))
        self.show_slack()

    def _send(self) -> None:
        deliver(self._services, Deadline(self._stage.clock))
        self.show_slack()

    def _show_list(self, only: int | None = None) -> None:
        items = open_items(self._services, [desk_named(self._services, DESK)])
        for item in (each for each in items if only in (None, each.memo)):
            self._show(f"OCC {item.memo}  {item.summary}")
            self._show(f"{'':11}{item.what}. {item.why}. {wording.when(item, self._services.today())}.")

    def _show_mail(self, *in_subject: str, parts: int | None = None) -> None:
        """Its first `parts` paragraphs, or all of it."""
        mail = self._stage.mail(DESK, *in_subject)
        body = mail.get_body(("plain",))
        assert body is not None
        text = "\n\n".join(body.get_content().replace("\r", "").rstrip().split("\n\n")[:parts])
        self._show(
            f"\n{'The top of an email' if parts else 'An email'} to {mail['To']}\n\n{indent(text, '    ')}"
        )
        if attached := [str(each.get_filename()) for each in mail.iter_attachments()]:
            self._show(f"\n    Attached: {', '.join(attached)}")
