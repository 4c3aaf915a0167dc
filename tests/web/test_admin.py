"""Running a firm from the pages."""

from datetime import date

import pytest
from icalendar import Calendar

from occwatch.demo.stand_in import Response
from occwatch.jobs import journal
from occwatch.jobs.access import people
from occwatch.jobs.desks.books import load_positions
from occwatch.jobs.desks.roster import desk_named
from occwatch.model.errors import OccwatchError
from tests.support.memos import reverse_split
from tests.web.visitor import Visitor, filled, signed_in, soup_of, text_of

FILE = '# Ours\n[desks.ops]\nemail = ["ops@example.com", "ana@example.com"]  # day\nslack = "env:HOOK"\n'


@pytest.fixture
def apply(office, tmp_path):
    def apply(toml, *options):
        (tmp_path / "desks.toml").write_text(toml)
        return office.run("desks", "apply", tmp_path / "desks.toml", *options)

    office.environment["HOOK"] = office.site.hook("ops")
    office.configure()
    apply(FILE)
    return apply


def save(admin, desk="ops", **fields):
    fields = {"email": "ops@example.com\r\nana@example.com", "watches": "all"} | fields
    return admin.submit(f"/admin/desk?desk={desk}", "/admin/desk", **fields)


def remove(admin, name, **fields):
    return insist(admin, f"/admin/person?name={name}", "/admin/person/remove", **fields)


def insist(admin, page, action, **fields):
    return admin.submit(admin.submit(page, action, **fields), action, **fields)


def log(office):
    return [f"{entry.by}: {entry.what}" for entry in journal.entries(office.services)]


def test_a_person_who_is_added_gets_a_token_with_the_rights_chosen(office, admin, apply):
    page = admin.submit("/admin", "/admin/people", name="Ana", role="viewer", desk="ops")
    (ana := Visitor(office)).sign_in(token := soup_of(page).code.text)
    assert [
        ana.open(path).status_code for path in ("/digest?desk=ops", "/digest?desk=default", "/admin")
    ] == [200, 403, 403]
    assert token not in admin.open("/admin/person?name=Ana").text
    admin.submit("/admin/person?name=Ana", "/admin/person", role="admin", reach="all")
    assert ana.open("/admin/desk?desk=default").status_code == 200
    assert log(office)[-2:] == [
        "boss: Added Ana as viewer on ops",
        "boss: Changed Ana from viewer on ops to admin on every desk",
    ]


def test_a_new_token_ends_the_old_one_and_its_sessions(office, admin, clerk, program):
    token = soup_of(insist(admin, "/admin/person?name=clerk", "/admin/person/token")).code.text
    assert (clerk.open("/").status_code, program.open("/api/memos").status_code) == (303, 401)
    assert clerk.sign_in(token).status_code == 303


def test_a_leaver_is_signed_out_and_comes_off_each_desks_mail(office, admin, apply):
    office.configure(EMAIL_TO="default@example.com, Ana@example.com")
    ana = signed_in(office, "Ana", email="ana@example.com")
    offered = [each["value"] for each in admin.soup("/admin/person?name=Ana").select("[name=take_off]")]
    assert remove(admin, "Ana", take_off=offered).status_code == 200
    assert ana.open("/").status_code == 303
    office.publish(91001)
    office.poll()
    assert sorted(mail["To"] for mail in office.mails()) == ["default@example.com", "ops@example.com"]
    assert "boss: Changed the desk ops: email loses ana@example.com" in log(office)


def test_a_leaver_who_is_all_that_a_desk_has_is_removed_and_the_desk_is_named(office, admin, apply):
    apply('[desks.solo]\nemail = "ana@example.com"')
    ana = signed_in(office, "Ana", email="ana@example.com")
    assert "all that the solo desk has" in text_of(remove(admin, "Ana", take_off="solo"))
    assert ana.open("/").status_code == 303


def test_a_name_that_is_used_again_is_told_apart(office, story, admin):
    for number in (70001, 70002):
        signed_in(office, "Ana").submit(f"/memos/{number}", f"/memos/{number}/sign-off", desk="default")
        remove(admin, "Ana")
    assert [each.value.person for each in office.store.sign_offs.all()] == ["Ana", "Ana (2)"]


