"""The item that a person sees for each thing on a to-do list: its words, its deadline and its link."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache

from msgspec.structs import replace

from occwatch.jobs.desks.instructions import next_to_instruct
from occwatch.jobs.desks.todo_arrivals import Arrivals
from occwatch.jobs.desks.todo_rules import due_by, may_lapse
from occwatch.jobs.services import Services
from occwatch.ledger.assessment import assess_alone
from occwatch.messages import todo as wording
from occwatch.messages.books import may_be_either_side
from occwatch.messages.reprints import reprint_outlook
from occwatch.messages.summary import summary
from occwatch.messages.trust import review_flag
from occwatch.model.desk import Desk
from occwatch.model.loads import Load
from occwatch.model.person import Person
from occwatch.model.reconciliation import Unadjusted
from occwatch.model.todo import Item, Need
from occwatch.store.findings import Placement
from occwatch.store.records import MemoFile, SignOff, ToInstruct
from occwatch.store.todo import TodoEntry

HaltsSigned = dict[tuple[int, int, str], list[SignOff]]  # by memo, reading and desk


class ItemMaker:
    def __init__(self, services: Services, arrivals: Arrivals, reader: Person | None) -> None:
        self._services = services
        self._today = services.today()
        self._arrivals = arrivals
        self._reader = reader
        self._title = cache(self._title_of)

    def on_memo(self, desk: Desk, entry: TodoEntry, file: MemoFile, need: Need, why: str) -> Item:
        memo, addresses = file.memo, self._services.addresses.for_desk(desk.name)
        due, due_known = due_by(file, self._today)
        return Item(
            memo=memo.number,
            desk=desk.name,
            need=need,
            held=sum(entry.held.values()),
            due=due,
            due_known=due_known,
            may_lapse=may_lapse(entry, need),
            summary=self._title(memo.number, frozenset(entry.held)),
            what=wording.what(need, memo, self._reader),
            why=why if desk.name else wording.NO_DESK,
            reading=None if need == "approval" else file.reading,
            url=wording.place(need, memo, addresses),
            document_url=addresses.document(memo.number),
            reprint=reprint_outlook(memo, self._today) if self._services.settings.reprints_url else None,
        )

    def on_halts(
        self, desk: Desk, positions: Sequence[ToInstruct], signed_off: HaltsSigned
    ) -> Iterator[Item]:
        """One for each memo, on the next expiration that nobody has signed off."""
        for file in self._arrivals.files(sorted({each.memo for each in positions})):
            number = file.memo.number
            signed = signed_off[number, file.reading, desk.name]
            own = [each for each in positions if each.memo == number]
            if not (asked := next_to_instruct(own, signed, self._today)):
                continue
            due, first = asked[0].expiration, {each.root: each.contracts for each in asked}
            url = wording.place("sign_off", file.memo, self._services.addresses.for_desk(desk.name))
            item = self._book_item(desk, number, due, sum(first.values()), *wording.instruct(first, due), url)
            title = self._title(number, frozenset(first))
            yield replace(item, need="sign_off", reading=file.reading, summary=title)

    def on_break(self, desk: Desk, record: Unadjusted) -> Item:
        url = f"{self._services.addresses.for_desk(desk.name).memo(record.memo)}#holdings"
        return self._book_item(
            desk, record.memo, record.day, record.contracts, "Check the adjustment", str(record), url
        )

    def on_undated_book(self, desk: Desk, load: Load, placement: Placement) -> Item:
        addresses, number = self._services.addresses, placement.memo
        url = f"{addresses.pages}/book?desk={desk.name}" if addresses.pages else addresses.memo(number)
        return self._book_item(
            desk,
            number,
            load.day,
            placement.contracts,
            "Say which day the book is of",
            may_be_either_side(load),
            url,
        )

    def _book_item(
        self, desk: Desk, number: int, due: date, held: int, what: str, why: str, url: str
    ) -> Item:
        return Item(
            memo=number,
            desk=desk.name,
            need="review",
            held=held,
            due=due,
            due_known=True,
            may_lapse=False,
            summary=self._title(number),
            what=what,
            why=why,
            url=url,
            document_url=self._services.addresses.document(number),
        )

    def _title_of(self, number: int, held: frozenset[str] = frozenset()) -> str:
        [file] = self._arrivals.files([number])
        return review_flag(assess_alone(file.memo)) + summary(file.memo, held=held)
