"""Lambda passes 6 MB each way, and base64 adds a third to a file."""

LARGEST_BODY = 4 * 1024 * 1024
LARGEST_BODY_TEXT = "4 MB"
LARGEST_UPLOAD = 201 * 2**20  # away from Lambda: the largest book, and the form around it
MEMOS_IN_A_CSV = 1000
