"""The special settlements report, compared with our reading. Absence from it proves nothing."""

from datetime import timedelta

from msgspec.structs import replace

from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.audience import Audience
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.ingest.reports import file_report
from occwatch.jobs.services import Services
from occwatch.ledger.catalog import CachedCatalog
from occwatch.ledger.steps import Step
from occwatch.ledger.timeline import Timeline
from occwatch.messages.settlement_report import disagreement, stopgap, unexplained
from occwatch.model.clock import Deadline
from occwatch.model.days import previous_business_day
from occwatch.model.errors import UnreadableError
from occwatch.model.memo import Memo
from occwatch.model.settlement import ReportComparison
from occwatch.model.symbols import class_of, is_adjusted
from occwatch.sources.http import SourceError
from occwatch.store.archive import sha256_of
from occwatch.store.partition import number_key


def compare_report(services: Services, deadline: Deadline) -> None:
    """Raises SourceError when the report could not be read whole."""
    report = services.reports().special_settlements(previous_business_day(services.today()), deadline)
    try:
        file_report(services, report, news=True, handed_in=False)
    except UnreadableError as error:
        raise SourceError(str(error)) from error
    if not tell_of_report(services, deadline):
        raise SourceError("the run had no time left to compare the whole report")


def tell_of_report(services: Services, deadline: Deadline) -> bool:
    """Whatever the latest report says that desks have not heard. False when time ran out first."""
    store, audience = services.store, Audience(services)
    timeline, entries = Timeline(CachedCatalog(store.memos)), store.report_comparisons.all()
    latest = max((stored.value.reported_on for stored in entries), default=None)
    for stored in entries:
        if not (stored.value.news or stored.value.reported_on == latest):
            continue
        if not deadline.allows(timedelta(seconds=5)):
            return False
        comparison = timeline.verdict(stored.value)
        if comparison == stored.value and not comparison.news:
            continue
        root, verdict = comparison.settlement.root, comparison.verdict
        step = timeline.in_force(root, comparison.reported_on)
        if step and (verdict == "disagrees" or (verdict == "no_terms" and comparison.news)):
            _tell_of_memo(services, audience, comparison, timeline.resolve(step))
        elif verdict == "unexplained" and is_adjusted(root) and comparison.news == "root":
            outbox.tell_everyone(
                services, unexplained(comparison, services.addresses), occasion=f"root-{root}"
            )
        # A conflict means that a newer report has come, which will be told in its turn.
        store.try_commit(store.report_comparisons.write(root, replace(comparison, news=None), over=stored))
    return True


def comparisons_on(services: Services, memo: Memo) -> list[ReportComparison]:
    """A headline also gets what the report says of its roots before the day from which it counts."""
    timeline = Timeline(CachedCatalog(services.store.memos))
    entries = timeline.catalog.reported(sorted({each.new or each.old for each in memo.symbols}))
    return [
        each
        for each in map(timeline.verdict, entries)
        if each.memo == memo.number or (each.memo is None and memo.is_headline)
    ]


def _tell_of_memo(services: Services, audience: Audience, comparison: ReportComparison, step: Step) -> None:
    file = services.store.memos.file(step.memo.number)
    disagrees = comparison.verdict == "disagrees"
    if file is None or not (disagrees or file.edition):
        return  # nobody is waiting for the terms of a quiet import
    message = (disagreement if disagrees else stopgap)(comparison, step, services.addresses)
    said = sha256_of(str(comparison.settlement).encode())[:8]
    # A root's FLEX twins say the same as it does.
    occasion = f"{comparison.verdict}-{class_of(step.root)}-{said}"
    for desk in all_desks(services):
        if audience.touches(desk, file.memo):
            outbox.tell(
                services, message, desk.destinations, topic=number_key(step.memo.number), occasion=occasion
            )
