"""The reader's speed and growth: `python -m benchmarks.reading [FOLDER of PDFs]`.

The folder is for OCC's own PDFs, whose embedded fonts take most of the time. Invented PDFs embed none.
"""

import contextlib
import io
import sys
import time
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path

from pdfminer.high_level import extract_text

from benchmarks.measure import Result, peak_memory, report, side_by_side, time_ratio
from occwatch.demo.pdf import as_pdf
from occwatch.jobs.ingest.safe_reading import read_safely
from occwatch.model.errors import UnreadableError
from occwatch.reading.files import read_document, read_file

EXAMPLES = Path(__file__).parents[1] / "tests/reading/examples"
MOST_OF_PDFMINER = 0.4
MOST_GROWTH = 15  # for ten times the input; work that grew with the square would give 100
# Each is repeated into one long line, at each place where a different part of the grammar is reading.
HOSTILE = (
    "1",
    "1 ",
    "A/",
    "Aa ",
    "( ",
    "* ",
    "<a ",
    "$1 x ",
    "A1 = A + ",
    "1) ",
    "Date: ",
    "Old Strike ",
    "wait ",
    "/R",
    "AB1 ",
    ".",
    " - the split is",
    "Strike Divisor: 1 (so)\n",
    "New Deliverable Per Contract: 5 A Shares\n",
    "the split was postponed to June 5, 2026, ",
)
PLACES = {
    "staged-merger": ("Subject: ", "The merger", "Per Contract: ", "Pricing\n", "Delayed Settlement\n"),
    "notice-broker-to-broker": ("Subject: ", "NSCC no"),
}


def example(name: str) -> str:
    return (EXAMPLES / f"{name}.txt").read_text(encoding="utf-8")


def speed(kind: str, pdfs: list[bytes]) -> Result:
    """As the product reads them, in its sandbox. By the wall clock, which counts that process too."""
    ours, mined = side_by_side(
        lambda: [read_safely(pdf) for pdf in pdfs],
        lambda: [extract_text(io.BytesIO(pdf)) for pdf in pdfs],
        rounds=20,
        clock=time.perf_counter,
    )
    detail = f"{ours * 1000:.0f} ms / {mined * 1000:.0f} ms"
    return Result(f"{kind} PDFs to records / pdfminer.six text", ours / mined, MOST_OF_PDFMINER, detail)


def long_split(rows: int) -> bytes:
    table = "".join(
        f"{Decimal(strike):.2f} {Decimal(strike) / 4:.2f}\n" for strike in range(1100, 1100 + rows)
    )
    return as_pdf(example("whole-split-side-by-side").replace("Any strike", f"{table}Any strike"))


def long_consolidation(rows: int) -> bytes:
    roots = ("".join(chr(ord("A") + int(digit)) for digit in str(row)) for row in range(rows))
    table = "".join(f"Some Company 1{root} {root} C 06/20/2025 50\n" for root in roots)
    return as_pdf(example("flex-consolidation").replace("Disclaimer", f"{table}Disclaimer"))


def growth() -> Iterator[Result]:
    for name, make in (("strikes", long_split), ("FLEX series", long_consolidation)):
        small, large = partial(read_document, make(1000)), partial(read_document, make(10_000))
        assert large().status == "verified"
        yield time_ratio(f"time, 10,000 / 1,000 {name}", large, small, MOST_GROWTH, rounds=3)
        yield Result(f"memory, 10,000 / 1,000 {name}", peak_memory(large) / peak_memory(small), MOST_GROWTH)


def read_hostile(unit: str, length: int) -> None:
    for name, places in PLACES.items():
        for place in places:
            with contextlib.suppress(UnreadableError):
                read_file(example(name).replace(place, place + unit * (length // len(unit)), 1).encode())


def hostile_lines() -> Result:
    results = [
        time_ratio(
            unit, partial(read_hostile, unit, 30_000), partial(read_hostile, unit, 3000), None, rounds=2
        )
        for unit in HOSTILE
    ]
    worst = max(results, key=lambda result: result.value)
    return Result("time, worst hostile line ten times as long", worst.value, MOST_GROWTH, repr(worst.name))


def results(folder: Path | None = None) -> Iterator[Result]:
    yield speed("invented", [as_pdf(example(path.stem)) for path in sorted(EXAMPLES.glob("*.txt"))])
    if folder:
        yield speed("real", [path.read_bytes() for path in sorted(folder.glob("*.pdf"))])
    yield from growth()
    yield hostile_lines()


def main() -> int:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else None
    if folder and not any(folder.glob("*.pdf")):
        sys.exit(f"{folder} holds no PDFs")
    return report(results(folder))


if __name__ == "__main__":
    sys.exit(main())
