"""The forms of sentence that are routine. Add a word here only if it can carry no news in that form.

A sentence has a form when the record has the trait that the form needs, the sentence has one of its keys,
and every other word is the form's own or mere glue. So a new word, or a figure or date that disagrees with
the record, leaves it unrecognised. Words in capitals are the placeholders of `tokens.py`.
"""

from functools import lru_cache
from typing import NamedTuple

from occwatch.model.memo import RemarkKind
from occwatch.reading.prose.facts import Trait
from occwatch.reading.prose.phrases import Phrases, phrases, words_of

_GLUE = phrases("""
    a an the this that these which it its their each of to in on for by as at with from and so
    is are has have has-been have-been will will-be shall shall-be NAME TICKER CITATION ITEM
    note please as-a-result accordingly therefore additionally pursuant-to under by-law
    occ occ's options-clearing been-informed been-advised has-been-informed has-been-advised
""")
_SHARES = """
    share stock common ordinary-share unit ads adr depositary american new-NAME new-TICKER
    new-share new-common old-share existing whole
"""
_CONTRACTS = "option futures contract security-futures adjusted"
_FRACTIONS = "fraction fractional fractional-share cash-in-lieu"


class Form(NamedTuple):
    kind: RemarkKind
    keys: Phrases
    words: Phrases
    needs: Trait | None
    vocabulary: frozenset[str]  # each word of its phrases


def _form(kind: RemarkKind, keys: str, words: str = "", needs: Trait | None = "terms") -> Form:
    allowed = phrases(f"{keys} {words}") | _GLUE
    return Form(kind, phrases(keys), allowed, needs, words_of(allowed))


# These hold only for a sentence from which the reader took a term.
READ_AS_A_TERM = (
    # "OCC will delay the cash portion until its amount is known."
    _form(
        "term",
        "delay delayed held-back hold-back deferred",
        f"""{_SHARES} {_CONTRACTS} {_FRACTIONS} until settlement cash portion part component deliverable
        amount determined known confirmed fixed set valued value price exact final net dividend distribution
        ratio rate consideration merger exercise assignment activity subject-to COUNT MONEY approximately
        additional-share begin trading regular-way when-issued end if-any such-time warrant""",
    ),
    # "5/4/26 - ACME remains ACME (with the adjusted deliverable below)"
    _form(
        "term",
        "remain change-to become unchanged no-change",
        "DATE TICKER tbd adjusted deliverable described shown below strike-price",
    ),
    # "Strike prices will be reduced by 1.75, rounded to the nearest penny."
    _form(
        "term",
        "reduced divided dividing divide",
        """all strike price settlement futures previous-day's day-before adjusted rounded rounding nearest
        penny cent MEASURE decimal place COUNT MONEY DATE PAST_DATE OTHER_DATE for-example e.g become
        remain-unchanged no-change follow per-share""",
    ),
    # "105 Acme, S.A. (ACME) American Depositary Shares"
    _form(
        "term",
        "COUNT MONEY",
        f"{_SHARES} {_FRACTIONS} cash approximately x MULTIPLIER representing partner interest beneficial de",
    ),
)

