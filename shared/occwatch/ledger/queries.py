"""What the words in the search box refer to."""

import re
from collections.abc import Callable

from msgspec import Struct
from msgspec.structs import replace

from occwatch.ledger.catalog import (
    MOST_ADJUSTMENTS,
    MOST_ASIDES,
    CachedCatalog,
    Searchable,
    index_kind,
    name_key,
    names_in,
    roots_in,
    securities_in,
)
from occwatch.ledger.history import History
from occwatch.ledger.issuers import name_words
from occwatch.ledger.spellings import doubt_about, looks_like_series, read_series
from occwatch.ledger.steps import Step
from occwatch.ledger.timeline import Timeline
from occwatch.model.errors import OccwatchError
from occwatch.model.memo import Memo
from occwatch.model.symbols import OptionSymbol, flex_twins, is_cusip, is_root, normal, ticker_of
from occwatch.reading.dates import MONTH

# "40929", "#40929", "MEMO#40929", "OCC40929", "OCCINFORMATIONMEMONO40929", but not the root "OCC1"
MEMO_NUMBER = re.compile(r"(?:OCC(?![0-9]$))?(?:(?:INFO|INFORMATION)?MEMO(?:NO|NUMBER)?)?#?([0-9]{1,7})")
# "42824C109", whether or not its check digit is right
CUSIP_SHAPE = re.compile(r"[0-9A-Z][0-9]{2}[0-9A-Z]{5}[0-9]")
# "HPE171341C00020000", whether or not it has a real date and a whole strike
OSI_SHAPE = re.compile(r"[^A-Z]*[A-Z].*[0-9]{6}[CP][0-9]*")
# "HPE 20 put", "HPE C20", "HPE 4/21/17 20", "HPE 21APR17"
PART_OF_A_SERIES = re.compile(
    rf"[0-9] ?(?:C|P|CALL|PUT)\b|\b(?:C|P|CALL|PUT) ?\$?[0-9]|[0-9][/-][0-9]+[/-][0-9]|[0-9] ?{MONTH} ?[0-9]",
    re.IGNORECASE,
)
# What terminals put around a ticker: "$HPE", "HPE US Equity"
VENDOR_MARKS = re.compile(r"^\$| US Equity$", re.IGNORECASE)

LONGEST_QUERY = 200
MOST_WORDS = 6
MOST_BY_NAME = 20
MOST_NUMBERS = 100  # read under one word; far cheaper than reading their memos
SHORTEST_START = 3  # letters of a word
MOST_ENDINGS = 10  # words tried for one start


class Found(Struct, frozen=True, kw_only=True):
    memos: list[Memo]
    named: list[Step] = []  # on the roots that the query names
    delivering: list[Step] = []  # whose contracts may deliver `securities`
    securities: set[str] = set()
    series: OptionSymbol | None = None
    tickers: set[str] = set()  # whose halts and ways of settling matter
    roots: list[str] = []  # that the query may mean, though no memo names them


def find(query: str, timeline: Timeline, catalog: Searchable) -> Found:
    if len(query) > LONGEST_QUERY:
        raise OccwatchError(f"The query is longer than {LONGEST_QUERY} characters.")
    if not any(character.isalnum() for character in query):
        raise OccwatchError("Give a root, ticker, OSI symbol, CUSIP, memo number or issuer to look up.")
    query = VENDOR_MARKS.sub("", query) or query
    text = normal(query)
    if number := MEMO_NUMBER.fullmatch(text):
        memo = timeline.catalog.memo(int(number[1]))
        return _from_memos(History(memo, timeline).memos if memo else [], timeline)
    if series := read_series(query):
        return replace(_by_root(series.root, timeline), series=series, tickers={ticker_of(series.root)})
    if doubt := doubt_about(query):
        raise OccwatchError(f"{query} {doubt}: give its OSI symbol.")
    if CUSIP_SHAPE.fullmatch(text):
        return _by_cusip(text, timeline)
    if OSI_SHAPE.fullmatch(text):
        raise OccwatchError(f"{query} is not an OSI symbol: expected a root, YYMMDD, C or P, and a strike.")
    return _by_symbol_or_name(query, timeline, catalog)


def _by_symbol_or_name(query: str, timeline: Timeline, catalog: Searchable) -> Found:
    if is_root(text := normal(query)):
        found = _by_ticker(text, timeline) if text == ticker_of(text) else _by_root(text, timeline)
        if not (found.memos or timeline.catalog.reported(found.roots)):
            found = _by_name(name_words(query), timeline, catalog)
        return replace(found, tickers={ticker_of(text), *found.tickers})
    found = _by_name(name_words(query), timeline, catalog)
    if not found.memos and (looks_like_series(query) or PART_OF_A_SERIES.search(query)):
        raise OccwatchError(
            f"{query} looks like an option series, and cannot be read as one:"
            " give its root, a whole date, call or put, and the strike."
        )
    return found


