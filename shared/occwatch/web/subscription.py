"""The calendar that Outlook subscribes to. Its address is its only key, so it gives dates and roots alone."""

from flask import Response, abort

from occwatch.jobs.access.subscriptions import subscription_at
from occwatch.jobs.alerting.digest import DailyDigest
from occwatch.jobs.desks.roster import EVERYTHING, all_desks
from occwatch.ledger.history import history_of
from occwatch.messages.calendar import bare_calendar
from occwatch.model.memo import Memo
from occwatch.web.context import services


def calendar(secret: str) -> Response:
    subscription = subscription_at(services(), secret)
    desks = {desk.name: desk for desk in (EVERYTHING, *all_desks(services()))} if subscription else {}
    if subscription is None or subscription.desk not in desks:
        abort(404, "this calendar address is unknown or revoked")
    desk = desks[subscription.desk]
    agenda = DailyDigest(services(), services().today(), [desk]).agenda_for(desk)
    return Response(
        bare_calendar(agenda.keeping(_goes_ahead), services().clock.now()), mimetype="text/calendar"
    )


def _goes_ahead(memo: Memo) -> bool:
    return not (memo.called_off or history_of(memo, services().store.memos).called_off_by(memo.number))
