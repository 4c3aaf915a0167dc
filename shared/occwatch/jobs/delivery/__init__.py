"""The outbox, where every message waits, and the courier that empties it. Start at `outbox.py`."""
