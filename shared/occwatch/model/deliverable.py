"""What one contract delivers on exercise."""

from decimal import Decimal

from msgspec import Struct


class _Component(Struct, frozen=True, kw_only=True, tag_field="kind"):
    text: str = ""  # OCC's words; empty for what a person typed
    approximate: bool = False
    delayed: bool = False


class Security(_Component, frozen=True, kw_only=True, tag="security"):
    symbol: str
    quantity: Decimal
    cusip: str | None = None
    allocation: Decimal | None = None  # percent of the strike


class CashInLieu(_Component, frozen=True, kw_only=True, tag="cash_in_lieu"):
    symbol: str
    quantity: Decimal


class Cash(_Component, frozen=True, kw_only=True, tag="cash"):
    amount: Decimal


class Other(_Component, frozen=True, kw_only=True, tag="other"):
    """Words that give no figure: the reader did not understand them, unless they are `undetermined`."""

    undetermined: bool = False  # OCC says what will be delivered, but not yet how much


Component = Security | CashInLieu | Cash | Other


def is_undetermined(part: Component) -> bool:
    return isinstance(part, Other) and part.undetermined
