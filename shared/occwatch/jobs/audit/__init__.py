"""What happened, and what was left undone: `events` words each stored fact, and `trail` gathers them."""
