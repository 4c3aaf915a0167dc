"""One reminder for each memo that is about to take effect and that a desk has not signed off."""

from datetime import datetime, time, timedelta

from occwatch.jobs.delivery import outbox
from occwatch.jobs.desks.audience import Audience
from occwatch.jobs.desks.roster import all_desks
from occwatch.jobs.desks.sign_offs import is_signed_off, latest_version
from occwatch.jobs.services import Services
from occwatch.ledger.history import history_of
from occwatch.messages.digest import reminder
from occwatch.model.days import NEW_YORK, next_business_day
from occwatch.store.partition import number_key

_REMIND_FROM = time(13)  # on the business day before
_TIME_TO_ACT = timedelta(hours=1)  # between an alert and its reminder


def remind(services: Services) -> None:
    """From early afternoon on the business day before, and on the day itself for memos that came late."""
    store, now, today = services.store, services.clock.now(), services.today()
    last = next_business_day(today) if now >= datetime.combine(today, _REMIND_FROM, NEW_YORK) else today
    desks, audience = [desk for desk in all_desks(services) if desk.sign_off], Audience(services)
    for day, memo in store.memos.dated("effective", today, last):
        file = store.memos.file(memo.number)
        history = history_of(memo, store.memos)
        if file is None or history.replaced_by(memo.number):
            continue
        file = latest_version(services, file)
        if now - file.first_seen < _TIME_TO_ACT:
            continue
        for desk in desks:
            if audience.wants_alert(desk, memo) and not is_signed_off(services, file, desk.name):
                assessment = history.assess(file.memo)
                held, first = audience.held(desk, memo), history.memos[0].number
                message = reminder(
                    file.memo, assessment, day, desk.name, services.addresses, held=held, first_of_event=first
                )
                topic, occasion = number_key(file.memo.number), f"reminder-{file.reading}"
                outbox.tell(services, message, desk.destinations, topic=topic, occasion=occasion)
