class OccwatchError(Exception):
    """A failure whose message is written for the user: one line that names the cause."""


class FieldError(OccwatchError):
    """One value is wrong. A form shows the cause beside its field, and a file gives the place first."""

    def __init__(self, field: str, cause: str, place: str = "") -> None:
        super().__init__(f"{place}: {cause}" if place else cause)
        self.field = field
        self.cause = cause


class StaleError(OccwatchError):
    """What a person meant to change has been changed since they saw it."""


class UnreadableError(OccwatchError):
    """A file gave no record. The message names the cause; the caller adds the file's name."""


class ReaderError(OccwatchError):
    """The reader's process would not start. That is no fault of the file, which can be tried again."""


class StoreError(Exception):
    """The table or archive failed. No OccwatchError, so that nobody takes it for a fault of one file."""