def test_the_last_administrator_stays(office, admin, apply):
    signed_in(office, "lesser", role="admin", desks=["ops"])
    demoted = admin.submit("/admin/person?name=boss", "/admin/person", role="operator", reach="all")
    limited = admin.submit("/admin/person?name=boss", "/admin/person", role="admin", desk="ops")
    for response in (remove(admin, "boss"), demoted, limited):
        assert "last administrator" in text_of(response)
    assert "last administrator" in office.run("token", "revoke", "boss").stderr
    signed_in(office, "heir", role="admin")
    assert remove(admin, "boss").location.startswith("/sign-in")


def test_two_administrators_cannot_remove_each_other_at_once(office, monkeypatch):
    for name in ("one", "two"):
        people.add_person(office.services, name, role="admin")
    commit = office.store.commit

    def overtaken(*writes):
        monkeypatch.setattr(office.store, "commit", commit)
        people.remove_person(office.services, "one")
        commit(*writes)

    monkeypatch.setattr(office.store, "commit", overtaken)
    with pytest.raises(OccwatchError, match="last administrator"):
        people.remove_person(office.services, "two")


def test_an_administrator_of_one_desk_can_reach_no_further(office, admin, apply):
    lesser = signed_in(office, "lesser", role="admin", desks=["ops"])
    assert lesser.open("/admin/person?name=boss").status_code == 403
    for desk, status in (([], 400), (["default"], 403), (["ops"], 200)):
        assert (
            lesser.submit("/admin", "/admin/people", name="Bo", role="admin", desk=desk).status_code == status
        )


def test_an_edit_counts_from_the_next_alert_and_keeps_the_files_comments(office, admin, apply):
    assert (
        save(
            admin, email="ops@example.com; new@example.com", watches="list", watchlist="aldr, brk.b"
        ).status_code
        == 200
    )
    office.publish(91001, "ALDR")
    office.publish(91002, "ELSE")
    office.poll()
    assert [mail["To"] for mail in office.mails() if "ops@" in mail["To"]] == [
        "ops@example.com, new@example.com"
    ]
    toml = office.run("desks", "show", "--toml").stdout
    assert all(part in toml for part in ("# Ours", "# day", '["ALDR", "BRK.B"]', "env:HOOK"))


def test_a_file_written_before_an_edit_does_not_undo_it_unnoticed(office, admin, apply):
    save(admin, watches="list", watchlist="ALDR")
    assert "watchlist is unset" in apply(FILE).stderr
    assert apply(office.run("desks", "show", "--toml").stdout + "sign_off = true\n").exit_code == 0
    assert apply(FILE).exit_code == 1
    assert desk_named(office.services, "ops").watchlist == ("ALDR",)
    assert [apply(FILE, "--overwrite").exit_code, apply(FILE + "sign_off = true").exit_code] == [0, 0]


def test_a_form_opened_before_a_file_was_applied_does_not_undo_it_unnoticed(office, admin, apply):
    version = admin.soup("/admin/desk?desk=ops").select_one("[name=version]")["value"]
    apply(FILE + "sign_off = true")
    refused = save(admin, version=version, watches="list", watchlist="TYPED")
    assert "someone else has changed" in text_of(refused).lower()
    assert soup_of(refused).select_one("[name=watchlist]").text == "TYPED"
    assert desk_named(office.services, "ops").sign_off


@pytest.mark.parametrize(
    "reference", ["file:/srv/private.txt", "env:ANOTHER_SECRET", "https://example.com/x"]
)
def test_a_page_cannot_point_a_destination_anywhere_it_likes(office, admin, apply, reference):
    before = desk_named(office.services, "ops")
    assert save(admin, slack=reference).status_code == save(admin, teams=reference).status_code == 400
    save(admin, webhook=reference, webhook_key=reference)
    assert desk_named(office.services, "ops") == before
    assert office.site.hook("ops") not in admin.open("/admin/desk?desk=ops").text