STANDING = (
    # "Under Article VI, all ACME options will be adjusted as follows:"
    _form(
        "standing",
        "as-follow terms-below these-terms following-term adjusted-to-reflect terms-of",
        f"{_CONTRACTS} all outstanding further term take now stand",
    ),
    # "Strikes added before the ex-date will be adjusted in the same way."
    _form(
        "standing",
        "following-strike strikes-below strike-added strike-listed additional-strike new-strike",
        """any if price series added listed prior-to before after later-than memo DATE ex-date effective-date
        ex-distribution-date they adjusted also-be-adjusted divided using divisor strike COUNT same-way""",
        needs="strikes_move",
    ),
    # "For example, a strike of 40.00 will be reduced to 38.25."
    _form(
        "standing",
        "for-example e.g example before-ex-date",
        "strike price settlement futures symbol start-of-business ex-date reduced become COUNT MONEY",
        needs="strikes_move",
    ),
    _form("standing", "TICKER-MONEY-MONEY TICKER-COUNT-COUNT", needs="strikes_move"),  # a row of that example
    # "Any FLEX series will be adjusted in the same manner."
    _form(
        "standing",
        "similar-manner same-manner same-way",
        f"{_CONTRACTS} any flex series that-may-exist treated standardized standard",
    ),
    # "All other terms remain unchanged."
    _form(
        "standing",
        "all-other-term all-other-option-term all-other-contract-term no-other-term-change",
        f"{_CONTRACTS} remain stay unchanged the-same not-change",
    ),
    _form(
        "standing",
        "strike-price strike",
        "all-other term option contract remain stay unchanged the-same not-change not-be-adjusted",
        needs="strikes_stay",
    ),
    # "Clearing Member input to OCC must use the new symbol from May 4, 2026."
    _form(
        "standing",
        "member-input",
        f"{_CONTRACTS} clearing must-use new symbol commencing beginning starting effective DATE",
    ),
    # "Until the cash in lieu amount is determined, the underlying price will be determined as follows:"
    _form(
        "standing",
        "underlying-price priced price-of-TICKER price-for-TICKER",
        f"""{_CONTRACTS} {_FRACTIONS} until while for-now cash amount final exact distribution ratio
        determined known unknown deliverable expressed term current-market-value would-be calculated computed
        worked-out follow way""",
        needs="formula",
    ),
    # "For example, if ACME closes at 12.00, the price is:", and the sum that follows
    _form(
        "standing",
        "if-TICKER-close TICKER-COUNT TICKER-OTHER_FIGURE",
        "for-example price underlying would-be calculated follow x TICKER COUNT MONEY OTHER_FIGURE",
        needs="formula",
    ),
    # The two sentences on what a future's formula is not
    _form(
        "standing",
        "valuation",
        f"{_CONTRACTS} would apply only deliverable term current-market-value securities",
    ),
    _form(
        "standing",
        "daily-settlement-price",
        f"""{_CONTRACTS} resulting price would not-be-equivalent month whose determination include
        cost-of-money carrying-charge adjustment-for-dividend other-factor""",
    ),
    # That the allocation serves only NSCC
    _form(
        "standing",
        "settlement-allocation customer-account-statement",
        """total strike price amount being provided solely only purpose interface between nscc
        national-security-clearing national-securities-clearing not-intended-to-be-used
        any-other-purpose transaction or""",
    ),
    # "The ACME component will settle through NSCC."
    _form(
        "standing",
        "through-nscc through-the-nscc through-national through-the-national",
        f"""{_SHARES} {_CONTRACTS} component portion deliverable exercise assignment activity both settle go
        settled already securities-clearing nscc usual usual-manner usual-day normally
        PAST_DATE-through-PAST_DATE PAST_DATE-through-DATE rights warrant""",
    ),
    # "The $2.75 cash amount will be settled by OCC."
    _form(
        "standing",
        "settled-by-occ occ-settle occ-will-settle",
        "MONEY MONEY-cash cash-amount cash-portion cash-component the-cash deliverable itself",
        needs="cash",
    ),
    # "Settlement will take place through OCC's cash settlement system."
    _form(
        "standing",
        "cash-settlement-system cash-system settle-in-cash difference-between",
        f"""{_CONTRACTS} settlement exercise then take-place run through accomplished made payment extended
        strike amount cash deliverable""",
        needs="only_cash",
    ),
    # "Upon determination of the amount, OCC will require delivery of the appropriate cash."
    _form(
        "standing",
        "the-appropriate",
        f"""{_SHARES} {_FRACTIONS} upon once after when determination determined known final exact
        distribution ratio cash amount require put-exerciser call-assignee deliver delivery number""",
    ),
    # "The cash in lieu remains fixed, and does not vary with the price of any security."
    _form(
        "standing",
        "remain-fixed stay-fixed",
        f"""{_CONTRACTS} {_FRACTIONS} cash amount portion deliverable once determined set does-not-vary
        will-not-vary price-change price any-security""",
    ),
    # "Cash will be paid in lieu of fractional shares."
    _form(
        "standing",
        """paid-in-lieu cash-in-lieu-of receive-cash-in-lieu fractions-are-paid-in-cash
        fractional-shares-will-not-be-issued""",
        f"{_SHARES} fraction fractional cash any paid receive holder shareholder",
    ),
    _form("standing", "no-fractional-shares-will-be-issued"),
    _form("standing", "rounded-up", f"{_SHARES} fraction fractional nearest next", needs="whole_shares"),
    # "Under Rule 807, series that deliver only cash expire early."
    _form(
        "standing",
        "only-cash cash-only",
        f"""{_CONTRACTS} equity stock series outstanding whose deliverable deliver delivery call-for
        subject-to acceleration accelerated expiration date expire-early brings-forward""",
        needs="expires_early",
    ),
    # "Series that would expire after July 17, 2026 have their expiration advanced to July 17, 2026."
    _form(
        "term",
        "advanced-to-EXPIRATION accelerated-to-EXPIRATION new-expiration-date-EXPIRATION",
        f"{_CONTRACTS} all series whose expiration date would expire expired after-EXPIRATION",
        needs="expires_early",
    ),
    _form(
        "standing",
        "before-EXPIRATION existing-expiration-all-month",
        "expiration date occurring e.g flex option remain-unchanged",
        needs="expires_early",
    ),
    # "American-style options remain exercisable, and exercises continue to settle in one business day."
    _form(
        "standing",
        "remain-exercisable continue-to-settle",
        "existing american-style option holder prior-to expiration exercised MEASURE-business-day",
        needs="expires_early",
    ),
    # "The shares began trading when issued on May 1, 2026, under the symbol ACMEV."
    _form(
        "standing",
        "when-issued",
        f"""{_SHARES} began begin beginning trade trading basis currently symbol additional to-be-distributed
        distribution expected-to anticipated-to regular-way through payable-date market
        new-york-stock-exchange nyse nasdaq DATE PAST_DATE OTHER_DATE symbol-OTHER_TICKER wi""",
    ),
    # "See OCC Information Memo #81001.", "Option Symbol: ACME", "CUSIP: 17899Z100"
    _form("standing", "CITATION", "see refer more further detail information", needs=None),
    _form("standing", "symbol-TICKER TICKER-CUSIP cusip-CUSIP", "option futures"),
    # Advice that holds for every memo
    _form(
        "standing",
        "advise-their-customer inform-their-customer notify-their-customer",
        "clearing member should adjustment",
        needs=None,
    ),
    _form("standing", "consult", "option investor holder should own tax advisor adviser", needs=None),
    _form("standing", "no-action-is-required", "holder shareholder receive distribution dividend share"),
    # About the company, and not its shares
    _form(
        "standing",
        "headquartered-in-OTHER_NAME based-in-OTHER_NAME agent-is-OTHER_NAME website",
        "company company's transfer OTHER_NAME additional more further information available",
        needs=None,
    ),
)

