import pytest

from occwatch.model.errors import OccwatchError
from occwatch.model.mailboxes import checked_recipients


@pytest.mark.parametrize(
    "pasted",
    [
        "ann@example.com b.o'li@example.com",
        "Roe, Ann <ann@example.com>; O'Li, Bo (Risk) <b.o'li@example.com>; ",
        '"Roe; Ann @ Ops" <ann@example.com>, Bo [mailto:b.o\'li@example.com]',
        "ann@example.com, Zoë Li <b.o'li@example.com>\r\nAnn@example.com",
        "'ann@example.com'; b.o'li@example.com<mailto:b.o'li@example.com>",
        "Ann (old@example.com) <ann@example.com>; 'old@example.com' <b.o'li@example.com>",
    ],
)
def test_addresses_are_taken_as_a_mail_program_pastes_them(pasted):
    assert checked_recipients([pasted], "to") == ("ann@example.com", "b.o'li@example.com")


@pytest.mark.parametrize(
    ("typed", "wrong"),
    [
        ("Ann; bo@example.com", "Ann"),
        ("Ann <ann.example.com>", "Ann"),
        ("bo@example.com, ann@", "ann@"),
        ("=?utf-8?q?x=0D=0AX?=@example.com", "utf-8"),
    ],
)
def test_whatever_is_neither_an_address_nor_its_name_is_refused(typed, wrong):
    with pytest.raises(OccwatchError, match=f"to: .*{wrong}.* is not an email address"):
        checked_recipients([typed], "to")