def test_a_desk_is_added_given_its_own_secret_and_removed(office, admin):
    office.configure(DESK_SECRETS="ssm:/firm/desks/")
    admin.submit("/admin", "/admin/desks", name="Futures", email="futures@example.com")
    assert "already a desk" in text_of(
        admin.submit("/admin", "/admin/desks", name="futures", email="x@example.com")
    )
    save(admin, "futures", email="", teams="ssm:/firm/desks/futures-teams")
    assert [each.channel for each in desk_named(office.services, "futures").destinations] == ["teams"]
    insist(admin, "/admin/desk?desk=futures", "/admin/desk/remove")
    assert log(office)[-1] == "boss: Removed the desk futures"
    assert "futures" not in office.run("desks", "show").stdout


def test_an_operator_edits_the_watchlist_of_the_desk_that_the_settings_make(office, clerk):
    clerk.submit("/settings", "/settings/watchlist", watches="list", watchlist="ALDR", email="x@example.com")
    office.configure(EMAIL_TO="moved@example.com")
    desk = desk_named(office.services, "default")
    assert (desk.watchlist, desk.recipients) == (("ALDR",), ["moved@example.com"])
    assert "is not one ticker" in text_of(
        clerk.submit("/settings", "/settings/watchlist", watches="list", watchlist="A$B")
    )


def test_a_test_and_a_resend_go_by_way_of_the_outbox(office, site, admin, apply):
    site.faults["/hooks/ops"] = Response(403, b"invalid_token")
    admin.submit("/admin/desk?desk=ops", "/admin/desk/test")
    assert (site.asked("/hooks/ops"), office.mails()) == ([], [])
    office.poll()
    assert "HTTP 403 invalid_token" in text_of(admin.soup("/admin/outbox"))
    site.faults.clear()
    admin.submit("/admin/outbox", "/admin/outbox/resend")
    assert office.slack("ops") == []
    office.poll()
    assert office.subjects("ops") == ["occwatch test message"]


def test_a_calendar_address_gives_dates_and_roots_alone_until_it_is_revoked(office, clerk, admin, stranger):
    office.take(reverse_split(91001, "ALDR"))

    def subscribe():
        address = soup_of(clerk.submit("/settings", "/settings/calendar", desk="default")).code.text
        return address.removeprefix(clerk.address)

    first, second = subscribe(), subscribe()
    text = stranger.open(first).text
    [event] = Calendar.from_ical(text).events
    assert (event.start, event["summary"]) == (date(2026, 3, 11), "ALDR, ALDR1: effective")
    assert not any(word in text for word in ("91001", "Works", "split", "default", "http"))
    clerk.submit("/settings", "/settings/calendar/revoke")
    assert [stranger.open(each).status_code for each in (first, second)] == [404, 200]
    remove(admin, "clerk")
    assert stranger.open(second).status_code == 404


def test_no_name_can_pass_in_the_audit_for_one_that_was_used_again(office, admin):
    people.add_person(office.services, "ana")
    people.remove_person(office.services, "ana")
    people.add_person(office.services, "ana")
    response = admin.submit("/admin", "/admin/people", name="Ana (2)", role="operator", reach="all")
    assert (response.status_code, "already knows someone" in text_of(response)) == (400, True)


def rights_form(page):
    return filled(page.select_one('form[action="/admin/person"]'))


def test_a_page_opened_before_someone_was_cut_down_does_not_give_their_rights_back(office, admin, apply):
    people.add_person(office.services, "Ana", role="admin")
    opened = rights_form(admin.soup("/admin/person?name=Ana"))
    people.change_person(office.services, "Ana", role="viewer", desks=["ops"], email=None, by="another")
    refused = admin.open("/admin/person", "POST", data=opened | {"email": "ana@example.com"})
    assert (refused.status_code, "They are now viewer on ops" in text_of(refused)) == (409, True)
    admin.open("/admin/person", "POST", data=rights_form(soup_of(refused)))
    ana = people.person_named(office.services, "Ana").value
    assert (ana.role, ana.desks, ana.email) == ("viewer", ("ops",), "ana@example.com")


def test_saving_someone_whose_only_desk_was_removed_gives_them_no_other(office, admin, apply):
    ana = signed_in(office, "Ana", role="viewer", desks=["ops"])
    asked = admin.submit("/admin/desk?desk=ops", "/admin/desk/remove")
    assert "Ana is left with no desk" in text_of(asked)
    admin.submit(asked, "/admin/desk/remove")
    saved = admin.open("/admin/person", "POST", data=rights_form(admin.soup("/admin/person?name=Ana")))
    assert "Ana is viewer on no desk." in text_of(saved)
    assert ana.open("/digest?desk=default").status_code == 403


