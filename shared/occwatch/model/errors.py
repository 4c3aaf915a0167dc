class OccwatchError(Exception):
    """A failure whose message is written for the user: one line that names the cause."""


class UnreadableError(OccwatchError):
    """A file gave no record. The message names the cause; the caller adds the file's name."""


class ReaderError(OccwatchError):
    """The reader's process would not start. That is no fault of the file, which can be tried again."""


class StoreError(Exception):
    """The table or archive failed. No OccwatchError, so that nobody takes it for a fault of one file."""
