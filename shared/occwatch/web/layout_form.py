"""The form on which a person says how a file is read: its fields from a layout, and a layout from them."""

from collections import Counter
from collections.abc import Mapping

from occwatch.book.reading import Layout
from occwatch.book.teaching import columns_picked, guessed_record, layout_from
from occwatch.model.errors import FieldError
from occwatch.model.grid import Grid
from occwatch.web import forms
from occwatch.web.context import as_number

FIELD_NAMES = {
    "account": "Account",
    "symbol": "Whole series",
    "root": "Root",
    "expiration": "Expiration",
    "right": "Put or call",
    "strike": "Strike",
    "quantity": "Quantity",
    "side": "Side",
    "long": "Long quantity",
    "short": "Short quantity",
    "year": "Expiration year",
    "month": "Expiration month",
    "day": "Expiration day",
    "strike_fraction": "Strike's fraction",
    "as_of": "Book's date",
}
FIXED = "fixed"
CUTS = {
    "": "As found",
    ",": "Commas",
    ";": "Semicolons",
    "tab": "Tabs",
    "|": "Bars",
    "~": "Tildes",
    "^": "Carets",
    FIXED: "Fixed widths",
}
DATE_FORMATS = {
    "": "As found",
    "%y%m%d": "YYMMDD",
    "%m%d%y": "MMDDYY",
    "%d%m%y": "DDMMYY",
    "%Y%m%d": "YYYYMMDD",
    "%m%d%Y": "MMDDYYYY",
    "%d%m%Y": "DDMMYYYY",
    "%m/%d/%Y": "MM/DD/YYYY",
    "%d/%m/%Y": "DD/MM/YYYY",
    "%d.%m.%Y": "DD.MM.YYYY",
}


def shown(grid: Grid, layout: Layout) -> dict[str, str]:
    """What each field of the form holds. An empty one is left out, like an unticked box."""
    values = {
        "cut": FIXED if grid.is_fixed_width else (layout.delimiter or "").replace("\t", "tab"),
        "strike_decimals": "" if layout.strike_decimals is None else layout.strike_decimals,
        "quantity_decimals": layout.quantity_decimals or "",
        "long_codes": ", ".join(layout.sides.long if layout.sides else ()),
        "short_codes": ", ".join(layout.sides.short if layout.sides else ()),
        "date_format": layout.date_format or "",
        "skip": layout.skip or "",
        "records": layout.records,
    }
    values |= {f"sheet_{place}": "on" for place, name in enumerate(grid.sheets) if name in layout.sheets}
    spans = {field: (span.start + 1, span.stop) for field, span in layout.spans.items()}
    if grid.is_fixed_width and not spans:
        values["records"], spans = guessed_record(grid)
    for field, (first, last) in spans.items():
        values |= {f"first_{field}": first, f"last_{field}": last}
    if not grid.is_fixed_width:
        values |= {f"column_{place}": field for place, field in enumerate(grid.fields)}
    return {name: str(value) for name, value in values.items() if value != ""}


def layout_in(form: Mapping[str, str], grid: Grid) -> Layout:
    cut = form.get("cut", "")
    if cut == FIXED:
        columns: dict[str, object] = {"columns": _spans(form)}
    else:
        # Cells that are cut another way are other columns.
        columns = _columns(form, grid) if cut == form.get("was_cut", "") else {}
    long, short = (form.get(name, "").replace(",", " ").split() for name in ("long_codes", "short_codes"))
    if long and not short:
        raise FieldError("short_codes", "give the code for a short too")
    return layout_from(
        strike_decimals=_number(form, "strike_decimals", "the implied decimals", 0, 9),
        quantity_decimals=_number(form, "quantity_decimals", "the implied decimals", 0, 9),
        sides={"long": long or [""], "short": short} if short else None,
        date_format=form.get("date_format"),
        delimiter=None if cut == FIXED else cut.replace("tab", "\t"),
        skip=_number(form, "skip", "the lines to pass over", 0, 10_000),
        records=form.get("records"),
        sheets=[name for place, name in enumerate(grid.sheets) if f"sheet_{place}" in form],
        **columns,
    )


def _columns(form: Mapping[str, str], grid: Grid) -> dict[str, object]:
    fields = [form.get(f"column_{place}", "") for place in range(len(grid.fields))]
    for field, times in Counter(fields).items():
        if times > 1 and field in FIELD_NAMES:
            raise FieldError("", f"two columns are marked as {FIELD_NAMES[field]}: choose one")
    return columns_picked(grid, fields)


def _spans(form: Mapping[str, str]) -> dict[str, tuple[int, int]]:
    spans = {}
    for field in FIELD_NAMES:
        first, last = (
            _number(form, f"{end}_{field}", "a character's place", 1, 10_000) for end in ("first", "last")
        )
        if last and not (first and first <= last):
            raise FieldError(f"first_{field}", f"give its first character, from 1 to {last}")
        if first:
            spans[field] = (first, last or first)
    return spans


def _number(form: Mapping[str, str], name: str, called: str, lowest: int, highest: int) -> int | None:
    with forms.field(name):
        return as_number(text, called, lowest, highest) if (text := form.get(name, "").strip()) else None
