"""Files of positions: reading them, restating them and reconciling them. No I/O and no clock.

`reading/` turns a file into positions. `booking` takes one series through the ledger's plan of steps, for
`restate`, `reconcile` and the lookup's `series`. `sides` puts a desk's books in order, `reconcile` compares
two, and `breaks` tells which differences are mistakes.
"""