# "These options were adjusted on April 6, 2026. The deliverable became 1) 12 ACME Shares and 2) $3.20 Cash."
HISTORY = _form(
    "retelling",
    """were-adjusted was-adjusted first-adjusted previously-adjusted deliverable-became have-delivered
    deliverable-has-been made-the-deliverable was-subject-to-delayed-settlement""",
    f"""{_SHARES} {_CONTRACTS} {_FRACTIONS} were was new since PAST_DATE COUNT MONEY MULTIPLIER OTHER_FIGURE
    OTHER_NAME OTHER_TICKER cash approximately plus only settlement portion exercise assignment activity""",
    needs="follow_up",
)

# Any event may be retold in these words: "Acme has announced a ...", "The record date is ..."
_RETELLING = f"""
    {_SHARES} COUNT MONEY DATE PAST_DATE approximately company company's issuer board board-of-directors
    holder shareholder stockholder unitholder announced declared was-announced was-declared has-learned
    press-release dated carry-out carrying-out make implementing will-implement will-effect
    record-date of-record payable payable-date payment-date mail-date-is-OTHER_DATE mail-date-is-PAST_DATE
    ex-date ex-distribution-date ex-dividend-date go-ex goes-ex went-ex effective-date effective take-effect
    scheduled-to has-set exchange-has-set exchange-has-designated fixed-as nyse nasdaq stock-market
    new-york-stock-exchange before-the-open before-the-market-open before-the-opening at-the-open
    opening-of-business close-of-business
    become became receive get right-to-receive entitled-to converted-into turn-into exchanged-for
    in-exchange-for leaves-holders-with per every held owned outstanding ratio additional-share extra-share
    old-one
"""
# Of an event that is only anticipated, these would be news.
_DONE = """
    approved authorized ratified was-approved was-ratified voted-concerning voted-on voted-to-approve
    at-a-special-meeting at-a-meeting at-its-annual-meeting effected merger-closed transaction-closed
    merger-was-completed merger-was-consummated subsequently-consummated and-consummated NAME-closed
    TICKER-closed completed-its completed-the after-the-close
"""
_MERGER = """
    merger merge merged merged-into with-and-into into acquisition acquired purchase-of arrangement
    transaction sale consideration claim-on exchange-ratio wholly-owned subsidiary previously-announced
    proposed-merger terms-of-the-merger-agreement
"""
# Where shares are delivered, the record has the buyer's name.
_BUYER = " ".join(
    phrase.format(name)
    for name in ("OTHER_NAME", "OTHER_NAME-OTHER_TICKER")
    for phrase in ("with-{}", "by-{}", "subsidiary-of-{}", "{}-completed-its", "{}-has-acquired")
)
_SPLIT_BASIS = "trading-on-a-split-adjusted-basis trading-on-a-post-split-basis begin split-shares"
_SPLIT = f"""
    {_SPLIT_BASIS} split splitting forward-split forward-stock-split split-into distributed
    in-the-form-of COUNT-stock-dividend
"""
_REVERSE_SPLIT = f"""
    {_SPLIT_BASIS} reverse-split reverse-stock-split reverse-share-split the-split consolidation combined-into
"""
_DISTRIBUTION = "distribution distribute distributing spin-off spinoff hand hand-out"
_DIVIDEND = "dividend distribution pay paying paid special one-time"
_RENAMING = f"""
    {_CONTRACTS} change-its-name change-its-trading-symbol change-its-symbol change-its-ticker change-to
    changed-to also-change-to name-change symbol-change name trading-symbol symbol ticker cusip CUSIP renamed
    due-to-the-listing otc-market move-to-an-otc-market
"""
_CASH_FIXED = f"""
    {_FRACTIONS} price amount used-to-determine used-to-calculate valued-at fixe give x per-TICKER-contract
"""
# The words that each trait of the record adds to them. A split's memo cannot tell of a dividend unnoticed.
_RETELLING_OF: dict[Trait, str] = {
    "split": _SPLIT,
    "reverse_split": _REVERSE_SPLIT,
    "stock_dividend": _DIVIDEND,
    "distribution": _DISTRIBUTION,
    "rights": f"{_DISTRIBUTION} rights transferable issuing",
    "cash_distribution": f"{_DIVIDEND} cash capital-gain",
    "symbol_change": _RENAMING,
    "name_change": _RENAMING,
    "cusip_change": _RENAMING,
    "contract_adjustment": _MERGER,
    "cash_settlement": _MERGER,
    "election": _MERGER,
    "further_adjustment": f"{_MERGER} {_SPLIT} {_REVERSE_SPLIT} {_DISTRIBUTION} {_DIVIDEND}",
    "liquidation": "fund liquidation liquidated liquidating wound-up proceeds redeemed pay distribution",
    "cash_in_lieu": _CASH_FIXED,
    "determination": f"{_MERGER} {_CASH_FIXED}",
    "new_root": "option-symbol-TICKER-will-change-to-TICKER",
    "cash": "MONEY-cash MONEY-net-cash MONEY-in-cash per-share-in-cash plus without-interest",
    "only_cash": _BUYER,
    "final": _DONE,
    "anticipated": """if-the-merger if-it-close should-it-close if-approved is-approved and-consummated
        is-consummated is-completed merger-close is-to-be-paid""",
}
# Made of those words, and yet news: "The ratio will be announced", "The dividend is payable in stock"
NEWS = phrases("""
    be-announced be-declared be-approved be-authorized
    in-stock in-share in-common in-unit in-new dividend-in-TICKER payable-in-TICKER
""")


@lru_cache(maxsize=64)
def retelling(traits: frozenset[Trait]) -> Form:
    words = " ".join([_RETELLING, *(own for trait, own in _RETELLING_OF.items() if trait in traits)])
    found = phrases(words)
    keys = frozenset(phrase for phrase in found if not phrase[0].isupper())  # a row of figures tells nothing
    return Form("retelling", keys, found | _GLUE, "terms", words_of(found | _GLUE))


_ALL = (*READ_AS_A_TERM, *STANDING, HISTORY, retelling(frozenset(_RETELLING_OF)))
KNOWN_WORDS = frozenset(word for form in _ALL for word in form.vocabulary)
GLUE_WORDS = words_of(_GLUE)
