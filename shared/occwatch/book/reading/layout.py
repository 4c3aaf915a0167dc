"""A back office's own record, described once in a TOML file."""

import json
import tomllib
from typing import Annotated

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import replace

from occwatch.model.errors import OccwatchError
from occwatch.reading.decoding import decode

LARGEST_LAYOUT = 20_000  # bytes

FIELDS = (
    *(
        "account",
        "symbol",
        "root",
        "expiration",
        "year",
        "month",
        "day",
        "right",
        "strike",
        "strike_fraction",
    ),
    *("quantity", "long", "short", "side", "as_of"),
)
MARKS = ("header", "widths", "typical_strike")
Decimals = Annotated[int, Meta(ge=0, le=9)]
# A name, a number, or the first and last character. msgspec 0.23 crashes on limits inside this union.
Place = str | int | tuple[int, int]


class Sides(Struct, frozen=True, forbid_unknown_fields=True):
    long: tuple[str, ...]
    short: tuple[str, ...]


class Layout(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Whatever it leaves unsaid is worked out as for any other file."""

    columns: dict[str, Place] = {}
    strike_decimals: Decimals | None = None
    quantity_decimals: Decimals = 0
    sides: Sides | None = None
    date_format: str | None = None
    delimiter: Annotated[str, Meta(pattern=r'^[^"\r\n ]\Z')] | None = None
    skip: Annotated[int, Meta(ge=0, le=10_000)] = 0
    records: str = ""  # what a line of positions starts with
    sheets: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()  # columns
    # What the file that it was kept with looked like. A later file must fit.
    header: tuple[str, ...] = ()
    widths: dict[str, tuple[int, ...]] = {}
    typical_strike: Annotated[int, Meta(ge=0)] = 0  # as it is written, when it is scaled
    toml: str = ""  # the file that all this was read from
    # Off for a book that release 0.2.0 stored, which must give the rows that it gave then. No file sets it.
    checked: bool = True

    @property
    def spans(self) -> dict[str, slice]:
        """The fields of a fixed-width record, from left to right."""
        spans = sorted((place, field) for field, place in self.columns.items() if isinstance(place, tuple))
        return {field: slice(first - 1, last) for (first, last), field in spans}

    @property
    def numbers(self) -> dict[str, int]:
        """The fields that are given by position, counted from 0."""
        return {field: place - 1 for field, place in self.columns.items() if isinstance(place, int)}

    @property
    def adds_nothing(self) -> bool:
        """It only notes a kind of file that is read rightly without it."""
        return replace(self, header=(), widths={}, typical_strike=0, toml="") == Layout()

    @property
    def said(self) -> dict[str, object]:
        """Its keys that say how to read."""
        return {key: it for key, it in tomllib.loads(self.toml).items() if key not in MARKS}

    @property
    def summary(self) -> str:
        said = written(**{key: it for key, it in self.said.items() if key != "columns"}).splitlines()
        return "; ".join([*said, "the columns as listed"] if self.columns else said)

    def kept_with(self, **marks: object) -> "Layout":
        """With those of the marks that it lacks."""
        lacking = {key: it for key, it in marks.items() if it and key not in tomllib.loads(self.toml)}
        return read_layout((written(**lacking) + self.toml).encode())

    def misfit(self, field: str, found: set[int]) -> str:
        now, then = (" or ".join(map(str, sorted(widths))) for widths in (found, self.widths[field]))
        return (
            f"the file does not fit the layout: a {field} has {now} digits here, and had"
            f" {then or 'a decimal point'} in the file that the layout was made for"
        )


NOTHING_TO_ADD = Layout(toml="# A file with this header is read rightly by the names of its columns.\n")


def written(**keys: object) -> str:
    """Lines of TOML. Each value is inline, so that they can stand above any others."""
    return "".join(f"{key} = {_inline(value)}\n" for key, value in keys.items())


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_inline(each)}' for key, each in value.items())} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def read_layout(data: bytes) -> Layout:
    if len(data) > LARGEST_LAYOUT:
        raise OccwatchError(f"the layout is too long: the limit is {LARGEST_LAYOUT:,} bytes")
    text = decode(data)
    try:
        layout = msgspec.convert(tomllib.loads(text), Layout)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise OccwatchError(f"the layout is not TOML: {error}") from error
    except msgspec.ValidationError as error:
        raise OccwatchError(f"the layout is wrong: {str(error).replace('$.', '')}") from error
    if fault := _fault(layout):
        raise OccwatchError(f"the layout is wrong: {fault}")
    return replace(layout, toml=text, checked=True)


def _fault(layout: Layout) -> str | None:
    fields = layout.columns.keys()
    if unknown := [field for field in fields if field not in FIELDS]:
        return f"there is no field named {unknown[0]!r}: choose from {', '.join(FIELDS)}"
    if min([*layout.numbers.values(), *(span.start for span in layout.spans.values())], default=0) < 0:
        return "columns and characters are counted from 1"
    if backwards := [field for field, span in layout.spans.items() if span.start >= span.stop]:
        return f"{backwards[0]} ends before it starts: give its first and last character"
    if layout.spans and len(layout.spans) < len(fields):
        return "in a fixed-width record, every field needs its first and last character"
    for together in ({"year", "month", "day"}, {"long", "short"}):
        if fields & together and (missing := together - fields):
            return f"{min(fields & together)} needs {' and '.join(sorted(missing))} beside it"
    is_complete = fields & {"symbol", "root"} and fields & {"quantity", "long"}
    if (layout.spans or layout.numbers) and not is_complete:
        return "by position, it needs a symbol or a root, and a quantity or long and short"
    if layout.sides and (
        both := {*map(str.upper, layout.sides.long)} & {*map(str.upper, layout.sides.short)}
    ):
        return f"{min(both)!r} is both long and short"
    return None
