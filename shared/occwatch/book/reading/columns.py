"""Finds the columns of a positions file by their usual names, or where a layout puts them."""

import re
from functools import lru_cache

from msgspec import Struct

from occwatch.book.bad_cell import LONGEST_SHOWN
from occwatch.book.reading.layout import Layout

# What is left out when names are compared: "Put/Call" is "putcall", "Strike ($)" is "strike"
NOT_LETTERS = re.compile(r"[^a-z]+")
# A second name: "Qty (Quantity)"
BRACKETED = re.compile(r"\(.{0,80}\)")  # "(USD)"

MOST_NAMED = 30  # columns, in a refusal

# For each column, its names from the most telling to the least.
NAMES = {
    "symbol": "osi osisymbol osicode osikey occsymbol occcode optionsymbol optioncode contractsymbol"
    " localsymbol symbol sym contract option instrument financialinstrument security securityid ticker"
    " bloombergticker bbgticker ric series stockticker tickersymbol symbolcusip securitysymbol"
    " instrumentsymbol financialinstrumentdescription holdingticker securityidentifier identifier",
    "root": "root optionroot rootsymbol tradingclass tradingsymbol chainsymbol class optionclass classsymbol",
    "underlying": "underlying underlyingsymbol underlier underlyingticker",
    "description": "description securitydescription instrumentdescription contractdescription"
    " securityname symboldescription investmentname holdingname name",
    "expiration": "expiration expirationdate expiry expirydate expdate exp expires maturity maturitydate",
    "year": "expirationyear expiryyear expyear",
    "month": "expirationmonth expirymonth expmonth",
    "day": "expirationday expiryday expday",
    "right": "right putcall callput putorcall callorput pc cp putcallindicator optiontype opttype type",
    "strike": "strike strikeprice strikepx exerciseprice",
    "strike_fraction": "",
    "quantity": "quantity qty netquantity netqty netposition netpos positionquantity positionqty contracts"
    " position pos net currentquantity endingquantity openquantity openqty quantityheld size shares"
    " sharesheld sharespar sharesparvalue parshares sharescontracts units",
    "long": "long longquantity longqty longposition longcontracts quantitylong qtylong",
    "short": "short shortquantity shortqty shortposition shortcontracts quantityshort qtyshort",
    "side": "side longshort longorshort longshortindicator positionside ls buysell buyorsell bs direction"
    " quantitysign qtysign positionsign sign quantitydirection",
    "perhaps_side": "positiontype position pos type",
    "account": "account accountnumber accountno accountid clientaccountid acct acctnumber acctno acctid"
    " accountname portfolio book client customer",
    "asset": "securitytype sectype assetclass assetcategory assettype instrumenttype producttype type class",
    "level": "levelofdetail datadiscriminator detaillevel rowtype recordtype level",
    "multiplier": "multiplier mult contractmultiplier tradevaluemultiplier",
    "as_of": "asof asofdate reportdate positiondate businessdate statementdate valuationdate cobdate",
}
# What a position is worth now, which no trade has, and the prices that it may be worked out from
VALUE_NAMES = frozenset(
    {"marketvalue", "mktval", "mktvalue", "mktvalmarketvalue", "markvalue", "positionvalue", "currentvalue"}
    | {"marketvalueusd", "marketval", "currentmarketvalue", "endingvalue", "endingmarketvalue", "mv"}
)
LOOSE_VALUE_NAMES = frozenset({"value", "valueusd", "totalvalue"})  # only beside a price
PRICE_NAMES = frozenset(
    {"price", "priceusd", "mark", "markprice", "marketprice", "mktprice", "currentprice", "last", "lastprice"}
    | {"close", "closeprice", "closingprice", "settlementprice", "settleprice", "shareprice", "mid"}
)


class Columns(Struct, frozen=True, kw_only=True):
    """Each column's place in a row."""

    symbol: int  # a whole series, or else the root
    quantity: int  # the long quantity, when `short` is given
    root: int | None = None
    underlying: int | None = None
    description: int | None = None
    expiration: int | None = None
    year: int | None = None
    month: int | None = None
    day: int | None = None
    right: int | None = None
    strike: int | None = None
    strike_fraction: int | None = None
    short: int | None = None
    side: int | None = None
    perhaps_side: int | None = None  # it may hold something else, so a word that is no side is no fault
    account: int | None = None
    asset: int | None = None
    level: int | None = None  # tells a summary from its lots
    multiplier: int | None = None
    as_of: int | None = None


