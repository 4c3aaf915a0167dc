from dataclasses import dataclass, replace

from occwatch.model.message import Hyperlink


@dataclass(frozen=True)
class Addresses:
    """Where messages send their readers."""

    site: str
    pages: str | None
    desk: str = ""

    def for_desk(self, name: str) -> "Addresses":
        """A memo's page then opens for this desk, so that nobody signs for another by mistake."""
        return replace(self, desk=name)

    def document(self, number: int) -> str:
        return f"{self.site}/infomemos?number={number}"

    def memo(self, number: int, below: str = "") -> str:
        return self.pages + self._memo_path(number, below) if self.pages else self.document(number)

    def memo_links(self, number: int) -> tuple[Hyperlink, ...]:
        original = Hyperlink(f"OCC's memo {number}", self.document(number))
        return original, *self.page("Terms, checks and history", self._memo_path(number))

    def search(self) -> Hyperlink:
        return Hyperlink("OCC's memo search", f"{self.site}/infomemo/search")

    def page(self, text: str, path: str = "/") -> tuple[Hyperlink, ...]:
        """No link when the pages have no address."""
        return (Hyperlink(text, self.pages + path),) if self.pages else ()

    def _memo_path(self, number: int, below: str = "") -> str:
        return f"/memos/{number}{below}" + (f"?desk={self.desk}" if self.desk else "")
