import pytest

from occwatch.jobs.desks.desks_file import read_desks
from occwatch.model.errors import OccwatchError

DESK = '[desks.ops]\nemail = "ops@example.com"\n'


def test_a_desk_is_read_whole():
    [desk] = read_desks(
        '[desks.ops]\nemail = ["a@example.com", "b@example.com"]\nteams = "ssm:/occwatch/teams"\n'
        'watchlist = ["brk.b", "HPE"]\nproducts = ["option"]\nsign_off = true'
    )
    assert [(each.name, each.address) for each in desk.destinations] == [
        ("ops/email", "a@example.com,b@example.com"),
        ("ops/teams", "ssm:/occwatch/teams"),
    ]
    assert (desk.watchlist, desk.products, desk.events, desk.sign_off) == (
        ("brk.b", "HPE"),
        ("option",),
        None,
        True,
    )


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (DESK + "watchlist = [HPE]", r"not valid TOML: .*line 3"),
        (DESK + 'watchlst = ["HPE"]', r"desks.ops: 'watchlst' is not known; did you mean 'watchlist'"),
        (DESK + 'events = ["revers_split"]', r"desks.ops.events: .*did you mean 'reverse_split'"),
        (DESK + 'products = ["bond"]', r"desks.ops.products: .*choose from option, future"),
        (DESK + "products = []", r"desks.ops.products: "),
        (DESK + 'sign_off = "yes"', r"desks.ops.sign_off: Expected `bool`"),
        (DESK + 'watchlist = ["HPE, DXC"]', r"desks.ops.watchlist: 'HPE, DXC' is not one ticker"),
        (DESK + 'watchlist = ["HPE DXC"]', r"'HPE DXC' is not one ticker"),
        (DESK + 'watchlist = ["123"]', r"'123' is not one ticker"),
        (DESK + 'slack = "https://hooks.example/T0P"', r"desks.ops.slack: give a secret by reference[^0]*$"),
        (DESK + 'webhook = "env:HOOK"', r"desks.ops: webhook and webhook_key go together"),
        ('[desks.ops]\nemail = "ops"', r"desks.ops.email: 'ops' is not an email address"),
        ("[desks.ops]\nnotices = true", r"desks.ops: name a destination"),
        ('[desk.ops]\nemail = "a@example.com"', r"desk: each desk goes in a table named"),
        ('[desks."Equity Options"]', r"desks.Equity Options: a name has"),
        ("[desks.default]", r"desks.default: this name belongs"),
        ("# nothing", r"no desk"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, error):
    with pytest.raises(OccwatchError, match=error):
        read_desks(text)
