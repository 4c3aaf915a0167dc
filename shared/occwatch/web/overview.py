"""The home page, and the list of all memos."""

from typing import get_args

from occwatch.jobs.alerting.health import health_in_full
from occwatch.jobs.desks.todo import FEW_DESKS, changes_left_out, lists_at_a_glance
from occwatch.ledger.catalog import is_consolidation
from occwatch.messages.todo import export_advice, when
from occwatch.model.memo import Event
from occwatch.web.context import my_desks, number_given, services, visitor
from occwatch.web.limits import MEMOS_IN_A_CSV
from occwatch.web.memo_filter import filtered_page, filters_given
from occwatch.web.render import render
from occwatch.web.timeline import assess_in_a_list
from occwatch.web.todo import desks_asked

_COMING_READ = 40
_COMING_SHOWN = 12
_RECENT_SHOWN = 8
_PAGE = 25


def home() -> str:
    stored, today = services().store.memos, services().today()
    dated = stored.dated("effective", today, limit=_COMING_READ)
    coming = [(day, memo) for day, memo in dated if not assess_in_a_list(memo).own("replaced")]
    coming.sort(key=lambda entry: (entry[0], is_consolidation(entry[1])))
    lists = lists_at_a_glance(services(), desks_asked(), visitor().person)
    return render(
        "home.html",
        desks=my_desks(),
        lists=lists,
        few_desks=len(my_desks()) <= FEW_DESKS,
        left_out=changes_left_out(services(), desks_asked()),
        counts_only=len(lists) > FEW_DESKS,
        open_count=sum(len(todo.asked) for todo in lists),
        when=when,
        export_advice=export_advice(memo for todo in lists for memo in todo.memos_asked),
        search_at_occ=services().addresses.search(),
        today=today,
        coming=coming[:_COMING_SHOWN],
        more_coming=len(coming) > _COMING_SHOWN or len(dated) == _COMING_READ,
        recent=[file.memo for file in stored.newest(_RECENT_SHOWN)],
        health=health_in_full(services(), visitor().person),
        coverage=stored.coverage(),
    )


def memos() -> str:
    page = filtered_page(_PAGE)
    return render(
        "memos.html",
        memos=page.memos,
        filters=filters_given(),
        events=[(event, event.replace("_", " ").capitalize()) for event in sorted(get_args(Event))],
        desks=[(desk.name, desk.name) for desk in my_desks()],
        before=number_given("before"),
        onward=page.onward,
        in_a_csv=MEMOS_IN_A_CSV,
    )
