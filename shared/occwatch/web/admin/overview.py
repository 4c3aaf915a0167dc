"""The administrator's first page."""

from occwatch.jobs.access.people import everyone
from occwatch.jobs.delivery import outbox
from occwatch.model.person import ROLES
from occwatch.web.context import my_desks, services, visitor
from occwatch.web.render import render


def page() -> str:
    me = visitor().person
    people = [each for each in everyone(services()) if each.revoked_at is None and me.sees_all(each.desks)]
    return render(
        "admin/overview.html",
        people=sorted(people, key=lambda person: person.name.casefold()),
        desks=my_desks(),
        roles=ROLES,
        firm_wide=me.desks is None,
        waiting=sum(me.sees(each.value.desk) for each in outbox.waiting(services())),
    )
