import re


class Cursor:
    """A place in one line of text. Readers take what they understand; the rest must be accounted for."""

    def __init__(self, text: str, position: int = 0) -> None:
        self.text = text
        self.position = position

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.position + self.text.startswith(" ", self.position)):
            self.position = found.end()
        return found

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        position = self.position
        found = self.take(pattern)
        self.position = position
        return found

    def since(self, start: int) -> str:
        return self.text[start : self.position].strip()

    def take_rest(self) -> str:
        start, self.position = self.position, len(self.text)
        return self.since(start)
