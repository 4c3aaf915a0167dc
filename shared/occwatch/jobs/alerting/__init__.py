"""Deciding what to say, and to which desk: alerts, the digest, reminders and health.

Start at `dispatch.py`, which runs after any filing. `alerts.py` turns one memo into each desk's alert.
"""
