"""A memo in words for a firm's own customers. No I/O and no clock, and nothing here sends anything.

Start at `letter.py`, which also says when there may be none. `accounts.py` makes a mail merge's rows.
"""
