"""What is stored. Released records must keep opening: add fields with defaults, and rename none."""

from datetime import date, datetime
from typing import Any, Literal

from msgspec import Struct

from occwatch.ledger.copies import Origin
from occwatch.model.desk import Holding
from occwatch.model.memo import Memo
from occwatch.model.message import Message
from occwatch.model.review import ReviewEvent
from occwatch.model.runs import Run
from occwatch.model.todo import Need

Way = Literal["fetched", "page", "command", "folder", "bucket", "mail", "reprint"]


class Document(Struct, frozen=True, kw_only=True):
    sha256: str
    received_at: datetime
    source: str  # "OCC", a reprint's address, or the name of the file that was handed in
    way: Way | None = None  # how it came; format 1 did not say
    by: str = ""  # who handed it in, where that is known
    current_at: datetime | None = None  # when OCC last sent it again, or the day that an exchange posted it
    reading: Memo | None = None  # left out where it is the memo's record; formats 1 and 2 kept none
    is_pdf: bool | None = None  # looked up once there is another copy to rank it against

    @property
    def fetched(self) -> bool:
        """Whether we had it from OCC ourselves, which alone makes it the original."""
        return self.way == "fetched" if self.way else self.source == "OCC"

    @property
    def origin(self) -> Origin:
        return "occ" if self.fetched else "exchange" if self.way == "reprint" else "person"

    @property
    def as_of(self) -> datetime:
        return self.current_at or self.received_at


class MemoFile(Struct, frozen=True, kw_only=True):
    """All that is known under one number."""

    memo: Memo  # what every answer uses: the reading, with what people have made of it
    first_seen: datetime
    documents: tuple[Document, ...] = ()  # the last is the one that counts
    unreadable: Document | None = None  # what OCC sent for this number, when the reader could not read it
    listed_as: Memo | None = None  # the headline that a poll last saw
    reading: int = 0  # rises whenever the terms arrive or change, which reopens a sign-off
    edition: int = 0  # how many times staff have had reason to hear of it; 0 for a quiet import
    before: Memo | None = None  # the record that this edition replaced
    reader: int = 1  # the generation of the reader that made the record
    acts: tuple[ReviewEvent, ...] = ()  # what people did about the reading, oldest first; only ever added to
    as_read: Memo | None = None  # the reading itself, once there are acts
    headline: Memo | None = None  # what a listing said of it before there was a document
    outdated_at: datetime | None = None  # when OCC was last seen to replace a document that we could not get
    retitled_at: datetime | None = None  # and when it was last seen to change the title of one

    @property
    def occ_memo(self) -> Memo:
        """The record as the reader made it."""
        return self.as_read or self.memo


class MemoChange(Struct, frozen=True):
    number: int
    at: datetime


class Announcement(Struct, frozen=True, kw_only=True):
    """A memo's newest edition has yet to be turned into deliveries."""

    number: int
    edition: int
    at: datetime
    hold_until: datetime | None = None  # its document is on the way, so that one alert can carry both
    last_announced: Memo | None = None  # when it takes the place of one that some desks had yet to get


class Delivery(Struct, frozen=True, kw_only=True):
    """A message that one destination has not had yet. It shares its key with a receipt."""

    destination: str
    message: Message
    topic: str  # messages on one topic go in order
    needed_by: date | None  # the soonest goes first
    queued_at: datetime
    next_try: datetime
    failures: int = 0
    claimed_until: datetime | None = None
    paused_until: datetime | None = None  # the service's Retry-After, which holds back its other messages too
    error: str | None = None
    refused: bool = False  # the failure will not pass by itself, so it waits for a person
    reached: tuple[str, ...] = ()  # the recipients who took a mail that others refused
    timed_out: bool = False  # on its last try, so the next one waits longer

    @property
    def desk(self) -> str:
        return self.destination.partition("/")[0]

    @property
    def thread(self) -> str:
        """What it keeps its order in. A mail that one recipient refuses must hold up nothing for the rest."""
        return f"{self.topic}#leftovers" if self.reached else self.topic


