"""What is said, for mail, chat, pages, terminal and customers alike. Start at `alert.py`."""
