"""Putting memos on file, however they came, and reading them again. Start at `memos.py`."""
