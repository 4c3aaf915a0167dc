"""A memo's remarks for people: those that are put forward, and the routine ones."""

from collections.abc import Sequence
from itertools import groupby

from occwatch.model.memo import Remark
from occwatch.model.message import Section, row


def take_note(remarks: Sequence[Remark]) -> list[Section]:
    """In the memo's order, since one sentence often leans on the one before."""
    notable = (remark for remark in remarks if remark.topic)
    rows = tuple(
        row(str(topic).capitalize(), *(remark.text for remark in run))
        for topic, run in groupby(notable, key=lambda remark: remark.topic)
    )
    return [Section("Take note (quoted, not checked)", rows, "urgent")] if rows else []


def routine_text(remarks: Sequence[Remark]) -> str:
    """As a file to attach."""
    runs = groupby(remarks, key=lambda remark: remark.section)
    return "\n".join(
        f"{heading or 'Opening'}\n" + "".join(f"  {r.text}\n" for r in run) for heading, run in runs
    )


def the_rest(remarks: Sequence[Remark]) -> list[Section]:
    others = (remark for remark in remarks if not remark.topic)
    rows = tuple(
        row(heading or "Opening", *(remark.text for remark in run))
        for heading, run in groupby(others, key=lambda remark: remark.section)
    )
    return [Section("The rest of the memo", rows, "aside")] if rows else []
