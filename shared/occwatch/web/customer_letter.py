"""A notice for customers, and its rows for a mail merge."""

from flask import Response, request

from occwatch.book.safe_csv import for_excel
from occwatch.jobs.customer_letter import accounts_for, cautions_on, letter_for, origin_of, sources_for
from occwatch.model.errors import OccwatchError
from occwatch.web.context import my_desk, my_desks, services, stored_memo
from occwatch.web.downloads import attachment
from occwatch.web.render import render


def page(number: str) -> str:
    memo = stored_memo(number).memo
    try:
        letter = letter_for(services(), memo)
    except OccwatchError as refusal:
        return render("customer_letter.html", memo=memo, letter=None, refusal=str(refusal))
    sources = sources_for(services(), letter, [desk.name for desk in my_desks()])
    holders = {name: (origin_of(source), cautions_on(letter, source)) for name, source in sources.items()}
    return render("customer_letter.html", memo=memo, letter=letter, holders=holders)


def accounts(number: str) -> Response:
    desk, memo = my_desk(request.args.get("desk")), stored_memo(number).memo
    merge = accounts_for(services(), letter_for(services(), memo), desk)
    # Unlike other files, it has the byte order mark for a program too.
    return attachment(for_excel(merge.csv), f"notice-{memo.number}-accounts.csv", "text/csv")
