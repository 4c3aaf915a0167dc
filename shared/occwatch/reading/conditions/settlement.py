"""Whether exercises leave NSCC to settle broker to broker, or return to it."""

import re
from collections.abc import Sequence
from datetime import date

from occwatch.model.condition import Condition, ConditionKind
from occwatch.reading.conditions.statements import Statement, quoted
from occwatch.reading.dates import DATE
from occwatch.reading.document.sentences import LOOKS_BACK

_NSCC = r"(?:nscc|cns|national\ securities\ clearing\ corporation|continuous\ net\ settlement)"
_DIRECT = (
    r"(?:broker[-\ ]+to[-\ ]+broker|between\ (?:brokers|(?:clearing\ )?members|themselves)"
    rf"|with\ (?:each\ other|one\ another)|outside\ (?:of\ )?(?:the\ )?{_NSCC})"
)
_GAP = r"[^;]{0,120}?"
_FEW_WORDS = r"(?:\ [\w/\"(),-]+){0,8}?"
_STOPS = r"(?:no\ longer|not|cannot|unable\ to|(?:stop|ceas|suspend|discontinu)(?:e?s|p?ed|e)?)"
_HANDLES = r"(?:accept|tak(?:e|ing)|settl|clear|process|guarante)"
_LEAVES = re.compile(
    rf"""\b{_NSCC}\b{_FEW_WORDS}\ {_STOPS}(?:\ (?:to|be|able|the))*\ {_HANDLES}  # NSCC will no longer accept
    |\b(?:{_STOPS}(?:\ (?:to|be))*\ (?:{_HANDLES}|eligib)|ineligib|(?:exit|remov)ed\ from)
        \w*{_FEW_WORDS}\ \(?"?{_NSCC}                                       # is not eligible at NSCC
    |\b(?:settl\w+|subject\ to|remains?){_FEW_WORDS}\ {_DIRECT}             # will settle broker to broker
    |\b{_DIRECT}\ settlement{_FEW_WORDS}\ (?:appl|begin|start|continue|remain|is\ required)""",
    re.X,
)
_RETURNS = re.compile(
    rf"""\b{_NSCC}\b{_FEW_WORDS}\ (?:again|resum\w+)\b                      # NSCC takes them again
    |\b(?:again|resum\w+|return\w*|revert\w*|restored|reinstated|back)\b{_GAP}\b{_NSCC}  # will return to NSCC
    |\b(?:resum\w+|return\w*|revert\w*)(?:\ to)?\ (?:regular|normal|standard)   # resume regular settlement
    |\b(?:regular|normal|standard)(?:[-\ ]way)?\ settlement{_FEW_WORDS}\ (?:resum|restored|reinstated)""",
    re.X,
)
_ENDS_DIRECT = re.compile(
    rf"""\b(?:{_STOPS}|rather\ than|instead\ of|removed\ from|lift(?:s|ed|ing)?|end(?:s|ing))
        (?:\ (?:to|be|subject|settl\w+|on|a|the|need|required))*
        \ {_DIRECT}                                                         # no longer broker to broker
    |\b{_DIRECT}(?:\ (?!not\b)[\w/]+){{0,7}}?
        \ (?:end(?:s|ed)?|lifted|ceases?|discontinued|terminated|no\ longer)\b""",
    re.X,
)
# Every adjustment says this of its shares, so it is news only in an update: "will settle through NSCC"
_THROUGH_NSCC = re.compile(
    rf"""\b(?:settle[sd]?|eligible|accepted|cleared|made){_FEW_WORDS}
        \ (?:through|at|by|via|in|for)\ (?:the\ )?{_NSCC}
    |\b{_NSCC}\b{_FEW_WORDS}\ (?:will|now|can|agreed)(?:\ (?:now|begin|start|to))*\ {_HANDLES}
    |\bsettle\ (?:regular[-\ ]way|normally|as\ usual)""",
    re.X,
)
_NOT = re.compile(r"\b(?:not|never)(?: \w+){0,2} \Z")  # "has not been "
# These turn a return to NSCC round: "has not resumed", "has again stopped"
_DENIED = re.compile(
    r"\b(?:not|cannot|never|no longer|unable|yet to|except|ineligible"
    r"|(?:stop|ceas|suspend|discontinu|postpon|delay|cancel)\w*)\b"
)
# Of exercises from before a change: "those of June 1 remain"
_LEFT_OVER = re.compile(
    rf"\b(?:continues?|remains?|still|prior|before|earlier|already|since|(?:through|until) {DATE})\b"
)
_OF_EARLIER_ONES = re.compile(r"\b(?:earlier|prior|before)\b")  # "Exercises before June 1"
_IN_CASH = re.compile(r"\bcash[- ]settle|\bsettled? (?:\w+ ){0,2}in cash")  # "will be cash settled"


def read_settlement(statements: Sequence[Statement], *, is_update: bool, is_titled: bool) -> list[Condition]:
    """`is_titled` is for a title that says broker to broker, and `is_update` for one that says neither."""
    returns = [each for each in statements if _returns(each)]
    leaves = [each for each in statements if _leaves(each, is_titled) and not _returns(each)]
    if is_update:
        returns += (each for each in statements if _goes_through_nscc(each))
    if returns:
        leaves = [each for each in leaves if not (each.period or _LEFT_OVER.search(each.words))]
    leaving, returning = _condition("broker_to_broker", leaves), _condition("regular_settlement", returns)
    if not (leaving and returning):
        return list(filter(None, (leaving, returning)))
    # Both are told, so only their days can say which stands.
    if not (leaving.start and returning.start) or leaving.start == returning.start:
        return []
    first, last = sorted((leaving, returning), key=lambda each: each.start or date.min)
    posted = statements[0].posted
    return [last] if first.start and posted and first.start < posted else [first, last]


def _returns(statement: Statement) -> bool:
    ends = (
        _NOT.search(statement.lead(each).removesuffix(each[0])) for each in statement.asserts(_ENDS_DIRECT)
    )
    returns = (_DENIED.search(statement.clause(each)) for each in statement.asserts(_RETURNS))
    return not _IN_CASH.search(statement.words) and any(not denied for denied in (*ends, *returns))


def _leaves(statement: Statement, is_titled: bool) -> bool:
    if statement.asserts(_ENDS_DIRECT) or (not is_titled and _OF_EARLIER_ONES.search(statement.words)):
        return False
    return any(
        is_titled or not LOOKS_BACK.search(statement.lead(each)) for each in statement.asserts(_LEAVES)
    )


def _goes_through_nscc(statement: Statement) -> bool:
    return not _LEFT_OVER.search(statement.words) and any(
        not _DENIED.search(statement.clause(found)) and not LOOKS_BACK.search(statement.lead(found))
        for found in statement.asserts(_THROUGH_NSCC)
    )


def _condition(kind: ConditionKind, told: Sequence[Statement]) -> Condition | None:
    if not told:
        return None
    periods = [each.period for each in told if each.period and kind == "broker_to_broker"]
    starts = [each.start for each in told if each.start and not each.period]
    # The day on which NSCC spoke, or the shares moved, comes before the day on which exercises follow.
    of_exercises = [
        each.start for each in told if each.start and not each.period and "exercise" in each.words
    ]
    start, end = periods[0] if periods else (next(iter(of_exercises or starts), None), None)
    return Condition(kind=kind, roots=(), start=start, end=end, text=quoted(told))
