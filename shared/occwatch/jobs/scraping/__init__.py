"""Asking OCC: what is new, its documents, and numbers passed over. Start at `discovery.py`."""
