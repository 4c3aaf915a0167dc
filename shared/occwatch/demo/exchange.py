"""A stand-in for an exchange's alerts. Its markup is a guess, since none was captured."""

from html import escape

ALERTS = "/markets/alerts"
_PER_PAGE = 20
_COPIES = ("", "-0", "-1", "-2")  # one for each venue


class ExchangeStandIn:
    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}  # by path
        self._listed: list[tuple[str, str]] = []  # each path and title, newest first

    def post(self, path: str, title: str, attachments: dict[str, bytes]) -> None:
        """`path` is the first copy's, and `attachments` are by label."""
        links = ""
        for label, document in attachments.items():
            address = f"/sites/default/files/alert-files/{label.replace(' ', '_')}.pdf"
            self.files[address] = document
            links += f'<p><a href="{address}">{escape(label)}</a></p>'
        for copy in _COPIES:
            self.files[path + copy] = _html(f"<h1>{escape(title)}</h1>{links}")
            self._listed.insert(0, (path + copy, title))

    def page(self, path: str, query: dict[str, str]) -> bytes | None:
        if path != ALERTS:
            return self.files.get(path)
        number = int(query.get("page", 0))
        left = self._listed[number * _PER_PAGE :]
        articles = "".join(
            f'<article class="node--type-alert" about="{about}"><h3 class="heading-text">{escape(title)}</h3>'
            "</article>"
            for about, title in left[:_PER_PAGE]
        )
        return _html(articles + (f'<a href="?page={number + 1}">Older</a>' if left[_PER_PAGE:] else ""))


def _html(body: str) -> bytes:
    return f"<!DOCTYPE html><title>A stand-in for an exchange</title><main>{body}</main>".encode()
