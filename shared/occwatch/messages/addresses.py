from dataclasses import dataclass

from occwatch.model.message import Link


@dataclass(frozen=True)
class Addresses:
    """Where messages send their readers."""

    site: str
    pages: str | None

    def document(self, number: int) -> str:
        return f"{self.site}/infomemos?number={number}"

    def memo(self, number: int) -> str:
        return f"{self.pages}/memos/{number}" if self.pages else self.document(number)

    def memo_links(self, number: int) -> tuple[Link, ...]:
        original = Link(f"OCC's memo {number}", self.document(number))
        return original, *self.page("Terms, checks and history", f"/memos/{number}")

    def search(self) -> Link:
        return Link("OCC's memo search", f"{self.site}/infomemo/search")

    def page(self, text: str, path: str = "/") -> tuple[Link, ...]:
        """No link when the pages have no address."""
        return (Link(text, self.pages + path),) if self.pages else ()
