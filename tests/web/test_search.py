import pytest

from tests.support.memos import reverse_split


@pytest.mark.parametrize(
    "query", ["OCC 91001", "occ #91001", "OCC Info Memo No. 91001", "Skyward Air", "skywa"]
)
def test_a_memo_is_found_as_alerts_cite_it_and_by_a_company_that_it_only_delivers(office, program, query):
    delivered = "(New) Skyward Air Corp. (SKW)"
    office.take(reverse_split(91001, "ALDR").replace("(New) Aldr Works Inc. (ALDR)", delivered))
    office.take(reverse_split(91002, "BRCH"))
    assert program.open("/api/lookup", query_string={"q": query}).json["memos"] == [91001]


def test_words_of_two_companies_do_not_make_one_name(office, program):
    office.take(reverse_split(91001, "ALDR").replace("(New) Aldr Works Inc. (ALDR)", "Skyward Corp. (SKW)"))
    assert program.open("/api/lookup?q=Skyward+Works").json["memos"] == []
