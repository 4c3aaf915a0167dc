"""Issuers' names, reduced to the words that tell one company from another."""

import re
import unicodedata

from occwatch.model.deliverable import Security
from occwatch.model.memo import Memo

# Marks inside a word: "S.A.", "Aaron's"
JOINERS = re.compile(r"[.'’]")
# "LARKSPUR", "3X"
WORD = re.compile(r"[A-Z0-9]+")
# "Approximately 14 (New) ", before the name in a deliverable
QUANTITY = re.compile(r"\D{0,20}[0-9][0-9.,]* (?:\(New\) )?", re.IGNORECASE)
LEGAL_WORDS = frozenset(
    {"ADJUSTED", "AND", "CO", "COMPANY", "CORP", "CORPORATION", "INC", "INCORPORATED"}
    | {"LIMITED", "LLC", "LP", "LTD", "NV", "OF", "PLC", "SA", "THE"}
)


def name_words(name: str | None) -> list[str]:
    """The words in order: "Orrin-Vale Group, Inc." gives ORRIN, VALE, GROUP."""
    letters = unicodedata.normalize("NFKD", name or "").upper()
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = WORD.findall(JOINERS.sub("", plain))
    return list(dict.fromkeys(word for word in words if word not in LEGAL_WORDS))


def company_of(part: Security) -> str | None:
    """The name in "64 Acme Corp. (ACME) Common Shares". What a person typed has no name."""
    before, ticker, _ = part.text.partition(f" ({part.symbol})")
    quantity = QUANTITY.match(before)
    return before[quantity.end() :] if ticker and quantity else None


def same_issuer(one: Memo, other: Memo) -> bool:
    """Whether two memos that share a root name one company, however its name trails off."""
    first, second = "".join(name_words(one.issuer)[:2]), "".join(name_words(other.issuer)[:2])
    return bool(first and second) and (first.startswith(second) or second.startswith(first))


def different_issuers(one: Memo, other: Memo) -> bool:
    return bool(one.issuer and other.issuer) and not same_issuer(one, other)