def plain(name: str) -> str:
    return NOT_LETTERS.sub("", name.lower())


def plain_names(header: list[str], layout: Layout) -> list[str]:
    """The header as it is compared. A column that the layout ignores has no name."""
    ignored = {name.strip().lower() for name in layout.ignore}
    return ["" if cell.strip().lower() in ignored else _known_as(cell) for cell in header]


def find_columns(header: list[str], layout: Layout) -> Columns | None:
    """None unless the row names both a contract and a quantity, and every column that the layout does."""
    given = _placed_by(layout, header)
    if len(given) < len(layout.columns):
        return None
    named = {} if layout.spans or layout.numbers else placed_by_name(plain_names(header, layout))
    if given.keys() & {"quantity", "long"}:
        named = {field: place for field, place in named.items() if field not in ("quantity", "long", "short")}
    places = {field: place for field, place in named.items() if place not in given.values()} | given
    if "long" in places:
        places["quantity"] = places.pop("long")
    contract = [places[field] for field in ("symbol", "root", "underlying", "description") if field in places]
    if not contract or "quantity" not in places:
        return None
    return Columns(**places | {"symbol": contract[0]})


def names_a_contract(header: list[str]) -> bool:
    return bool(placed_by_name(list(map(_known_as, header))).keys() & {"symbol", "root", "underlying"})


def no_header(row: list[str], layout: Layout) -> str:
    """Why the row that comes nearest to a header will not do."""
    missing = _missing(row, layout)
    return f"the file has no usable header: it has {missing} ({found(row)}). A layout can describe it"


def found(header: list[str]) -> str:
    names = [repr(name.strip()[:LONGEST_SHOWN]) for name in header if name.strip()]
    return f"found: {', '.join(names[:MOST_NAMED]) or 'no columns'}"


def _missing(header: list[str], layout: Layout) -> str:
    given = _placed_by(layout, header)
    if absent := [repr(place) for field, place in layout.columns.items() if field not in given]:
        return f"no column {' or '.join(absent)}, which the layout names"
    named = placed_by_name(plain_names(header, layout)).keys() | given
    lacks = {
        "no symbol or root column": not named & {"symbol", "root", "underlying", "description"},
        "no quantity column": not named & {"quantity", "long"},
    }
    return " and ".join(lack for lack, applies in lacks.items() if applies)


def _placed_by(layout: Layout, header: list[str]) -> dict[str, int]:
    if layout.spans:
        return {field: place for place, field in enumerate(layout.spans)}
    cells = [cell.strip().lower() for cell in header]
    names = {field: name.strip().lower() for field, name in layout.columns.items() if isinstance(name, str)}
    return layout.numbers | {field: cells.index(name) for field, name in names.items() if name in cells}


def placed_by_name(names: list[str]) -> dict[str, int]:
    places = {}
    for field, wanted in _WANTED.items():
        if name := next((name for name in wanted if name in names), None):
            places[field] = names.index(name)
    # "Class" may only say "Option", so it is the symbol's last resort.
    if "symbol" not in places and "underlying" in places and "class" in names:
        places["symbol"] = places["underlying"]
    # Beside long and short quantities, "Size" and "Shares" are the contract's.
    has_net = "quantity" in places and names[places["quantity"]] not in ("size", "shares", "units")
    if has_net or not places.keys() >= {"long", "short"}:
        unused = ["long", "short"]
    else:
        unused = ["quantity", "side", "perhaps_side"]
    if "side" in places or places.get("perhaps_side") == places.get("quantity"):
        unused.append("perhaps_side")
    if "expiration" in places or not places.keys() >= {"year", "month", "day"}:
        unused += ["year", "month", "day"]
    return {field: place for field, place in places.items() if field not in unused}


@lru_cache(maxsize=1024)
def _known_as(cell: str) -> str:
    name = plain(cell)
    short_name = plain(BRACKETED.sub("", cell))
    return short_name if name not in KNOWN_NAMES and short_name in KNOWN_NAMES else name


_WANTED = {field: names.split() for field, names in NAMES.items()}
KNOWN_NAMES = frozenset(name for names in _WANTED.values() for name in names)
