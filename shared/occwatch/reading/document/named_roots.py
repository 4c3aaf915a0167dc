"""Roots that a memo names only in its prose."""

import re
from collections.abc import Iterator, Sequence

from occwatch.model.memo import Remark
from occwatch.model.symbols import ticker_of
from occwatch.reading.roots import ROOT, ROOTS, split_roots
from occwatch.reading.subject import Subject

# Capitals that a memo uses for something other than a root. Some are tickers too, such as ET and CBOE.
_ABBREVIATIONS = frozenset(
    """
    A AB ADR ADS AG AM AMEX ARCA CBOE CFTC CNS CT CUSIP CVR DDS DTC DTCC ENCORE EST ET ETF ETN EX FINRA FLEX
    I II III INC IRS LEAPS LLC LP LTD NASDAQ NEW NOT NOTE NSCC NV NYSE OCC OLD OTC PLC PM REIT SA SE SEC TBD
    US USA USD
    """.split()  # noqa: SIM905 - easier to read and to add to than a list
)
_ADJUSTED = re.compile(r"(?<![\w#-])\d?[A-Z]{2,6}\d[A-Z]?(?![\w-])")  # "ACME1", "2ACME1", "ACME1D"
# "ACME options", "option symbol ACME"
_CALLED_A_ROOT = re.compile(
    rf"(?<![\w.])({ROOTS})\)? (?:options|futures)\b|(?i:(?:option|futures) (?:symbol|root)s?:) ({ROOTS})"
    rf"|(?:ption|utures) (?:symbol|root)s? ({ROOTS})"
    rf"|(?<![\w.]){ROOTS}"  # any other list is passed over whole, or it would be read again from each root
)
_BRACKETED = re.compile(rf"\((?:\w+: )?\"?({ROOTS})\"?\)")  # "(ACME)"
_IN_CAPITALS = re.compile(rf"(?<![\w.&'-]){ROOT}(?![&'+-]|\.\w)")  # "ACME", among words in small letters
_COMPANY = r"(?i:inc|corp|corporation|company|co|ltd|limited|l\.?p|plc|group|holdings|fund|trust|etf)\b\.?"
_OF_A_COMPANY = re.compile(rf"\b{_COMPANY} \((?!AD[RS]|OCC|NSCC|DTC|NEW|USA?\))({ROOT})\)")  # "Acme LP (ET)"
# The "AI" of "ACME Acme AI Systems Inc.", in a table that has lost its line breaks
_IN_A_NAME = re.compile(
    rf"""(?<!\S){ROOT}\ (?P<name>(?:(?!{_COMPANY})[A-Z][a-z][\w'-]*\ ){{1,3}})(?P<capitals>[A-Z]{{2,3}})
    (?=,?\ {_COMPANY}|\ (?P<next>[A-Z])[a-z]|\ \d+/)""",
    re.X,
)
# "the Options Disclosure Document (ODD)"
_SPELLED_OUT = re.compile(r"\b(?:[Tt]he|[Aa]n?) (?P<name>(?:[A-Z][a-z]+ ){2,5})\((?P<letters>[A-Z]+)\)")
# "the FDA", but not "the ACME shares" or "the ACME, APX and CDR classes"
_AN_INSTITUTION = re.compile(r"\b[Tt]he (?:US )?[A-Z]{2,5}(?=\.?$| (?:has|have|is|was|will|said|and the)\b)")
# "Option Symbol Security Name", with no second column of symbols
_SYMBOL_HEADING = re.compile(r"(?i:(?:options? )?(?:symbol|root)s?)(?: (?!(?i:symbol|root|ticker))[A-Z]\S*)+")
# "ACME/2ACME AB Acme SE 9/11/26", but not a sentence
_LED_BY_ROOTS = re.compile(rf"(?P<roots>{ROOTS})(?P<rest>(?: (?:[^a-z\s]\S*|of|and|plc))+)(?<![A-Z]{{5}}\.)")
# "ACME1 was adjusted", "became ACME1"
_RECALLS = re.compile(r"\b(?:was|were|became|formerly|previously|had|(?:separate|another) (?:\w+ )?memo)\b")


