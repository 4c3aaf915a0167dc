from codecs import BOM_UTF8


def test_a_program_and_a_person_get_what_the_commands_print(office, story, program, clerk):
    on_a_day = program.open("/deliverables.csv?as_of=2026-03-24")
    assert on_a_day.data == office.run("export", "deliverables", "--as-of", "2026-03-24").stdout_bytes
    assert "QLN1,cash,,,4.00" in on_a_day.text
    assert "occ-deliverables-2026-03-24.csv" in on_a_day.headers["Content-Disposition"]

    link = clerk.soup("/memos").find("a", string="pending changes")["href"]
    assert clerk.open(link).data == BOM_UTF8 + office.run("export", "pending").stdout_bytes
    assert "QLN1,security,QLN,12" in clerk.open(link).text


def test_a_bad_date_is_named(program):
    response = program.open("/deliverables.csv?as_of=soon")
    assert response.status_code == 400
    assert "as_of must be a date" in response.text