def _by_root(root: str, timeline: Timeline) -> Found:
    memos = [memo for memo in _all_about(root, timeline.catalog) if root in roots_in(memo)]
    return Found(memos=memos, named=timeline.steps_on(root), roots=[root])


def _by_ticker(ticker: str, timeline: Timeline) -> Found:
    steps = _from_memos(timeline.catalog.about(ticker), timeline).named
    named = [step for step in steps if ticker in (ticker_of(step.old), ticker_of(step.root))]
    listed = [ticker, *(f"{ticker}{digit}" for digit in range(1, 10))]
    return Found(
        memos=_all_about(ticker, timeline.catalog),
        named=named,
        delivering=steps,
        securities={ticker},
        roots=[*listed, *sorted(flex_twins(listed))],
    )


def _by_cusip(cusip: str, timeline: Timeline) -> Found:
    memos = timeline.catalog.filed(f"cusip#{cusip}", MOST_ADJUSTMENTS)
    if not memos and not is_cusip(cusip):
        raise OccwatchError(f"{cusip} is not a CUSIP: its check digit is wrong.")
    symbols = {normal(part.symbol) for memo in memos for part in securities_in(memo) if part.cusip == cusip}
    return Found(memos=memos, delivering=_from_memos(memos, timeline).named, securities=symbols)


def _by_name(words: list[str], timeline: Timeline, searchable: Searchable) -> Found:
    """Memos on a company whose name has all these words, or failing that words that start with them."""
    if not words:
        return Found(memos=[])
    catalog = timeline.catalog
    memos = _filed_under({word: [word] for word in words[:MOST_WORDS]}, catalog)
    if len(words) > 1:
        memos += catalog.filed(name_key(words), MOST_BY_NAME)
    whole = _named(memos, words, str.__eq__)
    return _from_memos(
        whole or _named(_by_starts(words, catalog, searchable), words, str.startswith), timeline
    )


def _by_starts(words: list[str], catalog: CachedCatalog, searchable: Searchable) -> list[Memo]:
    starts = [word for word in words[:MOST_WORDS] if len(word) >= SHORTEST_START]
    endings = {start: searchable.words_starting(start, MOST_ENDINGS + 1) for start in starts}
    if not endings or not all(endings.values()):
        return []
    # A start that fits too many words cannot rule a memo out.
    telling = {start: whole for start, whole in endings.items() if len(whole) <= MOST_ENDINGS}
    if not telling:
        catalog.cut_short.add(f"word#{starts[0]}")
    return _filed_under(telling or {starts[0]: endings[starts[0]]}, catalog)


def _filed_under(choices: dict[str, list[str]], catalog: CachedCatalog) -> list[Memo]:
    """Memos that may have one choice for each word, read under the rarest."""
    filed = {word: _numbers_under(whole, catalog) for word, whole in choices.items()}
    rarest = min(filed, key=lambda word: len(filed[word]))
    # A full list is only the top of its key, and says nothing about lower numbers.
    likely = set(filed[rarest])
    for numbers in filed.values():
        floor = numbers[-1] if len(numbers) == MOST_NUMBERS else 0
        likely = {number for number in likely if number < floor} | likely.intersection(numbers)
    if len(likely) > MOST_BY_NAME or len(filed[rarest]) == MOST_NUMBERS:
        catalog.cut_short.add(f"word#{rarest}")
    memos = [*filter(None, map(catalog.memo, sorted(likely, reverse=True)[:MOST_BY_NAME]))]
    first = next(iter(choices.values()))
    return memos + [memo for word in first for memo in catalog.filed(f"flexword#{word}", MOST_ASIDES)]


def _numbers_under(words: list[str], catalog: CachedCatalog) -> list[int]:
    numbers = {number for word in words for number in catalog.source.find(f"word#{word}", MOST_NUMBERS)}
    return sorted(numbers, reverse=True)[:MOST_NUMBERS]


def _named(memos: list[Memo], words: list[str], fits: Callable[[str, str], bool]) -> list[Memo]:
    return [
        memo
        for memo in memos
        if any(all(any(fits(theirs, word) for theirs in name) for word in words) for name in names_in(memo))
    ]


def _all_about(root: str, catalog: CachedCatalog) -> list[Memo]:
    return [memo for kind in ("root", "notice", "flex") for memo in catalog.about(root, kind)]


def _from_memos(memos: list[Memo], timeline: Timeline) -> Found:
    numbers = {memo.number for memo in memos}
    roots = {symbol.old for memo in memos if index_kind(memo) == "root" for symbol in memo.symbols}
    steps = [
        step for root in roots for step in timeline.steps_from(root) if numbers.intersection(step.versions)
    ]
    # A memo with no issuer may list the roots of a hundred companies.
    tickers = {ticker_of(root) for memo in memos if memo.issuer for root in roots_in(memo)}
    return Found(memos=memos, named=steps, tickers=tickers)
