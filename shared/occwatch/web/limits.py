"""Lambda passes 6 MB each way, and base64 adds a third to a file."""

from flask import current_app

LARGEST_BODY = 4 * 1024 * 1024
LARGEST_BODY_TEXT = "4 MB"
LARGEST_UPLOAD = 201 * 2**20  # away from Lambda: the largest book, and the form around it
MEMOS_IN_A_CSV = 1000


def largest_book() -> int:
    """In bytes, as it is sent."""
    return LARGEST_BODY if current_app.config["CAPPED"] else LARGEST_UPLOAD


def book_too_large() -> str:
    if current_app.config["CAPPED"]:
        return f"an upload may hold {LARGEST_BODY_TEXT}: zip the book, or export only its options and futures"
    return "a book may hold 200 MB: export only its options and futures, with fewer columns"
