"""Knows a line that only heads what follows, and one that is a web page's navigation.

Each must be made wholly of the words here, so "Split Shelved" is a remark like any other.
"""

from occwatch.reading.prose.phrases import Phrase, is_made_of, phrases, singular

_TOPIC_NOUNS = """
    adjustment settlement consideration election restriction procedure provision risk expiration exercise
    merger offer distribution split dividend deliverable pricing information summary overview detail term
    condition background note notice processing obligation determination timing delivery proration rights
    eligibility assignment strike-prices settlement-prices consolidation amount
"""
_ENDS_A_HEADING = phrases(_TOPIC_NOUNS)
_IN_A_HEADING = _ENDS_A_HEADING | phrases("""
    the of for and or to on possible anticipated contract special important additional general other further
    alternate alternative individual share stock option futures flex cash cash-in-lieu tender exchange new
    reverse broker-to-broker protect guaranteed trading by-exception member clearing holder call put
    no-exercise-restriction
""")
_NAVIGATION = phrases("""
    home menu search print share close back next previous top login log-in sign-in skip-to-content
    skip-to-main-content back-to-top back-to-search about about-us about-occ contact contact-us careers
    newsroom market-data clearance-and-settlement clearance-settlement risk-management company-information
    infomemos information-memos information-memo-search privacy-policy privacy-notice cookie-policy
    cookie-settings terms-of-use terms-and-conditions legal sitemap site-map accessibility download
    download-pdf print-this-page all-rights-reserved copyright the-options-clearing-corporation occ
""")
_LONGEST_HEADING = 8  # in words
_LONGEST_TICKER = 6
_SEPARATORS = str.maketrans(dict.fromkeys("-/:.,&>»›·©", " "))


def is_heading(line: str) -> bool:
    if not line[-1:].isalpha() or not all(word[0].isupper() for word in line.split() if len(word) > 3):
        return False
    words = _words(line)
    ends_as_one = words[-1:] in _ENDS_A_HEADING or words[-2:] in _ENDS_A_HEADING
    return ends_as_one and len(words) <= _LONGEST_HEADING and is_made_of(_IN_A_HEADING, words)


def is_navigation(line: str) -> bool:
    words = _words(line)
    if "©" in line or "copyright" in words:
        words = tuple(word for word in words if not word.isdigit())
    return bool(words) and not line[0].islower() and is_made_of(_NAVIGATION, words)


def _words(line: str) -> Phrase:
    """None of a line that may be a ticker in a list, such as NEXT or NOTE."""
    if line.isupper() and len(line) <= _LONGEST_TICKER:
        return ()
    return tuple(map(singular, line.lower().translate(_SEPARATORS).split()))
