"""The special settlements report, compared with our reading. Absence from it proves nothing."""

from datetime import date, timedelta

from msgspec.structs import replace

from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.audience import Audience
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.services import Services
from occwatch.ledger.agreement import agrees
from occwatch.ledger.catalog import CachedCatalog, roots_in
from occwatch.ledger.lookup import Contract, contract_on
from occwatch.messages.settlement_report import disagreement, stopgap, unexplained
from occwatch.model.clock import Deadline
from occwatch.model.days import previous_business_day
from occwatch.model.memo import Memo
from occwatch.model.settlement import ReportComparison, ReportedDeliverable
from occwatch.model.symbols import class_of, is_adjusted
from occwatch.sources.http import SourceError
from occwatch.store.archive import sha256_of
from occwatch.store.partition import number_key


def compare_report(services: Services, deadline: Deadline, *, first_time: bool) -> None:
    """Raises SourceError when the report could not be read whole."""
    store = services.store
    report = services.reports().special_settlements(previous_business_day(services.today()), deadline)
    known = {stored.key: stored.value for stored in store.report_comparisons.all()}
    audience = Audience(services)
    for settlement in report.settlements:
        if not deadline.allows(timedelta(seconds=5)):
            raise SourceError("the run had no time left to compare the whole report")
        old = known.get(settlement.root)
        contract = contract_on(settlement.root, report.day, store.memos)
        comparison = _weigh(services, settlement, contract, report.day)
        if old and replace(comparison, reported_on=old.reported_on) == old:
            continue
        is_news = not old or old.settlement != settlement
        if contract and (comparison.verdict == "disagrees" or (comparison.verdict == "no_terms" and is_news)):
            _tell_of_memo(services, audience, comparison, contract)
        # The first report lists every root adjusted before our time, and none of those is new.
        elif comparison.verdict == "unexplained" and is_adjusted(settlement.root) and not (old or first_time):
            outbox.tell_everyone(
                services, unexplained(comparison, services.addresses), occasion=f"root-{settlement.root}"
            )
        store.commit(store.report_comparisons.overwrite(settlement.root, comparison))


def comparisons_on(services: Services, memo: Memo) -> list[ReportComparison]:
    found = filter(
        None, map(services.store.report_comparisons.value, sorted({s.new or s.old for s in memo.symbols}))
    )
    return [
        each
        for each in found
        if each.memo == memo.number or (memo.status == "headline" and each.verdict == "unexplained")
    ]


def _weigh(
    services: Services, settlement: ReportedDeliverable, contract: Contract | None, day: date
) -> ReportComparison:
    comparison = ReportComparison(
        settlement=settlement, reported_on=day, verdict="unsure", memo=contract.memo if contract else None
    )
    if contract is None:
        # A root that trades while its memo is only anticipated means that we lack the final one.
        named = any(
            settlement.root in roots_in(memo) and (memo.effective_date or not memo.anticipated)
            for memo in CachedCatalog(services.store.memos).about(settlement.root)
        )
        return comparison if named else replace(comparison, verdict="unexplained")
    if not contract.deliverable or contract.status == "headline":
        return replace(comparison, verdict="no_terms")
    if (agreement := agrees(settlement, contract)) is None:
        return comparison
    # The report lags, so for a day it may still show the terms before.
    if (
        not agreement
        and contract_on(settlement.root, previous_business_day(day), services.store.memos) != contract
    ):
        return comparison
    return replace(comparison, verdict="agrees" if agreement else "disagrees")


def _tell_of_memo(
    services: Services, audience: Audience, comparison: ReportComparison, contract: Contract
) -> None:
    file = services.store.memos.file(contract.memo)
    disagrees = comparison.verdict == "disagrees"
    if file is None or not (disagrees or file.edition):
        return  # nobody is waiting for the terms of a quiet import
    message = (disagreement if disagrees else stopgap)(comparison, contract, services.addresses)
    said = sha256_of(str(comparison.settlement).encode())[:8]
    # A root's FLEX twins say the same as it does.
    occasion = f"{comparison.verdict}-{class_of(contract.root)}-{said}"
    for desk in all_desks(services):
        if audience.touches(desk, file.memo):
            outbox.tell(
                services, message, desk.destinations, topic=number_key(contract.memo), occasion=occasion
            )
