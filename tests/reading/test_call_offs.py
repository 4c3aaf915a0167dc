"""Sentences that call an event off, or move it."""

from datetime import date

import pytest

from tests.reading.prose import split_saying
from tests.reading.records import read
from tests.support.memos import notice


@pytest.mark.parametrize(
    "prose",
    [
        "The reverse split has been cancelled.",
        "The previously announced reverse split of Alder, Inc. (ALDR) is postponed until further notice.",
        "The split, first set for March 11, 2026, was postponed. A new date has not been set.",
        "OCC has been informed that the effective date of the split has been delayed indefinitely.",
        "On March 10, 2026, Alder announced that it will not proceed with the reverse split.",
        "The board has decided not to go ahead with its reverse split.",
        "The parties have terminated the merger agreement.",
        "Alder has announced the cancellation of the split.",
        "The adjustment described below will not occur.",
        "The reverse split will not be effective on March 11, 2026.",
        "THE REVERSE SPLIT HAS BEEN WITHDRAWN.",
        "Alder has postponed the effective date of the split.",
        "Alder has delayed the split.",
        "The ex-date has been postponed.",
        "The split did not occur.",
        "The split is no longer going ahead.",
        "The Agreement and Plan of Merger has since been terminated.",
        "The merger was not approved and will not be consummated.",
        "The split has been postponed, and OCC will say if a new date is set.",
        "The split, which was previously postponed, has been cancelled.",
        "The split was postponed to March 11, 2026. The split is now postponed again, with no new date.",
        "The split is postponed. The vote has been moved to April 2, 2026.",
        "Information Memo #91000 is rescinded.",
        "Update: Split postponed.",
        "Alder has elected not to implement the split.",
        "The split and the name change have been cancelled.",
    ],
)
def test_an_event_is_called_off_in_a_sentence(prose):
    memo = split_saying(prose)

    assert (memo.called_off, memo.status) == (True, "needs_review")


@pytest.mark.parametrize(
    ("title", "prose", "kind"),
    [
        ("Reverse Split", "The split, which was postponed in May, has been withdrawn.", "cancelled"),
        ("Reverse Split", "The split was postponed. The board has now abandoned the split.", "cancelled"),
        ("Reverse Split", "The split did not occur. The adjustment will not take place.", "cancelled"),
        ("Reverse Split", "The split is postponed. The adjustment will not take place.", "postponed"),
        ("Reverse Split", "The split has been delayed indefinitely.", "postponed"),
        ("Reverse Split", "The split will not take effect on March 11, 2026.", "postponed"),
        ("Reverse Split Postponed", "Another memo will follow.", "postponed"),
        ("Reverse Split Postponed", "The split has since been cancelled.", "cancelled"),
        ("Reverse Split Cancelled", "The split was postponed in May.", "cancelled"),
        ("Reverse Split Postponed", "The split is postponed until April 2, 2026.", None),
    ],
)
def test_a_cancellation_is_told_from_a_postponement(title, prose, kind):
    memo = read(notice(91001, f"Alder Co - {title}\nOption Symbol: ALDR\n{prose}"))

    assert (memo.call_off, memo.called_off) == (kind, bool(kind))


@pytest.mark.parametrize(
    "prose",
    [
        "The split may be postponed.",
        "If the vote fails, the split will be cancelled.",
        "The split will not take place unless holders approve it.",
        "The split has not been cancelled.",
        "Alder has not withdrawn the split.",
        "The old shares will be cancelled.",
        "In the split, each old share is cancelled.",
        "The split was approved, and the old stock was cancelled.",
        "The meeting on the split was postponed.",
        "Open orders entered before the split are cancelled.",
        "Settlement of the distribution is delayed.",
        "The cash distribution will be delayed until its amount is known.",
        "The regular quarterly dividend has been suspended.",
        "A strike price adjustment will not be made.",
        "The split has been postponed from March 4, 2026 to March 11, 2026.",
        "The split was postponed. It will now take effect on March 11, 2026.",
        "The split, which was postponed, will become effective on March 11, 2026.",
        "Either party is entitled to terminate the merger agreement.",
        "Alder terminated its merger agreement with Birch and entered into this one.",
        "The prior offer was withdrawn.",
        "Holders ratified the split.",
        "The split was designed to lift the price of the shares.",
        "The split is not taxable.",
        "Holders who voted against the merger may ask for an appraisal.",
        "The fund will terminate its dividend reinvestment plan.",
        "The merger will not be completed until regulators approve it.",
        "An adjustment will not be made for the ordinary dividend.",
    ],
)
def test_an_event_that_goes_ahead_is_not_called_off(prose):
    memo = split_saying(prose)

    assert (memo.called_off, memo.status) == (False, "verified")


@pytest.mark.parametrize(
    "prose",
    [
        "Alder has decided against the split.",
        "Please disregard memo #91000.",
        "The split is no longer planned.",
        "Holders did not approve the split.",
        "ALDR options will not be adjusted.",
        "ALDR/2ALDR options will not be adjusted.",
        "2ALDR/ALDR options will not be adjusted.",
        "The split did not occur on March 4, 2026.",
        "The split was postponed from March 4 to March 18.",
        "The board has dropped the split.",
        "A court enjoined the reverse split on March 9, 2026.",
        "Members should note that the split has been sidelined.",
        "The split has fallen through.",
        "There will be no split.",
        "The terms below no longer apply.",
        "ALDR options will not be adjusted for now.",
    ],
)
def test_words_that_may_call_the_event_off_need_review(prose):
    memo = split_saying(prose)

    assert (memo.called_off, [doubt.quote for doubt in memo.doubts]) == (False, [prose])


@pytest.mark.parametrize(("day", "failed"), [("March 11, 2026", []), ("March 18, 2026", ["dates"])])
@pytest.mark.parametrize(
    "prose",
    [
        "The split is postponed until",
        "The split has been rescheduled for",
        "The effective date has been changed from March 4, 2026 to",
        "The new effective date is",
        "The split will now take effect on",
    ],
)
def test_a_new_date_must_agree_with_the_terms(prose, day, failed):
    assert [doubt.name for doubt in split_saying(f"{prose} {day}.").doubts] == failed


@pytest.mark.parametrize(
    ("prose", "called_off", "day"),
    [
        ("The merger is off.", True, None),
        ("ALDR options will not be adjusted.", True, None),
        ("The merger has been postponed to April 2, 2026.", False, date(2026, 4, 2)),
    ],
)
def test_a_bare_update_that_overturns_terms_is_no_notice(prose, called_off, day):
    memo = read(notice(91001, f"Alder Co - Update\nOption Symbol: ALDR\n{prose}"))

    assert (memo.called_off, memo.effective_date, memo.status) == (called_off, day, "needs_review")


@pytest.mark.parametrize(
    "prose",
    [
        "The 1 for 4 reverse split is off.",
        "The 1 for 4 reverse split has been dropped.",
        "The board has rescinded its approval.",
        "Firms should disregard these terms.",
        "The effective date of March 12, 2026 has been vacated.",
    ],
)
def test_an_event_is_known_by_its_ratio_its_terms_or_its_approval(prose):
    assert split_saying(prose).status == "needs_review"
