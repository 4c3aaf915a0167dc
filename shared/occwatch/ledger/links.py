"""Chooses each memo's predecessors among those on its roots.

A choice depends only on which memos are on file, so the order in which they arrived cannot matter.
"""

from datetime import date

from msgspec.structs import replace

from occwatch.ledger.call_offs import call_off_links
from occwatch.ledger.catalog import (
    MOST_ADJUSTMENTS,
    ROOTLESS_CALL_OFFS,
    CachedCatalog,
    in_order,
    index_kind,
    roots_in,
)
from occwatch.ledger.link_rules import Link, companion_link, follow_up_link, new_roots, revision_link
from occwatch.model.memo import Memo


class Links:
    def __init__(self, catalog: CachedCatalog) -> None:
        self.catalog = catalog
        self._chains: dict[tuple[str, str], dict[int, Link]] = {}
        self._call_offs: dict[int, list[Link]] = {}
        self._after: dict[int, list[Link]] = {}
        self._near: dict[int, list[Memo]] = {}

    def on(self, root: str, kind: str = "root") -> dict[int, Link]:
        """The link back from each memo that acts on this root, by that memo's number."""
        if (kind, root) not in self._chains:
            memos = [memo for memo in self.catalog.about(root, kind) if root in roots_in(memo)]
            self._chains[kind, root] = self._chain(memos, root)
        return self._chains[kind, root]

    def before(self, memo: Memo) -> list[Link]:
        """One link for each memo that this one continues."""
        if memo.called_off:
            return self._called_off_by(memo)
        kind = index_kind(memo)
        found = [link for root in new_roots(memo) if (link := self.on(root, kind).get(memo.number))]
        surest = {
            link.earlier: link for link in sorted(found, key=lambda link: (link.certain, link.restates))
        }
        return sorted(surest.values(), key=lambda link: link.earlier) or self._companion(memo)

    def after(self, memo: Memo) -> list[Link]:
        """One link for each memo that continues this one."""
        if memo.number not in self._after:
            later = [other for other in self._nearby(memo) if other.number > memo.number]
            links = (link for other in later for link in self.before(other))
            self._after[memo.number] = [link for link in links if link.earlier == memo.number]
        return self._after[memo.number]

    def among(self, memos: list[Memo]) -> tuple[Link, ...]:
        numbers = {memo.number for memo in memos}
        return tuple(
            link for memo in in_order(memos) for link in self.before(memo) if link.earlier in numbers
        )

    def call_off(self, memo: Memo, root: str | None = None) -> Link | None:
        """The link from the memo that calls this one's event off, unless a later one revives it.

        A call-off of a memo that is not on file links to itself. A revival must name `root`, if given.
        """
        if not (memo.called_off or any(other.called_off for other in self._nearby(memo))):
            return None
        standing: Link | None = None
        stale_days: set[date | None] = {None}
        for version in self._versions(memo):
            if version.called_off:
                own = Link(version.number, version.number, "revises", True, "it says so itself")
                links = [*self.before(version), own]
                link = next((link for link in links if link.earlier == memo.number), links[0])
                standing = standing if standing and standing.certain > link.certain else link
            elif version.adjustments and (root is None or root in new_roots(version)):
                # A title with no new date may as well head a memo that says "still postponed".
                is_bare = version.is_headline and version.effective_date in stale_days
                standing = standing if is_bare else None
            stale_days.add(version.effective_date)
        return standing

    def is_echo(self, memo: Memo, root: str) -> bool:
        """Whether its terms for this root only repeat those of a memo that it calls off."""
        links = self.before(memo) if memo.called_off else []
        called_off = filter(None, (self.catalog.memo(link.earlier) for link in links if link.certain))
        return any(other.adjustments and root in new_roots(other) for other in called_off)

    def _versions(self, memo: Memo) -> list[Memo]:
        """The memos that surely tell its event, and those that may call it off, oldest first."""
        found = {memo.number: memo}
        waiting = [memo]
        while waiting:
            version = waiting.pop()
            for link in (*self.before(version), *self.after(version)):
                number = link.earlier if link.later == version.number else link.later
                other = self.catalog.memo(number) if link.restates and number not in found else None
                if other and (link.certain or (other.called_off and number == link.later)):
                    found[number] = other
                    # One call-off may end two events, which does not make them one.
                    if not other.called_off or not self.before(other):
                        waiting.append(other)
        return in_order(found.values())

    def _called_off_by(self, call_off: Memo) -> list[Link]:
        if call_off.number not in self._call_offs:
            cited = filter(None, map(self.catalog.memo, call_off.references))
            nearby = in_order([*self._neighbours(call_off), *cited])
            self._call_offs[call_off.number] = call_off_links(call_off, nearby)
        return self._call_offs[call_off.number]

    def _nearby(self, memo: Memo) -> list[Memo]:
        if memo.number not in self._near:
            self._near[memo.number] = in_order([*self._neighbours(memo), *self._call_offs_on(roots_in(memo))])
        return self._near[memo.number]

    def _call_offs_on(self, roots: set[str]) -> list[Memo]:
        """Those that might concern these roots, though they may name others, or none."""
        candidates = [self.catalog.about(root) for root in roots]
        candidates.append(self.catalog.filed(ROOTLESS_CALL_OFFS, MOST_ADJUSTMENTS))
        return [other for memos in candidates for other in memos if other.called_off]

    def _companion(self, memo: Memo) -> list[Link]:
        if index_kind(memo) != "root":
            return []
        earlier = [other for other in self._neighbours(memo) if other.number < memo.number]
        return [link for other in earlier if (link := companion_link(other, memo))][-1:]

    def _neighbours(self, memo: Memo) -> list[Memo]:
        return in_order(
            other for root in roots_in(memo) for other in self.catalog.about(root, index_kind(memo))
        )

    def _chain(self, memos: list[Memo], root: str) -> dict[int, Link]:
        links: dict[int, Link] = {}
        standing: list[Memo] = []  # those that nothing has revised yet
        called_off: set[int] = set()
        for memo in in_order([*memos, *self._call_offs_on({root})]):
            if memo.called_off:
                called_off |= {memo.number, *(link.earlier for link in self.before(memo) if link.certain)}
                has_own_news = not self.before(memo) or (memo.adjustments and not self.is_echo(memo, root))
                if has_own_news and root in roots_in(memo):
                    standing.append(memo)
                continue
            link = root in new_roots(memo) and (
                _revised(standing, memo, root, called_off) or _followed(standing, memo, root)
            )
            if link:
                links[memo.number] = link
                if link.restates and link.certain and memo.adjustments:
                    standing = [other for other in standing if other.number != link.earlier]
            # A notice about an adjustment must not come between it and its next memo.
            if memo.adjustments or not link or index_kind(memo) != "root":
                standing.append(memo)
        return links


def _revised(standing: list[Memo], memo: Memo, root: str, called_off: set[int]) -> Link | None:
    found = [
        (link, other)
        for other in standing
        if (link := revision_link(other, memo, root, called_off=other.number in called_off))
    ]
    if not found:
        return None

    def strength(link: Link, other: Memo) -> tuple[bool, bool, bool]:
        same_day = other.effective_date is not None and other.effective_date == memo.effective_date
        return link.certain, other.number in memo.references, same_day

    best = max(strength(*pair) for pair in found)
    *rivals, chosen = [link for link, other in found if strength(link, other) == best]
    if rivals and best == (True, False, False):
        return replace(chosen, certain=False, reason=f"it could as well revise #{rivals[-1].earlier}")
    return chosen


def _followed(standing: list[Memo], memo: Memo, root: str) -> Link | None:
    if index_kind(memo) != "root":
        return None
    return next((link for other in reversed(standing) if (link := follow_up_link(other, memo, root))), None)