class Receipt(Struct, frozen=True, kw_only=True):
    """Who was told what, and when. It is kept for ever, so that nothing is queued twice."""

    destination: str
    subject: str
    queued_at: datetime
    sent_at: datetime | None = None  # when the last of its addresses took it
    withdrawn_at: datetime | None = None
    listed: bool = False  # only its subject was sent, in one card that named many
    bounces: tuple[str, ...] = ()  # each address that it came back from, and why
    bounced_at: dict[str, datetime] = {}  # by each of `bounces`
    reached: dict[str, datetime | None] = {}  # when the mail server took it for each address, if known
    owed: tuple[str, ...] = ()  # the addresses that have not had it
    in_folder: bool = False  # there was no mail server, so it was only written to a folder
    error: str | None = None  # why the last try failed

    @property
    def desk(self) -> str:
        return self.destination.partition("/")[0]


class Wanted(Struct, frozen=True, kw_only=True):
    """A document to ask OCC for."""

    number: int
    since: datetime
    next_try: datetime
    probe: bool = False  # nothing lists this number, and it may never be used
    retitled: bool = False  # OCC has changed its title, so any copy of ours may be out of date
    reprinted: bool = False  # we have an exchange's copy, so nobody waits for this one
    tries: int = 0
    error: str | None = None


class Watch(Struct, frozen=True, kw_only=True):
    """How reading OCC's listings is going."""

    started_at: datetime
    news_from: date | None  # until a first listing is stored whole, older memos are not news
    read_at: datetime | None = None
    floor: int | None = None  # gaps below this number were there before we began to watch
    feed_etag: str | None = None
    feed_sha256: str | None = None
    feed_moved_at: datetime | None = None  # when it last gained a memo
    failing_since: datetime | None = None
    error: str | None = None
    rest_until: datetime | None = None  # our own backing off
    paused_until: datetime | None = None  # OCC's Retry-After
    blind_since: datetime | None = None
    keeps_every_gap: bool = False  # until those that the first release forgot have been noted again


class Gap(Struct, frozen=True, kw_only=True):
    """Numbers that the feed passed over, some of which are still unaccounted for."""

    first: int  # 0 when no earlier listing was ever read
    last: int
    posted_since: date
    noticed_at: datetime
    next_try: datetime
    tries: int = 0
    quiet: bool = False  # most likely never used, so it is named but nobody is alerted

    @property
    def run(self) -> Run:
        return Run(self.first, self.last)


class Settled(Struct, frozen=True, kw_only=True):
    """A person's word that OCC has no memo under these numbers."""

    runs: tuple[Run, ...]
    by: str
    note: str
    at: datetime


class Sighting(Struct, frozen=True):
    """What the feed last said of a memo."""

    title: str
    modified: datetime | None
    published: datetime | None
    first_at: datetime


class Replacement(Struct, frozen=True, kw_only=True):
    """OCC's listing says that a document has changed, and we have yet to act on that."""

    noticed_at: datetime
    reading: int  # the memo's, at that moment


class Searched(Struct, frozen=True):
    """Days that a backfill has listed whole."""

    first: date
    last: date


class Chore(Struct, frozen=True, kw_only=True):
    """Work that a poll does now and then."""

    next_at: datetime
    done_at: datetime | None = None
    error: str | None = None
    idle_at: int | None = None  # it has nothing to do while this is the last change of memos


class Upgrade(Struct, frozen=True, kw_only=True):
    """How far polls have got in reading stored memos again, newest first."""

    reader: int
    below: int | None = None  # 0 once none is left


class SentDigest(Struct, frozen=True):
    cursor: int  # the last change that it covered


class DefaultDeskEdits(Struct, frozen=True, kw_only=True):
    """What the pages have changed in the desk that the settings make."""

    added: tuple[str, ...] = ()  # email addresses
    removed: tuple[str, ...] = ()
    keys: dict[str, Any] = {}  # as in the desks file


