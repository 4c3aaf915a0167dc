from datetime import datetime

from msgspec import Struct

from occwatch.model.runs import Run


class DocumentTally(Struct, frozen=True):
    """How many of the memos posted in the last 30 days got their documents in each way."""

    from_occ: int
    by_reprint: int
    by_hand: int
    not_at_all: int

    def __str__(self) -> str:
        return (
            f"{self.from_occ:,} from OCC, {self.by_reprint:,} by reprint, {self.by_hand:,} by hand, "
            f"{self.not_at_all:,} not at all"
        )


class Health(Struct, frozen=True, kw_only=True):
    healthy: bool
    blind: bool  # no listing was read for too long
    listing_read_at: datetime | None
    deliveries_waiting: int
    deliveries_stuck: int
    documents_awaited: int
    problems: tuple[str, ...]  # why it is unhealthy
    notes: tuple[str, ...]  # worth knowing, though no cause for alarm
    unaccounted: tuple[Run, ...] = ()  # the memo numbers that the notes name
    documents_last_month: DocumentTally | None = None  # a poll leaves it out
    nobody_is_told: bool = False  # there is no desk, so alerts wait. A monitor is not troubled with that.

    @property
    def verdict(self) -> str:
        return "Unhealthy" if not self.healthy else "Nobody is told" if self.nobody_is_told else "Healthy"