def test_ticking_no_desk_never_means_every_desk(office, admin, apply):
    people.add_person(office.services, "Ana", desks=["ops"])
    added = admin.submit("/admin", "/admin/people", name="Bo", role="viewer")
    changed = admin.submit("/admin/person?name=Ana", "/admin/person", role="viewer")
    assert all("Choose every desk, or tick at least one" in text_of(each) for each in (added, changed))
    script = {"Authorization": f"Bearer {people.add_person(office.services, 'script', role='admin')}"}
    posted = admin.open("/admin/person", "POST", data={"name": "Ana", "role": "viewer"}, headers=script)
    assert (posted.status_code, people.person_named(office.services, "Ana").value.desks) == (303, ("ops",))


@pytest.mark.parametrize("released", [True, False], ids=["today", "by a release that left all behind"])
def test_a_new_desk_inherits_nothing_of_a_removed_one_with_its_name(
    office, site, admin, apply, stranger, monkeypatch, released
):
    apply(FILE + '[desks.ops-2]\nemail = "two@example.com"')
    for name in ("ops", "ops-2"):
        load_positions(office.services, desk_named(office.services, name), b"symbol,qty\nQLN260417C5,7331\n")
    ana = signed_in(office, "Ana", desks=["ops", "ops-2"])
    address = soup_of(admin.submit("/settings", "/settings/calendar", desk="ops")).code.text
    office.take(reverse_split(91001, "QLN"), alert=True)
    site.faults["/hooks/ops"] = Response(500, b"")
    office.poll()
    if not released:
        monkeypatch.setattr("occwatch.jobs.desks.editing.release_people", lambda *_: None)
    apply('[desks.ops-2]\nemail = "two@example.com"')
    apply(FILE + '[desks.ops-2]\nemail = "two@example.com"')
    site.faults.clear()
    office.poll(minutes=30)
    assert ["7,331" in admin.open(f"/book?desk={name}").text for name in ("ops", "ops-2")] == [False, True]
    assert [ana.open(f"/book?desk={name}").status_code for name in ("ops", "ops-2")] == [403, 200]
    assert stranger.open(address.removeprefix(admin.address)).status_code == 404
    assert "7,331" not in admin.open("/?desk=ops").text + str(office.slack("ops"))
    assert "meant for a desk that has been removed" in text_of(admin.open("/admin/outbox"))


@pytest.mark.parametrize(
    ("page", "action", "follows"),
    [
        ("/admin/person?name=clerk", "/admin/person/remove", "signed out at once"),
        ("/admin/person?name=clerk", "/admin/person/token", "old token stops working"),
        ("/admin/desk?desk=ops", "/admin/desk/remove", "no more alerts"),
    ],
)
def test_what_cannot_be_undone_asks_first(office, admin, clerk, apply, page, action, follows):
    before = log(office)
    asked = admin.submit(page, action)
    assert follows in text_of(asked)
    assert log(office) == before
    admin.submit(asked, action)
    assert len(log(office)) == len(before) + 1


def test_an_administrator_who_replaces_their_own_token_gets_to_see_it(office, admin, stranger):
    token = soup_of(insist(admin, "/admin/person?name=boss", "/admin/person/token")).code.text
    assert (stranger.sign_in(token).status_code, admin.open("/admin").status_code) == (303, 200)


def test_a_new_desk_hears_only_of_its_own_roots_and_keeps_symbols_that_were_refused(office, admin):
    page = admin.submit("/admin", "/admin/desks", name="equity", email="e@example.com")
    assert desk_named(office.services, "equity").own_roots_only
    fields = filled(soup_of(page).select_one('form[action="/admin/desk"]'))
    for changes in ({"watchlist": "HPE, QLN"}, {"watchlist": "HPE, A$B", "watches": "list"}):
        refused = soup_of(admin.open("/admin/desk", "POST", data=fields | changes))
        assert refused.select_one("[name=watchlist][aria-invalid]").text == changes["watchlist"]
        assert "desks.equity" not in refused.text
