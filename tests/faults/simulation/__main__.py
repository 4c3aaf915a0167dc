"""The long form of the simulation, and the replay of one history."""

import logging
import time
from multiprocessing import Pool

import click

from tests.faults.simulation import judge
from tests.faults.simulation.books import delivery
from tests.faults.simulation.history import History

logging.disable()


@click.command()
@click.argument("kind", type=click.Choice(["memos", "books"]), default="memos")
@click.option("--histories", default=10_000, show_default=True)
@click.option("--first", default=0, help="The first seed.")
@click.option("--processes", type=int, help="One for each core, unless given.")
@click.option("--replay", type=int, metavar="SEED", help="Print each step of this history.")
def main(kind, histories, first, processes, replay):
    if replay is None:
        verdict_on = delivery.verdict_on if kind == "books" else judge.verdict_on
        raise SystemExit(_run(verdict_on, range(first, first + histories), processes))
    broken = _replay_books(replay) if kind == "books" else _replay_memos(replay)
    click.echo("\n".join(broken) or "Every promise was kept.")
    raise SystemExit(bool(broken))


def _run(verdict_on, seeds, processes):
    began, failures = time.monotonic(), 0
    with Pool(processes) as pool:
        for verdict in filter(None, pool.imap(verdict_on, seeds, chunksize=25)):
            click.echo(verdict)
            failures += 1
    click.echo(
        f"{failures} of {len(seeds):,} histories broke a promise, in {time.monotonic() - began:.0f} s."
    )
    return bool(failures)


def _replay_books(seed):
    run = delivery.play(seed)
    click.echo("\n".join(run.story))
    return list(delivery.broken_promises(run))


def _replay_memos(seed):
    history = History(seed)
    try:
        history.play()
    finally:
        click.echo("\n".join(history.trace))
    return list(judge.broken_promises(history))


if __name__ == "__main__":
    main()