class DesksFile(Struct, frozen=True):
    toml: str  # empty until there is one
    applied_at: datetime
    mark: str | None = None  # of the last edit on the pages
    default: DefaultDeskEdits | None = None
    began: dict[str, int] = {}  # for each desk, the last change to memos before it was added


class PollSettings(Struct, frozen=True, kw_only=True):
    """What the latest poll's variables said. A command typed in another shell may lack them."""

    destinations: tuple[str, ...] = ()  # the default desk's
    has_smtp: bool = False


class RowAsRead(Struct, frozen=True):
    line: int
    account: str
    series: str
    held: int  # negative when short


class Book(Struct, frozen=True, kw_only=True):
    """A desk's positions: the file in the archive, and its totals. Nothing here grows with its rows."""

    sha256: str
    loaded_at: datetime
    by_root: dict[str, Holding]
    unread_rows: int = 0
    layout: str = ""  # the TOML by which it was read, and by which the desk's next file will be
    as_of: date | None = None  # the file's own date
    counts: dict[str, int] = {}  # of rows, by kind
    columns: dict[str, str] = {}  # the one that each field was read from
    first_rows: tuple[RowAsRead, ...] = ()
    problems: tuple[str, ...] = ()  # the first few
    assumption: str | None = None
    shape: str = ""  # the same for all files with its columns


class ToInstruct(Struct, frozen=True, kw_only=True):
    """Long contracts that a memo takes out of automatic exercise."""

    memo: int
    root: str
    expiration: date
    contracts: int


class SignOff(Struct, frozen=True, kw_only=True):
    number: int
    reading: int
    desk: str
    person: str
    note: str
    at: datetime
    subject: str
    instructed: tuple[ToInstruct, ...] = ()  # what the desk's list was asking instructions for
    of_former_desk: bool = False  # another desk has since taken the name


class Ask(Struct, frozen=True, kw_only=True):
    """A memo came on a desk's to-do list. It is kept for ever, whatever becomes of the desk."""

    number: int
    desk: str
    need: Need | None  # what it was first asked for
    at: datetime | None  # neither is known of what an earlier release had put on a list
    must_sign: bool = False
    of_former_desk: bool = False  # another desk has since taken the name


class HealthNote(Struct, frozen=True):
    """Something that staff should know, though it needs no alert."""

    text: str
    at: datetime
    desk: str | None = None  # when it is one desk's business alone


class JournalEntry(Struct, frozen=True, kw_only=True):
    """One thing that a person did, which no other record would show to an auditor."""

    at: datetime
    by: str
    what: str
    desks: tuple[str, ...] | None = None  # whose business it is; None for the whole firm's
    kind: str = "administered"  # the audit's `event`
    memo: int | None = None
    note: str = ""


class Subscription(Struct, frozen=True, kw_only=True):
    """A calendar address."""

    person: str  # the key of their token
    desk: str  # empty for every memo
    created_at: datetime


class Session(Struct, frozen=True, kw_only=True):
    """A browser that has signed in."""

    token: str  # the key of its token, so that revoking the one ends the other
    ends_at: datetime
    form: str = ""  # SHA-256 of the key of the sign-in form that began it


class Refusal(Struct, frozen=True, kw_only=True):
    """Why a form was not taken, and what it held."""

    cause: str
    field: str = ""
    status: int = 400
    stale: bool = False
    unfinished: bool = False  # it is being dealt with, or whatever was dealing with it has died
    action: str = ""
    typed: tuple[tuple[str, str], ...] = ()


class SentForm(Struct, frozen=True, kw_only=True):
    """What became of a form that a browser sent."""

    person: str  # their identity
    onward: str  # where it led them
    taken: bool = False
    flash: str = ""
    sealed_page: bytes = b""
    status: int = 200  # of that page
    refusal: Refusal | None = None


class Note(Struct, frozen=True, kw_only=True):
    """What someone on a desk added to a memo's record."""

    number: int
    desk: str
    by: str
    text: str
    at: datetime
