"""Whether the memo names the same roots and securities wherever it names them."""

from collections import Counter
from itertools import takewhile
from string import digits

from occwatch.model.deliverable import CashInLieu, Security
from occwatch.model.symbols import is_cusip
from occwatch.reading.checks.finding import Doubt, Findings, expect
from occwatch.reading.document.block import Block
from occwatch.reading.document.named_roots import called_roots
from occwatch.reading.document.qualifiers import NAMED_CUSIP
from occwatch.reading.document.terms import Terms
from occwatch.reading.roots import split_roots, tickers_among


def symbols(terms: Terms) -> Findings:
    if not terms.parts:
        return
    yield from _subject_and_terms(terms)
    stages = Counter(
        (symbol.old, each.effective_date)
        for _, each in terms.parts
        if not each.series
        for symbol in each.symbols
    )
    for (root, _), count in stages.items():
        yield expect(count == 1, f"{root} has more than one set of terms for one day.", terms.subject.text)
    roots = terms.roots
    yield from _roots_in_prose(terms, roots) if any(not block.changes for block in terms.blocks) else ()
    for block in terms.blocks:
        yield from _securities(block, terms, roots)
        named = block.table_roots.union(*(each.roots for each in block.formulas))
        for root in sorted(named - roots):
            words = next((each.quote for each in block.formulas if root in each.roots), root)
            yield Doubt(f"{root} is not one of the memo's roots.", words)


def _roots_in_prose(terms: Terms, roots: set[str]) -> Findings:
    """Terms with no symbols of their own take the subject's, so the prose is the only other witness."""
    named = {root for root in split_roots(terms.body) if not root.isalpha()}
    strangers = {_stem(root): root for root in sorted(named - roots)}
    for root in sorted({change.old for change in terms.subject.changes} - named):
        if not root.isalpha() and (stranger := strangers.get(_stem(root))):
            yield Doubt(f"The subject names {root}, but the memo speaks of {stranger}.", terms.subject.text)
        elif root not in terms.body and root.isalpha():
            for other in sorted(filter(str.isalpha, called_roots(terms.body) - roots)):
                yield Doubt(f"The subject names {root}, but the memo speaks of {other}.", terms.subject.text)


def _stem(root: str) -> str:
    """The "ACME" of "2ACME1" and of "ACME1D"."""
    return "".join(takewhile(str.isalpha, root.lstrip(digits)))


def _subject_and_terms(terms: Terms) -> Findings:
    subject = terms.subject
    pairs = {(symbol.old, symbol.new) for _, each in terms.parts for symbol in each.symbols}
    quote = " … ".join(
        [subject.text, *(block.quotes["symbols"] for block in terms.blocks if "symbols" in block.quotes)]
    )
    old_roots = {old for old, _ in pairs}
    for change in subject.changes:
        yield expect(change.old in old_roots, f"The subject names {change.old}, but the terms do not.", quote)
    for root in subject.unpaired:
        yield expect(
            any(new == root for _, new in pairs), f"The subject names {root}, but the terms do not.", quote
        )
    if not subject.changes:
        return
    named = subject.roots
    announced = {(change.old, change.new) for change in subject.changes}
    if any(block.moves for block in terms.blocks):
        # The subject of a consolidation names the FLEX roots alone.
        for old in sorted(old_roots - named):
            yield Doubt(f"The table moves {old}, which the subject does not name.", quote)
        return
    for old, new in sorted(announced - pairs, key=str):
        agreed = old == new or (new is None and subject.unpaired) or old not in old_roots
        yield expect(
            agreed, f"The subject changes {old} to {new or 'an unknown root'}, but the terms do not.", quote
        )
    for old, new in sorted(pairs - announced, key=str):
        # A subject may leave out the FLEX twins of its roots.
        twin = (old.lstrip("1234"), new and new.lstrip("1234")) in announced and old[0] == (new or old)[0]
        agreed = twin or (old == new and old in named) or new in subject.unpaired
        yield expect(
            agreed, f"The terms give {old} as {new or 'an unknown root'}, but the subject does not.", quote
        )


def _securities(block: Block, terms: Terms, roots: set[str]) -> Findings:
    """A ticker that only the deliverable prints may be a slip, and so may one that it lacks."""
    delivered = block.quotes.get("deliverable", "")
    for ticker in block.underlyings:
        yield expect(
            ticker in block.tickers, f"The underlying is {ticker}, but it is not delivered.", delivered
        )
    confirmed = {ticker for ticker, _ in block.cusips} | {*block.allocations, *block.underlyings}
    confirmed.update(ticker for formula in block.formulas for ticker in formula.pricing.shares)
    fractions = {each.symbol for each in block.components if isinstance(each, CashInLieu)}
    if unconfirmed := (block.tickers | fractions) - confirmed:
        stems = set(map(_stem, roots))
        told = set(tickers_among(terms.story))
        for ticker in sorted(unconfirmed):
            letters = "".join(filter(str.isalpha, ticker))
            # A root has room for four letters, which cannot choose between two tickers that share them.
            alone = not any(other and other.startswith(letters[:4]) for other in confirmed)
            known = (
                ticker in told or letters in stems or (len(letters) > 4 and letters[:4] in stems and alone)
            )
            yield expect(known, f"{ticker} is delivered, but the memo names it nowhere else.", delivered)


def cusip(terms: Terms) -> Findings:
    placed = {
        (each.symbol, each.cusip)
        for _, found in terms.parts
        for each in found.deliverable
        if isinstance(each, Security)
    }
    numbers = {number for _, number in placed}
    owners = Counter(number for _, number in placed if number)
    issues = Counter(ticker for ticker, number in placed if number)
    staged = len({each.effective_date for _, each in terms.parts}) > 1
    renamed = {"name_change", "symbol_change", "cusip_change"}.intersection(terms.subject.events)
    if renamed and any(numbers) and (told := NAMED_CUSIP.findall(terms.story)):
        yield expect(numbers.intersection(told), f"The memo also gives {told[-1]} as the CUSIP.", terms.story)
    for block in terms.blocks:
        quote = block.quotes.get("cusips") or block.quotes.get("deliverable", "")
        for ticker, number in block.cusips:
            yield expect(is_cusip(number), f"The check digit of {number} is wrong.", quote)
            if block.tickers or ticker in issues:
                yield expect(number in numbers, f"{number} belongs to no security of the deliverable.", quote)
            if not staged:
                yield expect(owners[number] < 2, f"{number} is given to two securities.", quote)
                yield expect(issues[ticker or ""] < 2, f"{ticker} is given two CUSIPs.", quote)
