"""OCC's special settlements report: what each non-standard root delivers."""

import re
from collections import defaultdict
from decimal import Decimal

from occwatch.model.errors import UnreadableError
from occwatch.model.settlement import ReportedDeliverable, SettlementsReport
from occwatch.reading.dates import read_date
from occwatch.reading.figures import CENT

# ACTIVITY DATE 03/25/26
_ACTIVITY_DATE = re.compile(r"ACTIVITY DATE +(\S+)")
# REPORT DETAIL TOTAL        9
_ROW_TOTAL = re.compile(r"REPORT DETAIL TOTAL +(\d[\d,]*)")
# 0706  ABC1  OSTK  USD  EU  02  01  ABC  6  CNS  100  0.000000  20260325  20260326
_ROW = re.compile(
    r"^ *0706 +(?P<root>\S+) +\S+ +\S+ +\S+ +(?P<parts>\d+) +(?P<part>\d+) +(?P<symbol>\S+)"
    r" +(?P<units>\d*\.?\d+) +(?P<method>[A-Z]+) +\S+ +(?P<amount>\d*\.?\d+) +\d{8} +\d{8}",
    re.MULTILINE,
)


def is_report(text: str) -> bool:
    return bool(_ACTIVITY_DATE.search(text) and (_ROW.search(text) or _ROW_TOTAL.search(text)))


def read_report(text: str) -> SettlementsReport:
    activity, total = _ACTIVITY_DATE.search(text), _ROW_TOTAL.search(text)
    if activity is None or (day := read_date(activity[1])) is None:
        raise UnreadableError("this is not a special settlements report")
    if total is None:
        raise UnreadableError("the report is cut short: it has no closing count")
    rows = list(_ROW.finditer(text))
    if len(rows) != int(total[1].replace(",", "")):
        raise UnreadableError(f"the report counts {total[1]} rows, but {len(rows)} could be read")
    by_root: dict[str, dict[int, re.Match[str]]] = defaultdict(dict)
    for row in rows:
        by_root[row["root"]][int(row["part"])] = row
    settlements = [_settlement(root, list(parts.values())) for root, parts in by_root.items()]
    return SettlementsReport(day, tuple(settlements))


def _settlement(root: str, rows: list[re.Match[str]]) -> ReportedDeliverable:
    shares: dict[str, Decimal] = defaultdict(Decimal)
    cash = []
    for row in rows:
        if row["method"] == "MON":
            cash.append(Decimal(row["units"]) * Decimal(row["amount"]))
        else:
            shares[row["symbol"]] += Decimal(row["units"])
    total = sum(cash, Decimal(0))
    return ReportedDeliverable(
        root=root,
        shares=dict(shares),
        cash=total.quantize(CENT) if total == round(total, 2) else total.normalize(),
        cash_pending=not all(cash),
        complete=len(rows) == int(rows[0]["parts"]),
    )
