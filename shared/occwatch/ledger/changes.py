"""What a memo changes from an earlier one, in the words that lead an alert."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import get_args

from occwatch.ledger.link_rules import follow_up_link, new_roots, revision_link
from occwatch.model import words
from occwatch.model.adjustment import FIGURES, Adjustment, Pricing
from occwatch.model.deliverable import Component, Other, Security
from occwatch.model.memo import CallOff, Memo, Remark
from occwatch.model.symbols import is_future
from occwatch.reading.contents import ABOVE_THE_MEMO

OTHER_DATES = ("election_deadline", "record_date", "payable_date")


def what_changed(before: Memo, after: Memo) -> list[str]:
    """Short phrases, most important first. Empty when the terms are the same."""
    if after.called_off and (
        not before.called_off or {before.call_off, after.call_off} == {*get_args(CallOff)}
    ):
        repeats_terms = after.adjustments and not _follows(before, after)
        return [
            f"the event is {after.fate}",
            *(_differences(before, after) if repeats_terms else ()),
        ]
    if before.called_off and not after.called_off and after.adjustments and not after.is_headline:
        return [
            "the event is no longer called off",
            *(_differences(before, after) if before.adjustments else ()),
        ]
    return _differences(before, after)


def changed_conditions(before: Memo, after: Memo) -> Iterator[str]:
    """Between two records of one memo."""
    old, new = (
        [
            f"{'/'.join(each.roots) or 'no root'} ({words.condition(each).rstrip('.')})"
            for each in memo.conditions
        ]
        for memo in (before, after)
    )
    yield from (f"condition set on {each}" for each in new if each not in old)
    yield from (f"condition no longer given on {each}" for each in old if each not in new)


def new_remarks(before: Memo, after: Memo) -> list[Remark]:
    """What `after` says and `before` does not. Nothing is new beside a memo with no remarks yet."""
    known = {_letters(remark) for remark in before.remarks}
    own = (remark for remark in after.remarks if remark.section != ABOVE_THE_MEMO)
    return [remark for remark in own if known and _letters(remark) not in known]


def _letters(remark: Remark) -> str:
    return "".join(remark.text.casefold().split())


def _differences(before: Memo, after: Memo) -> list[str]:
    if _follows(before, after):
        phrases = _by_root({root: list(_follow_up(before, after, root)) for root in new_roots(after)})
        return [*phrases, *_acceleration(before, after)]
    both_read = not (before.is_headline or after.is_headline)
    # A later memo may leave out what still holds. A second reading of one document may not.
    strict = both_read and before.number == after.number
    if both_read and not strict and before.adjustments and not after.adjustments:
        timing = _timing(before, after) if after.effective_date or after.anticipated else ()
        return [
            *timing,
            *_ratio(before, after),
            *_acceleration(before, after),
            "it gives no terms of its own",
        ]
    shared = [root for root in new_roots(after) if root in new_roots(before)]
    phrases = [*_timing(before, after), *_ratio(before, after), *_roots(before, after, both_read=both_read)]
    phrases += _by_root({root: list(_stages(before, after, root, strict=strict)) for root in shared})
    phrases += _acceleration(before, after)
    if both_read:
        for field in OTHER_DATES:
            old, new = getattr(before, field), getattr(after, field)
            phrases += _moved(field.replace("_", " "), old, new, after) if new or strict else []
    phrases += changed_conditions(before, after) if strict else ()
    return list(dict.fromkeys(phrases))


def _follows(before: Memo, after: Memo) -> bool:
    roots = new_roots(after)
    if before.number == after.number or any(revision_link(before, after, root) for root in roots):
        return False
    return any(follow_up_link(before, after, root) for root in roots)


def _by_root(phrases: dict[str, list[str]]) -> list[str]:
    """Each phrase once, naming its roots unless it holds for them all."""
    roots: dict[str, list[str]] = {}
    for root, found in phrases.items():
        for phrase in dict.fromkeys(found):
            roots.setdefault(phrase, []).append(root)
    return [
        phrase
        if len(named) == len(phrases) or phrase.startswith(named[0])
        else f"{phrase} ({'/'.join(named)})"
        for phrase, named in roots.items()
    ]


def _timing(before: Memo, after: Memo) -> Iterator[str]:
    def speaks(memo: Memo) -> bool:
        return bool(memo.effective_date or memo.anticipated or not memo.is_headline)

    if speaks(before) and speaks(after):
        yield from _moved("effective date", before.effective_date, after.effective_date, after)
    if before.anticipated != after.anticipated and (after.anticipated or after.adjustments):
        yield "now only anticipated" if after.anticipated else "now final"


def _ratio(before: Memo, after: Memo) -> Iterator[str]:
    old, new = before.ratio, after.ratio
    if old and new and old.new * new.old != new.new * old.old:
        yield from _changed("ratio", words.ratio(old), words.ratio(new))


def _acceleration(before: Memo, after: Memo) -> Iterator[str]:
    old, new = before.accelerated_expiration, after.accelerated_expiration
    both_read = not (before.is_headline or after.is_headline)
    if both_read and ("acceleration" in after.events) > ("acceleration" in before.events):
        yield "expirations are now accelerated"
    if not new or not (old or both_read):
        return
    # A date that we worked out does not overrule OCC's own, unless the event itself has moved.
    if old and old.stated > new.stated and before.effective_date == after.effective_date:
        return
    for phrase in _moved("accelerated expiration", old.date if old else None, new.date, after):
        yield phrase if new.stated else f"{phrase} (expected)"


def _moved(name: str, old: date | None, new: date | None, memo: Memo) -> Iterator[str]:
    one_year = len({day.year for day in (old, new, memo.date) if day}) == 1

    def said(day: date) -> str:
        return words.short_day(day) if one_year else f"{words.short_day(day)}, {day.year}"

    if old and new and old != new:
        yield f"{name} moved from {said(old)} to {said(new)}"
    elif new and not old:
        yield f"{name} set to {said(new)}"
    elif old and not new:
        yield f"{name} of {said(old)} no longer given"


def _roots(before: Memo, after: Memo, *, both_read: bool) -> Iterator[str]:
    old, new = new_roots(before), new_roots(after)
    for root in [root for root in new if root in old and old[root] != new[root]]:
        if old[root] and new[root]:
            yield f"{root} now becomes {new[root]}, not {old[root]}"
        elif both_read or (new[root] and before.anticipated and new[root] != root):
            yield f"{root} becomes {new[root]}" if new[root] else f"new symbol of {root} no longer given"
    if added := [root for root in new if root not in old and (old or both_read)]:
        yield f"now also covers {'/'.join(added)}"
    # A revision of the options says nothing of the futures.
    products = {True, False} if before.number == after.number else set(map(is_future, new))
    if both_read and (dropped := [root for root in old if root not in new and is_future(root) in products]):
        yield f"no longer names {'/'.join(dropped)}"


def _terms_of(memo: Memo, root: str) -> list[Adjustment]:
    return [terms for terms in memo.adjustments if any(symbol.old == root for symbol in terms.symbols)]


def _stages(before: Memo, after: Memo, root: str, *, strict: bool) -> Iterator[str]:
    if before.is_headline or after.is_headline:
        return
    old, new = _terms_of(before, root), _terms_of(after, root)
    if len(old) != len(new):
        yield f"sets of terms changed from {len(old)} to {len(new)}"
    for stage, (first, second) in enumerate(zip(old, new, strict=False), start=1):
        dates = first.effective_date or before.effective_date, second.effective_date or after.effective_date
        phrases = list(_terms(first, second, strict=strict))
        if dates != (before.effective_date, after.effective_date):
            phrases[:0] = _moved("effective date", *dates, after)
        if stage < len(new) and _symbol(first, root) != _symbol(second, root):
            phrases.append(f"symbol changed from {_symbol(first, root)} to {_symbol(second, root)}")
        yield from (f"stage {stage}: {phrase}" if len(new) > 1 else phrase for phrase in phrases)


def _symbol(terms: Adjustment, root: str) -> str:
    return next(symbol.new or "unknown" for symbol in terms.symbols if symbol.old == root)


def _follow_up(before: Memo, after: Memo, root: str) -> Iterator[str]:
    if (new_root := new_roots(after)[root]) not in (None, root):
        yield f"{root} becomes {new_root}"
    left = [terms for terms in before.adjustments if any((s.new or s.old) == root for s in terms.symbols)]
    for old, new in zip(left[-1:], _terms_of(after, root)[-1:], strict=False):
        if old.deliverable and new.deliverable:
            yield from _deliverable(old.deliverable, new.deliverable, details=False)
        if old.multiplier and new.multiplier:
            yield from _changed("multiplier", _figure(old.multiplier), _figure(new.multiplier))
        # These act once, so a follow-up's own are news whatever the earlier memo's were.
        for field, neutral in FIGURES.items():
            if neutral is not None and (value := getattr(new, field)) not in (None, neutral):
                yield f"{field.replace('_', ' ')} of {_figure(value)}"


def _terms(old: Adjustment, new: Adjustment, *, strict: bool) -> Iterator[str]:
    if new.deliverable or strict:
        yield from _deliverable(old.deliverable, new.deliverable, details=True)
    for field, neutral in FIGURES.items():
        first, second = getattr(old, field), getattr(new, field)
        if (second is not None or strict) and {first, second} != {None, neutral}:
            yield from _changed(field.replace("_", " "), _figure(first), _figure(second))
    if (new.strikes or strict) and set(old.strikes) != set(new.strikes):
        yield "strike table changed"
    if set(old.series) != set(new.series):
        yield "listed series changed"
    if new.pricing or strict:
        yield from _changed("pricing", _formula(old.pricing), _formula(new.pricing))


def _deliverable(old: tuple[Component, ...], new: tuple[Component, ...], *, details: bool) -> Iterator[str]:
    if Counter(map(_substance, old)) != Counter(map(_substance, new)):
        first, second = (words.deliverable(parts) if parts else None for parts in (old, new))
        yield from _changed("deliverable", first, second) if first != second else ["deliverable changed"]
    earlier = {_identity(part): part for part in old}
    for part in new:
        if (was := earlier.get(_identity(part))) is None:
            continue
        name = words.component(part)
        if was.delayed != part.delayed and details:
            yield f"settlement of {name} is {'now' if part.delayed else 'no longer'} delayed"
        if isinstance(was, Security) and isinstance(part, Security):
            if details or (was.cusip and part.cusip):
                yield from _changed(f"{part.symbol} CUSIP", was.cusip, part.cusip)
            if details:
                yield from _changed(
                    f"{part.symbol} allocation", _figure(was.allocation), _figure(part.allocation)
                )


def _identity(part: Component) -> tuple[object, ...]:
    """Which component this is, whatever its amount. Words that were not understood are all there is."""
    text = part.text.casefold().split() if isinstance(part, Other) else []
    return type(part), getattr(part, "symbol", None), *text


def _substance(part: Component) -> tuple[object, ...]:
    return *_identity(part), getattr(part, "quantity", None), getattr(part, "amount", None), part.approximate


def _changed(name: str, old: str | None, new: str | None) -> Iterator[str]:
    if old and new and old != new:
        yield f"{name} changed from {old} to {new}"
    elif old != new:
        yield f"{name} set to {new}" if new else f"{name} no longer given"


def _figure(value: Decimal | None) -> str | None:
    return None if value is None else words.figure(value)


def _formula(pricing: Pricing | None) -> str | None:
    if pricing is None:
        return None
    parts = [f"{words.figure(weight)} {symbol}" for symbol, weight in sorted(pricing.shares.items())]
    return " + ".join([*parts, words.figure(pricing.cash)] if pricing.cash else parts)
