"""Invented memos as text, for tests that need many."""

from datetime import date

CLOSING = "Disclaimer\n"


def ticker(number):
    """Four letters that no other number gives."""
    return "".join(chr(ord("A") + number // 26**place % 26) for place in (3, 2, 1, 0))


def reverse_split_title(root, issuer=None, mark=""):
    issuer = issuer or f"{root.title()} Works Inc."
    return f"{issuer} - Reverse Split Option Symbol: {root} New Symbol: {root}1 {mark}".strip()


def reverse_split(
    number, root, *, posted=date(2026, 3, 10), effective=date(2026, 3, 11), ratio=4, issuer=None, mark=""
):
    """`ratio` must divide 1,000."""
    issuer = issuer or f"{root.title()} Works Inc."
    shares, fraction = divmod(1000 // ratio, 10)
    deliverable = f"{shares} (New) {issuer} ({root}) Common Shares"
    if fraction:
        deliverable = f"1) {deliverable}\n2) Cash in lieu of 0.{fraction} fractional {root} Shares"
    return f"""#{number}
Date: {posted:%B %d, %Y}
Subject: {issuer} - Reverse Split
Option Symbol: {root}
New Symbol: {root}1
Date: {effective:%m/%d/%Y}
{mark}
{issuer} ({root}) has announced a 1-for-{ratio} reverse stock split.
Contract Adjustment
Effective Date: {effective:%B %d, %Y}
Option Symbol: {root} changes to {root}1
Contract Multiplier: 1
Strike Divisor: 1
New Multiplier: 100
New Deliverable
Per Contract: {deliverable}
CUSIP: {root} (New): 96199Y203
Pricing
{root}1 = {1 / ratio} ({root})
{CLOSING}"""


def cash_in_lieu(number, root, *, cites, posted):
    """Settles `reverse_split` with a ratio of 8."""
    issuer = f"{root.title()} Works Inc."
    return f"""#{number}
Date: {posted:%B %d, %Y}
Subject: {issuer} - Cash In Lieu Settlement
Adjusted Option Symbol: {root}1
See OCC Information Memo #{cites}. The price for the fraction is $8.00.
0.5 x $8.00 = $4.00 per {root}1 Contract
New Deliverable
Per Contract: 1) 12 {issuer} ({root}) Common Shares
2) $4.00 Cash
Strike Prices: Unchanged
CUSIP: {root}: 96199Y203
Multiplier: 100
{CLOSING}"""


def cash_merger(number, root, acceleration, *, effective=date(2026, 3, 11)):
    issuer = f"{root.title()} Works Inc."
    return f"""#{number}
Date: March 10, 2026
Subject: {issuer} - Cash Settlement/Acceleration of Expirations
Option Symbol: {root}
Date: {effective:%m/%d/%Y}
Each share of {issuer} ({root}) became the right to receive $12.00 net cash per share.
Contract Adjustment
Date: {effective:%B %d, %Y}
New Deliverable
Per Contract: $1,200.00 Cash ($12.00 x 100)
Acceleration of Expirations
{acceleration}
{CLOSING}"""


def notice(number, subject, *, posted=date(2026, 3, 10)):
    return (
        f"#{number}\nDate: {posted:%B %d, %Y}\nSubject: {subject}\nThis is for information only.\n{CLOSING}"
    )


def export_csv(*rows):
    """Each row is a number, a posting date, an effective date or None, and a title."""
    lines = [
        f'{number},{posted:%b-%d-%Y},{f"{effective:%b-%d-%Y}" if effective else ""},"{title}"'
        for number, posted, effective, title in rows
    ]
    return "\n".join(["number,post date,ex/eff date, title", *lines]).encode()
