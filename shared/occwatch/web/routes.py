"""Every route, and who may use it. A view's module is imported when first called for, for a quick start."""

from dataclasses import dataclass
from importlib import import_module
from typing import Literal

from flask.typing import ResponseReturnValue

from occwatch.model.person import Role


@dataclass(frozen=True)
class Route:
    method: Literal["GET", "POST"]
    path: str
    view: str  # module.function, and the name that `url_for` knows it by
    needs: Role | Literal["nothing"]  # the least role that may use it

    def answer(self, **arguments: str) -> ResponseReturnValue:
        module, function = self.view.rsplit(".", 1)
        response: ResponseReturnValue = getattr(import_module(f"occwatch.web.{module}"), function)(
            **arguments
        )
        return response


ROUTES = (
    Route("GET", "/", "overview.home", "viewer"),
    Route("GET", "/lapsed", "todo.lapsed", "viewer"),
    Route("GET", "/memos", "overview.memos", "viewer"),
    Route("GET", "/lookup", "contract.page", "viewer"),
    Route("GET", "/memos/<number>", "memo.page", "viewer"),
    Route("POST", "/memos/<number>/sign-off", "memo.sign", "operator"),
    Route("POST", "/memos/<number>/notes", "memo.note", "operator"),
    Route("GET", "/memos/<number>/correct", "corrections.form", "operator"),
    Route("POST", "/memos/<number>/correct", "corrections.correct", "operator"),
    Route("POST", "/memos/<number>/confirm", "corrections.confirm", "operator"),
    Route("POST", "/memos/<number>/approve", "corrections.approve", "operator"),
    Route("POST", "/memos/<number>/retract", "corrections.retract", "operator"),
    Route("POST", "/memos/<number>/revert", "corrections.revert", "operator"),
    Route("POST", "/memos/<number>/choose", "corrections.choose", "operator"),
    Route("GET", "/memos/<number>/notice", "customer_letter.page", "viewer"),
    Route("GET", "/memos/<number>/accounts.csv", "customer_letter.accounts", "viewer"),
    Route("GET", "/memos/<number>/documents/<sha256>", "downloads.document", "viewer"),
    Route("GET", "/memos.csv", "downloads.memos", "viewer"),
    Route("GET", "/sign-offs.csv", "downloads.sign_offs", "viewer"),
    Route("GET", "/deliverables.csv", "downloads.deliverables", "viewer"),
    Route("GET", "/pending.csv", "downloads.pending", "viewer"),
    Route("GET", "/audit", "audit.page", "viewer"),
    Route("GET", "/audit.csv", "audit.csv", "viewer"),
    Route("GET", "/rows", "rows.page", "viewer"),
    Route("GET", "/expiring.csv", "held_roots.expiring", "viewer"),
    Route("GET", "/holdings.csv", "held_roots.holdings", "viewer"),
    Route("GET", "/rows.csv", "rows.csv", "viewer"),
    Route("GET", "/rows.xlsx", "rows.workbook", "viewer"),
    Route("GET", "/differences.csv", "holdings.differences", "viewer"),
    Route("POST", "/memos/<number>/settle", "holdings.settle", "operator"),
    Route("GET", "/digest", "digest.digest", "viewer"),
    Route("GET", "/calendar.ics", "digest.calendar", "viewer"),
    Route("GET", "/upload", "upload.page", "operator"),
    Route("POST", "/upload", "upload.memos", "operator"),
    Route("GET", "/book", "book.page", "viewer"),
    Route("POST", "/book", "book.load", "operator"),
    Route("POST", "/book/undated", "book.undated", "operator"),
    Route("POST", "/book/day", "book.redate", "operator"),
    Route("POST", "/book/withdraw", "book.withdraw", "operator"),
    Route("GET", "/book/layout", "book_layout.page", "operator"),
    Route("POST", "/book/layout", "book_layout.answer", "operator"),
    Route("GET", "/book/layout.toml", "book_layout.download", "viewer"),
    Route("POST", "/positions", "upload.positions", "operator"),
    Route("GET", "/numbers", "numbers.page", "viewer"),
    Route("POST", "/numbers", "numbers.settle", "operator"),
    Route("GET", "/api/lookup", "api.look_up", "viewer"),
    Route("GET", "/api/memos", "api.memos", "viewer"),
    Route("GET", "/api/memos/<number>", "api.memo", "viewer"),
    Route("GET", "/api/changes", "api.changes", "viewer"),
    Route("GET", "/api/todo", "todo.items", "viewer"),
    Route("GET", "/api/status", "health.status", "viewer"),
    Route("GET", "/api/openapi.json", "openapi.description", "viewer"),
    Route("GET", "/settings", "preferences.page", "viewer"),
    Route("POST", "/settings/watchlist", "preferences.watchlist", "operator"),
    Route("POST", "/settings/own-roots", "preferences.own_roots_only", "operator"),
    Route("POST", "/settings/calendar", "preferences.subscribe", "viewer"),
    Route("POST", "/settings/calendar/revoke", "preferences.unsubscribe", "viewer"),
    Route("GET", "/admin", "admin.overview.page", "admin"),
    Route("POST", "/admin/people", "admin.people.add", "admin"),
    Route("GET", "/admin/person", "admin.people.page", "admin"),
    Route("POST", "/admin/person", "admin.people.change", "admin"),
    Route("POST", "/admin/person/token", "admin.people.new_token", "admin"),
    Route("POST", "/admin/person/remove", "admin.people.remove", "admin"),
    Route("POST", "/admin/desks", "admin.desks.add", "admin"),
    Route("GET", "/admin/desk", "admin.desks.page", "admin"),
    Route("POST", "/admin/desk", "admin.desks.save", "admin"),
    Route("POST", "/admin/desk/test", "admin.desks.test", "admin"),
    Route("POST", "/admin/desk/remove", "admin.desks.remove", "admin"),
    Route("GET", "/admin/outbox", "admin.outbox.page", "admin"),
    Route("POST", "/admin/outbox/resend", "admin.outbox.resend", "admin"),
    Route("POST", "/admin/outbox/withdraw", "admin.outbox.withdraw", "admin"),
    Route("POST", "/sign-out", "sessions.sign_out", "viewer"),
    Route("GET", "/sign-in", "sessions.form", "nothing"),
    Route("POST", "/sign-in", "sessions.sign_in", "nothing"),
    Route("GET", "/sign-in/sso", "sessions.to_provider", "nothing"),
    Route("GET", "/sign-in/callback", "sessions.from_provider", "nothing"),
    Route("GET", "/calendars/<secret>.ics", "subscription.calendar", "nothing"),  # its address is its key
    Route("GET", "/health", "health.up_or_down", "nothing"),
    Route("POST", "/slack/command", "slack.command", "nothing"),  # it checks Slack's signature instead
)
