"""Follows a sheet from section to section, so that each row ends as exactly one kind."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice, tee

from occwatch.book.bad_cell import LONGEST_SHOWN, BadCellError
from occwatch.book.reading import account_lines, headings
from occwatch.book.reading.cells import ERROR_VALUE, Notation, bare, is_number
from occwatch.book.reading.columns import Columns, find_columns, names_a_contract, no_header, plain_names
from occwatch.book.reading.headings import Subject
from occwatch.book.reading.kinds import CASH, PROSE
from occwatch.book.reading.layout import Layout
from occwatch.book.reading.repeats import Form, Key, Repeats, Table
from occwatch.book.reading.rows import Kind, NoCells, Position, RowSeries, Sheet, Sides
from occwatch.book.reading.section import BookSection
from occwatch.book.reading.trade_log import event_mark, trade_mark, trade_warning
from occwatch.ledger.spellings import ALL_NINES, looks_like_series, read_series
from occwatch.model.errors import OccwatchError

SAMPLE_ROWS = 1000
MOST_TITLES = 10
MOST_LEGS = 4
MOST_NOTES = 3
HEADER_WITHIN = 10_000  # lines; a long file with no header of any kind is soon refused
# Words in small letters, which no broker puts in a series: "Margin call due 3/16/26: $500"
SENTENCE = re.compile(r"\W{0,3}[A-Z].{0,200}?\b[a-z]+ [a-z]+\b")


class Walk:
    """One pass over a sheet. Rows of open positions go to a Section, and all others are counted here."""

    def __init__(
        self, sheet: Sheet, layout: Layout, counts: Counter[str], fault: Callable[[int, str], None]
    ) -> None:
        self.sheet = sheet
        self.notation = Notation(sheet.sample, sheet.delimiter, layout)
        self.section: BookSection | None = None  # None among rows that are no open positions
        self.last_section: BookSection | None = None
        self.trades_because = ""  # why the first log of trades was taken for one
        self.passed_because = ""  # why a table of symbols and quantities was not read
        self.likeliest_header: list[str] = []  # of those that will not do
        self._layout, self._counts, self._fault = layout, counts, fault
        self._rows = tee(sheet.rows(), 1)[0]  # which can be looked ahead in
        self._header: list[str] = []
        self._subject: Subject | None = None  # as titles or columns tell it
        self._titles = [sheet.name] if sheet.name else []
        self._are_shorts = headings.SHORTS_TITLE.fullmatch(sheet.name) is not None  # as the last title says
        self._has_account_lines = account_lines.names_several(sheet.sample)
        self._account = ""  # as the last such line names it
        self._after_gap = True
        self._sampled_to = 0
        self._title = ""  # of the table at hand
        self._table = Table("", Form((), False), frozenset())
        self._given = 0  # positions; added to the counts at the end, which is quicker than row by row
        self._may_repeat = False  # an earlier table has given some
        self._looks_for_repeats = True

    def positions(self, roots: Container[str] | None = None) -> Iterator[Position]:
        if self.sheet.header:
            self._open(0, self.sheet.header)
        has_errors = self.sheet.has_errors
        for line, row in self._rows:
            section = self.section
            if section is None or not isinstance(row, list):
                self._account_for(line, row, None)
                continue
            try:
                cells = row if len(row) == section.width else _fitted(row, section.width)
                found = (
                    self._with_care(cells, section)
                    if has_errors or section.names_strategies
                    else section.holding(cells)
                )
                if section.value.is_given and isinstance(found, tuple):
                    section.value.check(cells, found[0], found[1], self._are_shorts)
            except BadCellError as fault:
                self._account_for(line, row, fault)
                continue
            self._after_gap = False
            if not isinstance(found, tuple):
                self._counts[found] += 1
                continue
            series, sides = found
            if self._may_repeat and self._repeats.has(
                self._table, (self._account_of(cells, section), series)
            ):
                self._counts["repeat"] += 1
                continue
            self._given += 1
            if roots is None or series[0] in roots:
                account, at = self._account_of(cells, section), section.columns.multiplier
                multiplier = "" if at is None else bare(cells[at])
                for quantity, held in sides:
                    signed = -abs(held) if self._are_shorts and not section.gives_sides else held
                    yield Position(cells, *series, quantity, signed, account, multiplier, line)
        self._counts["position"] += self._given

    @cached_property
    def _repeats(self) -> Repeats:
        """This takes a pass of its own, so it waits until a second table has a position."""
        repeats = Repeats(self._holdings, may_differ=not self._layout.checked)
        for note in repeats.notes[:MOST_NOTES]:
            self.notation.assume(note)
        return repeats

    def _holdings(self) -> Iterator[tuple[Table, Key, int]]:
        walk = Walk(self.sheet, self._layout, Counter(), lambda line, cause: None)
        walk._looks_for_repeats = False
        for each in walk.positions():
            yield walk._table, each.key, each.held

    def _with_care(self, cells: list[str], section: BookSection) -> tuple[RowSeries, Sides] | Kind:
        """The checks that few files need."""
        if self.sheet.has_errors:
            section.require_no_error(cells)
        found = section.holding(cells)
        return "total" if self._is_summary(cells, section) else found

    def _is_summary(self, cells: list[str], section: BookSection) -> bool:
        return section.may_sum_up(cells) and section.sums_up(cells, self._ahead(MOST_LEGS)[0])

    def _account_of(self, cells: list[str], section: BookSection) -> str:
        return self._account if section.columns.account is None else bare(cells[section.columns.account])

    def _account_for(self, line: int, row: list[str] | NoCells, fault: BadCellError | None) -> None:
        if isinstance(row, NoCells):
            kind, cause = row.kind, row.fault
        elif self._is_heading(line, row):
            kind, cause = "text", ""
        elif self.section:
            kind, cause = self._in_positions(line, row, self.section) or "unread", str(fault)
        else:
            kind, cause = (
                self._outside_positions(line, row),
                "it holds a series, under no header with a quantity",
            )
        self._counts[kind] += 1
        if kind == "unread":
            self._fault(line, cause)

    def _is_heading(self, line: int, row: list[str]) -> bool:
        """Takes note of a blank line, a title or a header."""
        filled = [text for cell in row if (text := cell.strip())]
        if not filled:
            self._after_gap = True
            return True
        if self._has_account_lines and (account := account_lines.account_named(row)):
            self._account, self._after_gap = account, True
            return True
        if len(filled) == 1 or filled[0] in headings.FRAMES:
            return self._is_title(" ".join(filled))
        if self.sheet.header:
            return row == self.sheet.header or (
                headings.header_words(row) > 1 and not headings.has_figures(row)
            )
        if self._is_header(row, is_expected=self._after_gap or not self._header):
            self._open(line, row)
            return True
        return False

    def _is_title(self, text: str) -> bool:
        is_apart = self._after_gap or self.section is None
        if looks_like_series(text) or not (is_apart or headings.is_title(text)):
            return False
        if self.section and not headings.is_title(text) and _may_be_row(text, self.section):
            return False
        self._titles = [*self._titles[-MOST_TITLES:], text]
        self._after_gap = True
        if self.section:
            self.section.pass_title()
        self._follow_title(text)
        return True

    def _follow_title(self, title: str) -> None:
        """The rows below a title need not have a header of their own."""
        subject, last = headings.subject_of([title]), self.last_section
        if subject is None or headings.ASSET_TITLE.fullmatch(title):
            return
        self._are_shorts = headings.SHORTS_TITLE.fullmatch(title) is not None
        if last and last.header == self._header and len(title.split()) <= headings.MOST_WORDS:
            self._subject, self.section = subject, last if subject == "position" else None

    def _is_header(self, row: list[str], *, is_expected: bool) -> bool:
        if headings.tagged_subject(row):
            return True
        has_figures = headings.has_figures(row)
        if has_figures and self._header:
            return False
        if find_columns(row, self._layout):
            return True
        return not has_figures and headings.header_words(row) >= (1 if is_expected else 2)

    def _open(self, line: int, row: list[str]) -> None:
        header = [cell.strip() for cell in row]
        while not header[-1] and not self.sheet.header:
            header.pop()
        told = headings.tagged_subject(header) or headings.subject_of(self._titles)
        if told == "other" and self.sheet.is_taken_on_trust:
            told = None
        # A header that is repeated, as on each page, carries its section on.
        subject = told or (self._subject if header == self._header else None)
        self._title = header[0] if headings.tagged_subject(header) else "".join(self._titles[-1:])
        labels = frozenset(
            title
            for title in self._titles
            if not (headings.is_title(title) or headings.RESULTS_TITLE.search(title))
        )
        self._header, self._titles, self._after_gap, self.section = header, [], False, None
        self._subject = "other" if self.sheet.is_aside and subject != "trade" else subject
        if not (columns := find_columns(header, self._layout)):
            self.likeliest_header = max(self.likeliest_header, header, key=headings.header_words)
        elif self._subject in (None, "position"):
            self._open_positions(line, columns)
            name = repr(self._title[: LONGEST_SHOWN * 2]) if self._title else "the table"
            self._table = Table(f"{name} at line {line}", Form(tuple(header), self._are_shorts), labels)
            self._may_repeat = self._looks_for_repeats and self._given > 0
        elif self._subject == "trade":
            self.trades_because = self.trades_because or "its title says so"
        else:
            self.passed_because = (
                "it is hidden or set aside" if told != "other" else f"see its title, {self._title!r}"
            )

    def _open_positions(self, line: int, columns: Columns) -> None:
        header, last = self._header, self.last_section
        if last and last.header == header and (last.sampled or line < self._sampled_to):
            self.section = last
            return
        sample, self._sampled_to = self._ahead(SAMPLE_ROWS, across_pages=True)
        names = plain_names(header, self._layout)
        if not self._subject:
            mark = trade_mark(names, columns, sample, is_second=bool(last and last.sampled))
            if mark is None and self._layout.checked:
                mark = event_mark(names, columns, sample)
            if mark is not None:
                self._subject, self.section = "trade", None
                self.trades_because = self.trades_because or f"it has the column {header[mark]!r}"
                return
            self.notation.assume(trade_warning(header, names))
        lots_repeat = bool(last and last.lots_repeat)
        self.section = BookSection(header, columns, sample, self.notation, self._layout, lots_repeat)
        self.last_section = self.section

    def _ahead(self, most: int, *, across_pages: bool = False) -> tuple[list[list[str]], int]:
        """The rows to come, as far as the next header, and the last line seen."""
        rows, last = list[list[str]](), 0
        for line, row in islice(tee(self._rows)[1], most):
            last = line
            if isinstance(row, NoCells) or (across_pages and [cell.strip() for cell in row] == self._header):
                continue
            if not self.sheet.header and self._is_header(row, is_expected=False):
                break
            with suppress(BadCellError):
                rows.append(_fitted(row, len(self._header)))
        return rows, last

    def _in_positions(self, line: int, row: list[str], section: BookSection) -> Kind | None:
        filled = [cell for cell in row if cell.strip()]
        if self.sheet.has_errors and any(map(ERROR_VALUE.fullmatch, filled)):
            return None
        if self._after_gap and _is_labelled_sum(filled):
            return "cash" if CASH.search(filled[0]) else "total"
        if _is_footnote(filled):
            return "text"
        try:
            cells = _fitted(row, section.width)
        except BadCellError:
            return None
        kind = section.other_kind(cells)
        if kind is None and self._is_summary(cells, section):
            kind = "total"
        starts = (each.cells[0].translate(ALL_NINES) for each in section.sampled)
        if (
            len(row) == 1
            and section.columns.symbol
            and any(it.startswith(row[0].translate(ALL_NINES)) for it in starts)
        ):
            return None  # all that is left of a row that was cut short
        self._after_gap = False
        if line >= self._sampled_to and not section.sampled and kind != "text":
            self._open_positions(line, section.columns)  # the options may all come after a long run of stock
        return kind

    def _outside_positions(self, line: int, row: list[str]) -> Kind:
        if not self._header:
            self.likeliest_header = self.likeliest_header or row
            if line > HEADER_WITHIN and not self.sheet.name:
                raise OccwatchError(no_header(self.likeliest_header, self._layout))
        self._after_gap = False
        if self._subject in ("trade", "other"):
            return self._subject
        lists_no_holdings = self._subject is None or headings.RESULTS_TITLE.search(self._title)
        is_explained = self.sheet.is_aside or (lists_no_holdings and names_a_contract(self._header))
        return "unread" if not is_explained and any(map(read_series, row)) else "other"


def _is_labelled_sum(filled: list[str]) -> bool:
    """Such as the two cells "Net Liquidating Value" and "$31,007.10"."""
    if len(filled) != 2 or not (PROSE.match(filled[0]) and is_number(filled[1])):
        return False
    return not looks_like_series(filled[0]) and (" " in filled[0].strip() or "$" in filled[1])


def _is_footnote(filled: list[str]) -> bool:
    """Sentences, which their commas may have cut into cells."""
    is_prose = len(filled[0].split()) > headings.MOST_WORDS and PROSE.match(filled[0][:200])
    return bool(is_prose) and not headings.has_figures(filled[1:] if SENTENCE.match(filled[0]) else filled)


def _may_be_row(text: str, section: BookSection) -> bool:
    """A line with one cell may be a position with other delimiters, or a root above its series."""
    is_root_line = section.columns.symbol == 0 and text.isupper() and " " not in text
    return is_root_line or max(map(text.count, ";\t|")) >= len(section.header) - 1


def _fitted(row: list[str], width: int) -> list[str]:
    """Spreadsheets add and drop empty cells at the end of a row. A full one means that cells have shifted."""
    if extra := "".join(row[width:]).strip():
        raise BadCellError("cell", extra, "lies beyond the last column")
    return (row + [""] * width)[:width]
