"""What an unrecognised sentence is about, and whether it may hold a term. No word here can hide a sentence.

Each pattern matches the beginnings of words, in lower case.
"""

import re

from occwatch.model.memo import Topic


def _words(*beginnings: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w-])(?:{'|'.join(beginnings)})")


# Where a sentence has several, the first topic here wins.
_TOPICS: dict[Topic, str] = {
    "expiration": "expir|accelerat|laps|matur|worthless",
    "exercise": "exercis|assign|ex[- ]by[- ]ex|threshold|(?:in|out.of).the.money",
    "settlement": r"settl|delay|broker|nscc|dtc|buy-?in|certificat|owe[sd]?\b|obligat|due.bill",
    "trading": r"halt|delist|trad[ei]|orders?\b(?! to)|quot",
    "deliverable": r"deliver|contingent|cvr|rights\b|warrant|withh|tax|fees?\b|prorat|round|paid in",
    "positions": "position|margin|escrow|collateral|limit(?!ed)|account",
    "timing": (
        "postpon|cancel|terminat|suspen|deadline|vote|expected|anticipated|elect(?!r)"
        "|date|business day|further notice"
    ),
    "pricing": "pric[ei]|valu|estimat",
    "terms": r"option|future|contract|series|strike|calls?\b|puts?\b(?! o[nf])|multiplier|flex",
}
_TOPIC = _words(*(f"(?P<{topic}>{words})" for topic, words in _TOPICS.items()))
# A sentence with one of these topics speaks of the contract itself.
OF_THE_CONTRACT: frozenset[Topic] = frozenset({"expiration", "trading", "positions", "terms"})


def topics_in(words: str) -> list[Topic]:
    told = {found.lastgroup for found in _TOPIC.finditer(words)}
    return [topic for topic in _TOPICS if topic in told]


ADDS_A_TERM = _words(
    # More is owed: "Each contract also delivers ...", "... is held in escrow"
    r"(?:also|additionally) (?:deliver|receiv|includ|carr|entitl|pay|owe|get|hand)",
    r"in addition(?!,)|on top of|plus (?:an?|one)\b",
    r"(?:additional|extra|further|second|another) (?:cash|payment|consideration|amount|distribution)",
    r"(?:together|along) with (?:an?|one)\b|escrow|earn-?out|holdback|prorat|pro rata|accru|penalt",
    r"deliverables? (?:(?!not )\w+ ){0,3}"
    r"(?:include(?!s? (?:an? |the )?cash)|consist|revert|become|changes? to)",
    r"subject to (?!(?:a )?delay|change|(?:the )?(?:occ|rule|by-law))",
    # It is paid otherwise: "... in certificate form"
    r"instead|rather than|in place of|replaced|substitut|certificate|physical|t ?\+ ?[3-9]",
    r"currenc|euro|canadian|sterling|yen\b|pounds|francs|pesos",
    # A figure in words: "fifty cents"
    r"twice|percent\b|cents|hundred|thousand|rounded (?:up|down)",
    # Exercise or trading changes: "Exercises are restricted"
    r"restricted|prohibit|blocked|barred|cancell?ed|halted|broker.to.broker|closing.(?:only|transactions)",
    r"(?:can't|cannot|not|no longer) be exercised|automatic\w* exercis",
    r"(?:may|can|should) ?not exercise|not (?:be )?(?:permitted|allowed)|exercise notices? (?:\w+ ){0,4}must",
    r"(?:exercis|trad)\w+ (?:\w+ ){0,3}suspended",
    r"(?:last|final) (?:trading )?day|cut-?off|deadline|expir\w+ (?:\w+ ){0,3}(?:move|extended)",
    # Some series are left out: "Weekly options keep their old strikes"
    r"exempt|left out|(?:series|options|calls|puts|shares) (?:\w+ ){0,8}excluded",
    r"not (?:be )?(?:adjusted|covered)",
    r"(?:keep|retain)s? (?:the|their|its) (?:old|present|current|existing|original)",
    r"not apply|appl\w+ only to",
)

# Each is a new term too, unless the record already holds what it tells of.
TELLS_OF = _words(
    r"(?<!exercise )(?<!voting )(?P<instrument>warrant|rights|cvr|contingent|preferred|debenture|bond)",
    r"(?P<removal>(?:removed|dropped) from )",
    r"(?<!\bno )(?<!carrying )(?P<charge>(?:(?:fee|charge|commission|withholding)s?|taxes)\b)",
    r"(?P<cash_part>deliverable (?:will )?includes? (?:an? |the )?cash)",
    r"(?P<cash_for_shares>(?:settle[sd]?|paid) (?:\w+ )?in cash|cash[- ]settled)",
    r"(?P<early_expiry>accelerat|expire early|advanced to|will (?:now )?expire on)",
    r"(?:strike|(?:exercise|settlement) price)[^.;]{0,80}? (?:(?P<divisor>divided)|(?P<cut>reduced|lowered))",
)
LEFT_OUT = _words(r"not (?:be )?(?:included|part|deliver)|no part|excluded")  # "are not included"

# Any other sentence is doubted when it speaks of the terms, has an effect, and does not reassure.
# "rises", "is charged", "no longer"
HAS_AN_EFFECT = _words(
    r"(?:chang|expir|ris|increas|decreas|reduc|laps|ceas|los|charg|requir|receiv|ow|clos)(?:e|es|ed)\b",
    r"(?:fall|drop|stop|end|get|incur|attract|deduct|limit|add|delist|forfeit|deliver)(?:s|\w?ed)?\b",
    r"(?:becomes?|withheld|must|no longer|cannot|(?:will|may|shall|should) not|only)\b",
)
# "stays fixed", "settles through NSCC", "as follows"
REASSURES = _words(
    r"unchanged|unaffected|remain|stay|keep|same|still|continue|as usual|fixed",
    r"no (?:other|change|bearing)|not (?:be )?(?:change|affect|var|includ|part|issued)",
    r"settl|nscc|occ will require|delay|paid|owe|(?<!strike )(?<!exercise )pric|valu|allocation",
    r"as follows|below|above|following|pursuant|memo|wish|expected|anticipated",
    r"symbol|consolidat|divisor|divided|multiplied",
)
