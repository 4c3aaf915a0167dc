"""Adding, changing and removing people. Each change goes in the journal."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from occwatch.jobs.access.tokens import key_of, new_secret
from occwatch.jobs.desks.roster import desk_named
from occwatch.jobs.journal import COMMAND_LINE, noting
from occwatch.jobs.services import Services
from occwatch.model.errors import FieldError, OccwatchError, StaleError
from occwatch.model.mailboxes import one_address
from occwatch.model.person import Person, Role
from occwatch.store.partition import Stored
from occwatch.store.store import ONLY, retrying
from occwatch.store.table import Write

_LONGEST_NAME = 60


def everyone(services: Services) -> list[Person]:
    """Oldest first. Those who were removed stay, for an auditor."""
    return sorted((each.value for each in services.store.people.all()), key=lambda person: person.created_at)


def person_named(services: Services, name: str) -> Stored[Person]:
    if found := [each for each in _present(services) if _alike(each.value.name, name)]:
        return found[0]
    raise OccwatchError(f"no token in use is named {name!r}")


def person_with_email(services: Services, email: str) -> Stored[Person] | None:
    return next((each for each in _present(services) if _alike(each.value.email, email)), None)


def signature(services: Services, person: Person) -> str:
    """Their name for the record: "Ana", or "Ana (2)" if someone had that name before them."""
    return _signature_among(everyone(services), person)


def _signature_among(people: Sequence[Person], person: Person) -> str:
    earlier = [
        each for each in people if _alike(each.name, person.name) and each.created_at < person.created_at
    ]
    return f"{person.name} ({len(earlier) + 1})" if earlier else person.name


def add_person(
    services: Services,
    name: str,
    *,
    role: Role = "operator",
    desks: Sequence[str] | None = None,
    email: str | None = None,
    by: str = COMMAND_LINE,
) -> str:
    """Returns their token, which is not stored."""
    name, token = " ".join(name.split()), _new_token()
    if not 0 < len(name) <= _LONGEST_NAME or not name.isprintable():
        raise FieldError("name", f"a name has from 1 to {_LONGEST_NAME} printable characters")

    def writes() -> list[Write]:
        if any(_alike(each.value.name, name) for each in _present(services)):
            raise FieldError(
                "name", f"there is already a token named {name!r}: revoke it, or choose another name"
            )
        person = _with_rights(
            services, Person(name=name, created_at=services.clock.now()), role, desks, email
        )
        others = everyone(services)
        signs_as = _signature_among(others, person)
        if any(_alike(_signature_among(others, each), signs_as) for each in others):
            raise FieldError("name", f"the audit already knows someone as {signs_as!r}: choose another name")
        added = f"Added {signs_as} as {rights_of(person)}"
        return [
            services.store.people.overwrite(key_of(token), person),
            noting(services, by, added, person.desks),
        ]

    _in_turn(services, writes)
    return token


def require_unchanged(stored: Stored[Person], seen: str | None) -> None:
    """`seen` is the version that a form showed."""
    if seen not in (None, stored.version):
        name, rights = stored.value.name, rights_of(stored.value)
        raise StaleError(f"someone else has changed {name} since you opened this page. They are now {rights}")


def change_person(
    services: Services,
    name: str,
    *,
    role: Role,
    desks: Sequence[str] | None,
    email: str | None,
    by: str,
    seen: str | None = None,
) -> None:
    def writes() -> list[Write]:
        require_unchanged(stored := person_named(services, name), seen)
        old, new = stored.value, _with_rights(services, stored.value, role, desks, email)
        if new == old:
            return []
        if not (new.may("admin") and new.sees_all(old.desks)):
            _require_another_admin(services, old)
        changed = f"Changed {signature(services, old)} from {rights_of(old)} to {rights_of(new)}"
        both = None if old.desks is None or new.desks is None else tuple(sorted({*old.desks, *new.desks}))
        return [services.store.people.overwrite(stored.key, new), noting(services, by, changed, both)]

    _in_turn(services, writes)


def replace_token(
    services: Services, name: str, *, by: str, seen: str | None = None, session: str = ""
) -> str:
    """The old token and its sessions stop working, but for `session`, which is to show the new one."""
    people, sessions, token = services.store.people, services.store.sessions, _new_token()

    def writes() -> list[Write]:
        require_unchanged(stored := person_named(services, name), seen)
        replaced = f"Gave {signature(services, stored.value)} a new token"
        entry = noting(services, by, replaced, stored.value.desks)
        changes: list[Write] = [
            people.remove(stored.key),
            people.overwrite(key_of(token), stored.value),
            entry,
        ]
        if (own := sessions.get(key_of(session))) and own.value.token == stored.key:
            changes.append(sessions.write(own.key, replace(own.value, token=key_of(token)), over=own))
        return changes

    _in_turn(services, writes)
    return token


def remove_person(
    services: Services, name: str, *, by: str = COMMAND_LINE, seen: str | None = None
) -> Person:
    """Their token and sessions stop working at once."""
    person = person_named(services, name).value

    def writes() -> list[Write]:
        require_unchanged(stored := person_named(services, name), seen)
        _require_another_admin(services, stored.value)
        now = services.clock.now()
        # Commands that raced could once make two tokens of one name.
        revoked = [
            services.store.people.overwrite(each.key, replace(each.value, revoked_at=now))
            for each in _present(services)
            if _alike(each.value.name, name)
        ]
        return [*revoked, noting(services, by, f"Removed {signature(services, person)}", person.desks)]

    _in_turn(services, writes)
    return person


def _in_turn(services: Services, writes: Callable[[], list[Write]]) -> None:
    """Each change is checked against all before it, so two administrators cannot remove each other."""
    changes = services.store.people_changes

    def attempt() -> None:
        count = changes.get(ONLY)
        services.store.commit(*writes(), changes.write(ONLY, count.value + 1 if count else 1, over=count))

    retrying(attempt)


def _with_rights(
    services: Services, person: Person, role: Role, desks: Sequence[str] | None, email: str | None
) -> Person:
    if desks is not None and not desks and person.desks != ():
        raise OccwatchError("choose at least one desk, or every desk")
    if email := (email or "").strip() or None:
        email = one_address(email, "the email address")
        if (owner := person_with_email(services, email)) and not _alike(owner.value.name, person.name):
            raise FieldError("email", f"someone else already has the address {email}")
    names = None if desks is None else tuple(sorted({desk_named(services, desk).name for desk in desks}))
    return replace(person, role=role, desks=names, email=email)


def _require_another_admin(services: Services, leaving: Person) -> None:
    others = [each.value for each in _present(services) if each.value != leaving and each.value.may("admin")]
    if leaving.may("admin") and not any(other.desks is None or leaving.desks for other in others):
        raise OccwatchError(f"{leaving.name} is the last administrator: make someone else one first")


def rights_of(person: Person) -> str:
    desks = "every desk" if person.desks is None else ", ".join(person.desks) or "no desk"
    return f"{person.role} on {desks}" + (f", with the address {person.email}" if person.email else "")


def _present(services: Services) -> list[Stored[Person]]:
    return [each for each in services.store.people.all() if each.value.revoked_at is None]


def _alike(one: str | None, other: str) -> bool:
    return one is not None and one.casefold() == other.casefold()


def _new_token() -> str:
    return f"occw_{new_secret()}"
