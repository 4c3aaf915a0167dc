"""Reads what a memo says of exercise and settlement into conditions. Start at `document.py`.

A title says which conditions there are (`title.py`). The body adds their roots, days and figures, and has
the last word on which way things go. Whatever is in doubt is left as None, beside OCC's words.
"""
