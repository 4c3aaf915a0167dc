"""Taking in files that people hand over: memos, listings and reports, loose or in ZIPs and mail."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from occwatch.jobs.ingest.memos import Outcome, file_document, file_headline
from occwatch.jobs.ingest.reports import file_report
from occwatch.jobs.ingest.safe_reading import note_reader_down, read_file_safely
from occwatch.jobs.journal import noting
from occwatch.jobs.services import Services
from occwatch.ledger.copies import is_cut
from occwatch.model import words
from occwatch.model.errors import ReaderError, UnreadableError
from occwatch.model.memo import Memo
from occwatch.model.settlement import SettlementsReport
from occwatch.sources.bundles import unpack
from occwatch.sources.pieces import Unopened
from occwatch.store.records import Document, Way

RECENT = timedelta(days=14)
_HEADLINES_AT_ONCE = 250
IS_A_BOOK = "this is a book of positions, not a memo: load it on the Book page"
_ONLY_PASTED = "not used, since the memo pasted in it came as a PDF too"


@dataclass(frozen=True)
class TakenFile:
    """What became of one file that could be read."""

    name: str
    fate: str
    sha256: str = ""
    readings: tuple[int, ...] = ()  # the memos of which it is a copy
    cut_short: tuple[int, ...] = ()


@dataclass
class Importer:
    services: Services
    alert: bool
    headlines_since: date = date.min  # older headlines stay quiet even with `alert`
    way: Way = "command"
    by: str = ""
    progress: Callable[[int], None] = lambda records: None
    outcomes: Counter[Outcome] = field(default_factory=Counter)
    numbers: list[int] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    files: list[TakenFile] = field(default_factory=list)
    reports: dict[date, bool] = field(default_factory=dict)  # whether each day's added anything

    def take(self, name: str, data: bytes) -> None:
        """What cannot be read is added to `problems`, and the rest goes on."""
        start = len(self.numbers)
        for piece in unpack(name, data):
            shown = piece.name.encode(errors="replace").decode()  # a file's name need not be Unicode
            if isinstance(piece, Unopened):
                self.problems.append(f"{shown}: {_cause(piece.cause, data if piece.name == name else b'')}")
                continue
            originals = self.numbers[start:] if piece.may_copy else []
            try:
                self._take_file(shown, piece.data, originals)
            except UnreadableError as error:
                if not (originals and piece.may_copy.issubset(originals)):
                    self.problems.append(f"{shown}: {_cause(str(error), piece.data)}")
                else:
                    self.files.append(TakenFile(shown, _ONLY_PASTED))
            except ReaderError as error:
                note_reader_down(self.services, error)
                self.problems.append(f"{shown}: {error}, so hand it in again")

    @property
    def changed(self) -> bool:
        return bool(self.outcomes["new"] or self.outcomes["updated"] or any(self.reports.values()))

    @property
    def summary(self) -> str:
        counts = ", ".join(f"{self.outcomes[each]:,} {each}" for each in ("new", "updated", "unchanged"))
        told = [f"Memos: {counts}."] if self.numbers or not self.reports else []
        told += (
            f"The settlements report of {words.full_day(day)} {'is filed' if is_new else 'adds nothing new'}."
            for day, is_new in self.reports.items()
        )
        return " ".join(told)

    def _take_file(self, name: str, data: bytes, originals: Sequence[int]) -> None:
        services = self.services
        contents = read_file_safely(data)
        self.problems += (f"{name}: {problem}" for problem in contents.problems)
        if contents.report:
            self._take_report(contents.report)
            self.files.append(
                TakenFile(name, f"the settlements report of {words.full_day(contents.report.day)}")
            )
            return
        if all(memo.is_headline for memo in contents.memos):
            self._take_headlines(contents.memos)
            self.files.append(TakenFile(name, f"a listing of {words.count(len(contents.memos), 'memo')}"))
            return
        if not (readings := [memo for memo in contents.memos if memo.number not in originals]):
            self.files.append(TakenFile(name, _ONLY_PASTED))
            return
        # Only what proves to be a memo is archived: a stray file may be private, and the archive is for ever.
        document = Document(
            sha256=services.store.archive.put(data),
            received_at=services.clock.now(),
            source=name,
            way=self.way,
            by=self.by,
        )
        fates = []
        for reading in readings:
            self._count(reading, outcome := file_document(services, reading, document, news=self.alert))
            fates.append(f"OCC {reading.number}, {outcome}")
        numbers = tuple(reading.number for reading in readings)
        cut_short = tuple(reading.number for reading in readings if is_cut(reading))
        self.files.append(TakenFile(name, "; ".join(fates), document.sha256, numbers, cut_short))

    def _take_report(self, report: SettlementsReport) -> None:
        services, news = self.services, self.alert and report.day >= self.headlines_since
        is_new = file_report(services, report, news=news, handed_in=True)
        self.reports[report.day] = is_new or self.reports.get(report.day, False)
        if is_new:
            what = f"Handed in the settlements report of {words.full_day(report.day)}"
            services.store.commit(noting(services, self.by or self.way, what, kind="report_handed_in"))

    def _take_headlines(self, headlines: Sequence[Memo]) -> None:
        recent = self.services.today() - RECENT
        for start in range(0, len(headlines), _HEADLINES_AT_ONCE):
            with self.services.store.table.bulk():
                for headline in headlines[start : start + _HEADLINES_AT_ONCE]:
                    posted = headline.date or date.max
                    news = self.alert and posted >= self.headlines_since
                    download = news and posted >= recent and self.services.settings.fetch
                    self._count(
                        headline, file_headline(self.services, headline, news=news, download=download)
                    )

    def _count(self, memo: Memo, outcome: Outcome) -> None:
        self.outcomes[outcome] += 1
        self.numbers.append(memo.number)
        self.progress(len(self.numbers))


def handed_in(services: Services, way: Way, by: str = "", *, alert: bool = True) -> Importer:
    """For the inbox, the folder and the page, where a whole export must not become thousands of alerts."""
    return Importer(services, alert=alert, headlines_since=services.today() - RECENT, way=way, by=by)


def _cause(cause: str, data: bytes) -> str:
    from occwatch.book.teaching import is_book  # most files are memos

    return IS_A_BOOK if is_book(data) else cause
