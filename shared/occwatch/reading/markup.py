"""Strips what other tools add to a memo's words: HTML, Markdown, LaTeX, page furniture, odd characters."""

import html
import re

STARS = "***"  # every spelling of the stars around a revision mark becomes this

_PLAIN_CHARACTERS = {
    "—": " - ",
    **dict.fromkeys("‐‑‒–―−\x02\ufffe", "-"),  # PDFium writes the last two for a hyphen that ends a line
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("\u00ad\u200b\u200c\u200d\u2060\ufeff\x00\x1a`", ""),
    **dict.fromkeys("|•●▪◦\uf0b7", " "),
    "×": "x",
    "ﬁ": "fi",
    "ﬂ": "fl",
    "ﬀ": "ff",
}
# "<script>...</script>", "<!-- ... -->"; one that is never closed runs to the end
_HIDDEN_HTML = re.compile(r"<(script|style|title|nav)\b.*?(?:</\1\s*>|\Z)|<!--.*?(?:-->|\Z)", re.I | re.S)
_INLINE_TAG = re.compile(r"</?(?:a|b|i|u|em|strong|span|font|sup|sub)(?:\s[^<>]*)?>", re.I)  # "<u>"
_BLOCK_TAG = re.compile(r"<[/!?]?[a-zA-Z][\w:]*+(?:[\s/][^<>]*)?>")  # "<td>", "<br/>"
_ENTITY = re.compile(r"&#?\w{1,8};")  # "&amp;", but not the "&Co" of a name
_LATEX_TEXT = re.compile(r"\\(?:text|math|operatorname)[a-z]{0,4} ?\{([^{}]*)\}")  # "\text{ACME1}"
# Spacing, such as "\left", "\,", "\[" and "\begin{aligned}", or an escaped character: "\$"
_BACKSLASHED = re.compile(
    r"\\(?:left|right|q?quad|(?:begin|end)\{[a-z*]+\}|[,;! \[\]\\]|(?P<escaped>[$#%&*_.()+-]))"
)
_LATEX_INLINE = re.compile(r"\$(?<![\\$].)(?=\\|\d?[A-Z]+\d?[A-Z]? ?=)([^$\n]+)\$(?!\d)")  # "$ACME1 = ACME$"
_LINK = re.compile(r"\[([^\[\]\n]*)\]\([^()\s]*\)")  # "[text](address)"
_STAR_RUN = re.compile(r"\*{3,}")  # "***"
_SPACED_STARS = re.compile(r"\*(?:\s{0,3}\*){2,}")  # "* * *"
# The star of "0.5 * 100" and "0.5 * APX", but not that of a footnote
_TIMES_STAR = re.compile(r"(?<=[\d)])(?: \* |\*)(?=\$?[\d.]|\(?(?!NOTE|OCC|THE|A )[A-Z]{1,5}\b)")
_UNDERSCORES = re.compile(r"(?<![^\W_])_++|_++(?![^\W_])")  # "__bold__"
# "## ", "> ", or a rule such as ":--- ---:" or "====="
_LINE_MARKUP = re.compile(r"\n(?:(?:> ?)++|#{1,6}(?: |(?=\n))(?!\d{4,6}\b)|[-=: +]{3,}+(?=\n))")
# "Business Sensitive", "Page 2 of 3", "(continued)", a browser's footer, a postal address
_FURNITURE = re.compile(
    r"Business\sSensitive|BUSINESS\sSENSITIVE|Back to Infomemo Search"
    r"|CATEGORY:\sCONTRACT\sADJUSTMENT|Category:\sContract\sAdjustment"
    r"|P(?:age|AGE)(?:\s\d+\s(?:of|OF)\s\d+| \d+(?=\n| Business| BUSINESS))"
    r"|\n(?:- \d\d? -|https?://(?:\S+ \d+/\d+|infomemo\S+)"
    r"|(?i:the options clearing corporation,? )?"
    r"\d+ [A-Z][A-Za-z. ]{3,30}, (?:Suite \d+, )?Chicago, IL \d{5})(?=\n)"
    r"|\((?i:continued|cont'd|cont\.)\)"
)
_WRAPPED_HYPHEN = re.compile(r"-\n(?<=\w-\n)(?=\w)")  # "1-\nfor-15"


def tidy(text: str) -> str:
    """The words alone, with single spaces and no empty lines."""
    if "\f" in text:
        text = _without_page_numbers(text)
    if "<" in text:
        text = _BLOCK_TAG.sub("\n", _INLINE_TAG.sub("", _HIDDEN_HTML.sub(" ", text)))
    if "&" in text:
        text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    for odd, plain in _PLAIN_CHARACTERS.items():
        text = text.replace(odd, plain)
    if "$" in text or "\\" in text:
        text = _without_latex(text)
    text = _squeezed(_without_emphasis(text))
    bare = _FURNITURE.sub(" ", _LINE_MARKUP.sub("\n", f"\n{text}\n")).strip()
    return _WRAPPED_HYPHEN.sub("-", text if bare == text else _squeezed(bare))


def _without_page_numbers(text: str) -> str:
    """A bare number is a page's only when every page has its own, at the same end."""
    pages = [page.strip().splitlines() or [""] for page in text.strip().split("\f")]
    for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
        if len(pages) > 1 and all(page[end].strip() == str(number) for number, page in enumerate(pages, 1)):
            return "\n".join(line for page in pages for line in page[rest])
    return text


def _without_latex(text: str) -> str:
    text = _LATEX_INLINE.sub(r"\1", text.replace("$$", " "))
    text = _LATEX_TEXT.sub(r"\1", text).replace(r"\times", " x ").replace(r"\cdot", " x ")
    return _BACKSLASHED.sub(lambda found: found["escaped"] or " ", text).replace("{,}", ",")


def _without_emphasis(text: str) -> str:
    if "](" in text:
        text = _LINK.sub(r"\1", text)
    if "_" in text:
        text = _UNDERSCORES.sub("", text)
    if "*" not in text:
        return text
    # NUL, which is gone by now, holds the place of a mark's stars while the other stars are removed.
    text = _SPACED_STARS.sub("\0", _STAR_RUN.sub("\0", text).replace("**", ""))
    return _TIMES_STAR.sub(" x ", text).replace("*", "").replace("\0", f" {STARS} ")


def _squeezed(text: str) -> str:
    return "\n".join([" ".join(words) for words in map(str.split, text.splitlines()) if words])
