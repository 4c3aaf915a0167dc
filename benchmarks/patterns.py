"""Times every compiled pattern of the package on hostile text, to find one that is quadratic or worse.

Each is run as the package runs it: at one place if it is only ever matched there, and otherwise along the
whole text. The text is a shape repeated: a general one, or one made of the pattern's own words.
"""

import ast
import importlib
import pkgutil
import re
import signal
import sys
import time
from collections import deque
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import occwatch
from benchmarks.measure import Result, report

PACKAGE = Path(occwatch.__file__).parent
SHORT, LONG = 4000, 32_000
MOST_GROWTH = 32  # for eight times the text; work that grew with the square would give 64
NEGLIGIBLE = 0.001  # seconds on the short text
PATIENCE = 1  # second
SHAPES = (
    *(" ", "\n", "\n ", ".", ". ", ",", "-", " - a", "(", "( ", "<", "<a ", "[", "*", "_", "$", '"'),
    *("1", "1 ", "1,", "1.", "$1 x ", "1) ", "1/1/26 ", "a", "a ", "a, ", "a.", "a-", "a@", "\\"),
    *("A", "A ", "A/", "/R", "Aa ", "A1 ", "A1/", "A, ", "A = ", "A: ", "?", "#"),
)
AFTER_A_WORD = (" ", "a ", "A ", "1", "A/", ".")
ANCHORED = {"match", "fullmatch", "take", "peek"}  # the last two are a `Cursor`'s
WORD = re.compile(r"(?<![\\<])[A-Za-z]{3,}(?: [a-z]+)*")  # "record date", in a pattern's source


class Compiled(NamedTuple):
    place: str
    pattern: re.Pattern[Any]
    is_anchored: bool


def compiled_patterns() -> list[Compiled]:
    """Imports the whole package, and notes what each of its modules compiles."""
    found: list[Compiled] = []
    compile_pattern = re.compile

    def noting(source: Any, flags: int = 0) -> re.Pattern[Any]:
        pattern, frame = compile_pattern(source, flags), sys._getframe(1)
        if Path(frame.f_code.co_filename).is_relative_to(PACKAGE):
            while frame.f_code.co_name != "<module>" and frame.f_back:
                frame = frame.f_back
            path = Path(frame.f_code.co_filename)
            name = assigned_at(path, frame.f_lineno)
            found.append(Compiled(f"{path.relative_to(PACKAGE)} {name}", pattern, is_anchored(path, name)))
        return pattern

    with patch("re.compile", noting):
        for module in pkgutil.walk_packages([str(PACKAGE)], "occwatch."):
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
    return found


@cache
def tree_of(path: Path) -> ast.Module:
    return ast.parse(path.read_text(encoding="utf-8"))


def assigned_at(path: Path, line: int) -> str:
    statement = next(each for each in reversed(tree_of(path).body) if each.lineno <= line)
    return ast.unparse(statement).replace(":", " ").split()[0]


def is_anchored(path: Path, name: str) -> bool:
    """Whether its own module uses it, and never but at one place in a text."""
    uses = anchored = 0
    for node in ast.walk(tree_of(path)):
        uses += isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Load)
        if isinstance(node, ast.Attribute) and node.attr in ANCHORED:
            anchored += ast.unparse(node.value).partition("[")[0] == name
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr in ANCHORED:
            anchored += any(ast.unparse(each) == name for each in node.args[:1])
    return 0 < uses <= anchored


def hostile_texts(pattern: re.Pattern[Any]) -> Iterator[tuple[str, str]]:
    """An opening, and what is repeated after it."""
    yield from (("", shape) for shape in SHAPES)
    words = list(dict.fromkeys(WORD.findall(str(pattern.pattern))))
    yield from (("", f" {word}") for word in words[:: len(words) // 40 + 1])
    yield from ((f"{word} ", shape) for word in words[:2] for shape in AFTER_A_WORD)


def seconds(compiled: Compiled, opening: str, shape: str, length: int) -> float:
    text: str | bytes = f"{opening}{shape * (length // len(shape))}\0"
    if isinstance(compiled.pattern.pattern, bytes):
        text = str(text).encode()
    start = time.process_time()
    signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
    try:
        if compiled.is_anchored:
            compiled.pattern.fullmatch(text)
        else:
            deque(compiled.pattern.finditer(text), maxlen=0)
    except TimeoutError:
        return float("inf")
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return time.process_time() - start


def growth(compiled: Compiled) -> Result:
    worst = Result(compiled.place, 0, MOST_GROWTH)
    for opening, shape in hostile_texts(compiled.pattern):
        if (short := seconds(compiled, opening, shape, SHORT)) < NEGLIGIBLE:
            continue
        times = seconds(compiled, opening, shape, LONG) / min(short, PATIENCE)
        if times > worst.value:
            worst = Result(compiled.place, times, MOST_GROWTH, f"{opening!r} + {shape!r}")
        if worst.missed:
            break
    return worst


def give_up(*_: object) -> None:
    raise TimeoutError


def results(only: str = "") -> Iterator[Result]:
    signal.signal(signal.SIGVTALRM, give_up)
    found = [growth(each) for each in compiled_patterns() if only in each.place]
    yield from (each for each in found if each.missed)
    worst = max(found, key=lambda each: each.value)
    name = f"worst of {len(found)} patterns, eight times the text"
    yield Result(name, worst.value, MOST_GROWTH, f"{worst.name} {worst.detail}")


if __name__ == "__main__":
    sys.exit(report(results(*sys.argv[1:2])))
