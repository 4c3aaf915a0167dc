"""Changing desks, by file or on the pages, so that neither way undoes the other unnoticed.

The pages edit the stored file and put a mark in it. From then on a file must carry the latest mark,
which shows that it was written from what the pages left.
"""

import re
import secrets
from collections.abc import Mapping
from typing import Any

import msgspec
import tomlkit
from msgspec.structs import replace

from occwatch.jobs.desks.desks_file import DEFAULT_DESK, default_desks, read_desk, read_desks, table_of
from occwatch.jobs.desks.removed import clear_names, release_people
from occwatch.jobs.desks.roster import all_desks, desks_in
from occwatch.jobs.journal import COMMAND_LINE, noting
from occwatch.jobs.services import Services
from occwatch.model.desk import Desk
from occwatch.model.errors import FieldError, OccwatchError, StaleError
from occwatch.store.archive import sha256_of
from occwatch.store.partition import Stored
from occwatch.store.records import DefaultDeskEdits, DesksFile
from occwatch.store.store import ONLY, retrying

Changes = Mapping[str, Any]  # keys of the desks file; None takes one out

_MARK = "# Edited on the pages. Keep this line: "
_MARK_LINE = re.compile(rf"^{re.escape(_MARK)}.*\n?", re.MULTILINE)  # the mark, then "3fa9c1d2"


def version_of(desk: Desk) -> str:
    return sha256_of(msgspec.json.encode(desk))[:16]


def apply_desks(services: Services, toml: str, *, overwrite: bool = False) -> list[Desk]:
    desks = read_desks(toml)

    def attempt() -> None:
        stored = services.store.desks.get(ONLY)
        old = stored.value if stored else _no_file(services)
        if not overwrite:
            _require_no_loss(old, toml)
        mark = old.mark if old.mark and old.mark in toml else None
        _save(services, stored, replace(old, toml=toml, mark=mark), COMMAND_LINE)

    retrying(attempt)
    return desks


def _require_no_loss(in_force: DesksFile, toml: str) -> None:
    if not in_force.mark or in_force.mark in toml:
        return
    if lost := _differences(read_desks(in_force.toml), read_desks(toml)):
        raise OccwatchError(
            "the desks were edited on the pages after this file was written, and applying it would do this: "
            f"{'; '.join(lost.values())}. Start from occwatch desks show --toml, or add --overwrite"
        )


def edit_desk(services: Services, name: str, changes: Changes | None, *, seen: str, by: str) -> None:
    """`seen` is the version that the person saw, and empty for a new desk. No `changes` removes the desk."""

    def attempt() -> None:
        stored = services.store.desks.get(ONLY)
        old = stored.value if stored else _no_file(services)
        current = next((desk for desk in desks_in(old, services.settings) if desk.name == name), None)
        if current and not seen:
            raise FieldError("name", f"there is already a desk named {name}")
        require_unchanged(name, current, seen)
        if current and name == DEFAULT_DESK:
            new = replace(old, default=_default_edits(services, current, changes))
        else:
            mark = secrets.token_hex(4)
            new = replace(old, toml=f"{_MARK}{mark}\n{_edited(old.toml, name, changes)}", mark=mark)
        if desks_in(new, services.settings) != desks_in(old, services.settings):
            _save(services, stored, new, by)

    retrying(attempt)


def require_unchanged(name: str, current: Desk | None, seen: str) -> None:
    if seen != (version_of(current) if current else ""):
        now = f"It is now: {_described(current)}" if current else "It has been removed"
        raise StaleError(f"someone else has changed the {name} desk since you opened it. {now}")


def take_off(services: Services, name: str, address: str, *, by: str) -> None:
    """Stops a desk's mail from going to one address."""
    for desk in all_desks(services):
        if desk.name == name and desk.mails(address):
            kept = [each for each in desk.recipients if each.casefold() != address.casefold()]
            if not kept and len(desk.destinations) == 1:
                raise OccwatchError(
                    f"{address} is all that the {name} desk has: give it another address first"
                )
            edit_desk(services, name, {"email": kept or None}, seen=version_of(desk), by=by)


def _no_file(services: Services) -> DesksFile:
    return DesksFile("", services.clock.now())


def _edited(toml: str, name: str, changes: Changes | None) -> str:
    """With its comments and order kept."""
    document = tomlkit.parse(_MARK_LINE.sub("", toml))
    desks = document.setdefault("desks", tomlkit.table(is_super_table=True))
    if changes is None:
        del desks[name]
        return tomlkit.dumps(document) if desks else "[desks]\n"
    table = desks.setdefault(name, tomlkit.table())
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        elif table.get(key) != value:
            table[key] = value
    return tomlkit.dumps(document)


def _default_edits(services: Services, current: Desk, changes: Changes | None) -> DefaultDeskEdits:
    """Kept apart from the settings that make this desk, so that a change to those still counts."""
    if changes is None:
        raise OccwatchError(
            "the default desk comes from occwatch's settings, and goes when they name no address"
        )
    table = {key: value for key, value in (table_of(current) | dict(changes)).items() if value is not None}
    recipients = read_desk(DEFAULT_DESK, table).recipients
    [plain] = default_desks(services.settings)
    return DefaultDeskEdits(
        added=tuple(each for each in recipients if each not in plain.recipients),
        removed=tuple(each for each in plain.recipients if each not in recipients),
        keys={
            key: value for key, value in table.items() if key != "email" and table_of(plain).get(key) != value
        },
    )


def _save(services: Services, stored: Stored[DesksFile] | None, new: DesksFile, by: str) -> None:
    store, settings = services.store, services.settings
    before, after = desks_in(stored.value if stored else None, settings), desks_in(new, settings)
    differences = _differences(before, after)
    names_before, names_after = {desk.name for desk in before}, {desk.name for desk in after}
    if added := names_after - names_before:
        clear_names(services, added, by)
    began = {name: cursor for name, cursor in new.began.items() if name in names_after}
    began |= dict.fromkeys(added, store.memos.cursor())
    write = store.desks.write(ONLY, replace(new, applied_at=services.clock.now(), began=began), over=stored)
    # One entry for all, since a hundred desks would not fit in a transaction.
    entry = [noting(services, by, "; ".join(differences.values()), tuple(differences))] if differences else []
    store.commit(write, *entry)
    if removed := names_before - names_after:
        release_people(services, removed, by)


def _described(desk: Desk) -> str:
    return "; ".join(
        f"{key.replace('_', ' ')} {', '.join(value) if isinstance(value, list) else value}"
        for key, value in table_of(desk).items()
    )


def _differences(before: list[Desk], after: list[Desk]) -> dict[str, str]:
    """For each desk that differs, how."""
    old, new = ({desk.name: table_of(desk) for desk in desks} for desks in (before, after))
    found = {name: f"Removed the desk {name}" for name in old if name not in new}
    for name, table in new.items():
        was = old.get(name, {})
        keys = [key for key in table | was if table.get(key) != was.get(key)]
        if told := ", ".join(_change(key, was.get(key), table.get(key)) for key in keys):
            found[name] = f"{'Changed' if name in old else 'Added'} the desk {name}: {told}"
    return found


def _change(key: str, old: Any, new: Any) -> str:
    if isinstance(old, list) and isinstance(new, list):
        moves = {
            "gains": [each for each in new if each not in old],
            "loses": [each for each in old if each not in new],
        }
        return f"{key} " + (
            " and ".join(f"{verb} {' '.join(each)}" for verb, each in moves.items() if each) or "is reordered"
        )
    return f"{key} is unset" if new is None else f"{key} = {tomlkit.item(new).as_string()}"
