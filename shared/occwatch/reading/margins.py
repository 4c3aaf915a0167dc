"""Takes off what a browser prints in the margins: the time, the title, the address and the page number."""

import re

_TIME = r"\d{1,4}[-/.] ?\d\d?[-/.] ?\d{1,4}\.?,? (?:at )?\d\d?[:.]\d\d(?::\d\d)?(?:\s?[AaPp]\.?[Mm]\.?)?"
_ADDRESS = r"(?:https?://|file://|about:|blob:|data:)\S*"
_COUNT = r"(?:Page )?\d{1,3}(?:/| of )\d{1,3}"
# Each is a line. Browsers pair the four things differently, and put the title beside the time or the address.
_PARTS = {
    "time": re.compile(rf"^{_TIME}|(?<!\S){_TIME}$"),  # "3/9/26, 4:05 PM Information Memo"
    "address": re.compile(rf"^{_ADDRESS}|(?<!\S){_ADDRESS}$"),  # "https://example.com/memo 1/2"
    "count": re.compile(rf"^{_COUNT}(?: {_TIME})?$|^(?:{_ADDRESS}|{_TIME}) {_COUNT}$"),  # "1 of 2"
}
# Both margins as Chromium writes them, in text that has lost its page breaks
_TOGETHER = re.compile(rf"^{_TIME}.{{0,300}}\s{{1,4}}{_ADDRESS} {_COUNT}\r?$", re.M)
_LONGEST_LINE = 400


def without_margins(page: str) -> str:
    """A page's own line may look like one of the parts, so two must be there."""
    lines = page.strip().splitlines()
    seen: set[str] = set()
    for edge in (-1, 0):
        while lines:
            line = " ".join(lines[edge].split())[:_LONGEST_LINE]
            parts = {name for name, pattern in _PARTS.items() if pattern.search(line)}
            if line and (not parts or parts & seen):
                break
            seen |= parts
            del lines[edge]
    return _TOGETHER.sub("", "\n".join(lines) if len(seen) > 1 else page)