def roots_of_a_notice(subject: Subject, remarks: Sequence[Remark], lines: str) -> set[str]:
    """Where the subject names no root, any ticker may be one. Where it does, a ticker may be a bidder's."""
    texts = [_without_underlyings(remark.text) for remark in remarks]
    named = [root for text in texts for root in _ADJUSTED.findall(text)]
    named += (root for text in texts for root in called_roots(text))
    if subject.roots:
        return _roots(named) - _ABBREVIATIONS - _only_recalled(subject, texts)
    rows = list(_rows_under_a_symbol_heading(lines))
    in_names = {word.strip("()") for row in rows for word in row["rest"].split()}
    companies = {each for text in texts for each in _OF_A_COMPANY.findall(text)} - in_names
    certain = [*companies, *(row["roots"] for row in rows)]
    likely: list[str] = []
    for text in map(_without_initials, map(_without_capitals_in_names, texts)):
        likely += _BRACKETED.findall(text)
        if subject.events:
            likely += _root_of_a_row(text) if text.isupper() else _IN_CAPITALS.findall(text)
    return (_roots(named) | _roots(likely) - in_names) - _ABBREVIATIONS | _roots(certain)


def called_roots(text: str) -> set[str]:
    """Those that it calls options, futures or their symbols."""
    return _roots(["".join(groups) for groups in _CALLED_A_ROOT.findall(text)]) - _ABBREVIATIONS


def _only_recalled(subject: Subject, texts: Sequence[str]) -> set[str]:
    """The roots that the subject's once were: "ACME options became ACME1"."""
    present = " ".join(text for text in texts if not _RECALLS.search(text))
    return set(map(ticker_of, subject.roots)) - set(split_roots(present))


def _roots(lists: list[str]) -> set[str]:
    return set(split_roots(" ".join(lists)))


def _root_of_a_row(text: str) -> list[str]:
    """In capitals, a row is told from a sentence by the figure that ends it."""
    row = _LED_BY_ROOTS.fullmatch(text)
    return [row["roots"]] if row and text.rstrip(")%")[-1:].isdigit() else []


def _rows_under_a_symbol_heading(lines: str) -> Iterator[re.Match[str]]:
    in_table = False
    for line in lines.split("\n"):
        row = _LED_BY_ROOTS.fullmatch(line) if in_table else None
        is_heading = bool(_SYMBOL_HEADING.fullmatch(line))
        if row and not is_heading:
            yield row
        in_table = is_heading or bool(row)


def _without_underlyings(text: str) -> str:
    """Beside an adjusted root, its company's ticker in brackets is no second root."""
    underlyings = set(map(ticker_of, _ADJUSTED.findall(text)))
    return _BRACKETED.sub(lambda found: "" if found[1] in underlyings else found[0], text)


def _without_capitals_in_names(text: str) -> str:
    """A lost root is worse than a false one, so capitals stay if they could abbreviate a name beside them."""

    def kept(found: re.Match[str]) -> str:
        first, second, name = found["capitals"][0], found["capitals"][1], found["name"].upper()
        is_a_root = first == found["next"] or (name.startswith(first) and second in name)
        return found[0] if is_a_root else found[0].removesuffix(found["capitals"])

    return _IN_A_NAME.sub(kept, text)


def _without_initials(text: str) -> str:
    def kept(found: re.Match[str]) -> str:
        initials = "".join(word[0] for word in found["name"].split())
        return found["name"] if initials == found["letters"] else found[0]

    return _SPELLED_OUT.sub(kept, _AN_INSTITUTION.sub("", text))


def roots_without_terms(remarks: Sequence[Remark], roots: set[str], tickers: set[str]) -> dict[str, str]:
    """Adjusted roots of which a memo tells news but gives no terms, each with its sentence."""
    known = tickers.union(root.lstrip("1234") for root in roots)
    return {
        root: remark.text
        for remark in remarks
        if not _RECALLS.search(remark.text)
        for root in _ADJUSTED.findall(remark.text)
        if root.lstrip("1234") not in known
    }
