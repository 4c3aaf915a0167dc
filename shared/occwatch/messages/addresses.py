from dataclasses import dataclass

from occwatch.model.message import Hyperlink


@dataclass(frozen=True)
class Addresses:
    """Where messages send their readers."""

    site: str
    pages: str | None

    def document(self, number: int) -> str:
        return f"{self.site}/infomemos?number={number}"

    def memo(self, number: int) -> str:
        return f"{self.pages}/memos/{number}" if self.pages else self.document(number)

    def memo_links(self, number: int) -> tuple[Hyperlink, ...]:
        original = Hyperlink(f"OCC's memo {number}", self.document(number))
        return original, *self.page("Terms, checks and history", f"/memos/{number}")

    def search(self) -> Hyperlink:
        return Hyperlink("OCC's memo search", f"{self.site}/infomemo/search")

    def page(self, text: str, path: str = "/") -> tuple[Hyperlink, ...]:
        """No link when the pages have no address."""
        return (Hyperlink(text, self.pages + path),) if self.pages else ()
