from playwright.sync_api import expect

from tests.reading.examples import BIBLIOGRAPHIES


def test_relations_are_switched_off_and_the_period_is_restricted(visit):
    user = visit()
    user.load_sample("clinic")
    expect(user.main).to_contain_text("The links form 3 relations")
    user.choose("has lunch with `", "switched off")
    expect(user.main).to_contain_text("The links form 2 relations")
    user.settle()
    user.enter("From", "2025-07")
    expect(user.main).to_contain_text("outside the period 2025-07 to 2025-12-31")


def test_papers_offer_other_networks_and_words_can_be_left_out(visit, tmp_path):
    (tmp_path / "a.ris").write_text(BIBLIOGRAPHIES["a.ris"], "utf-8")
    user = visit()
    user.load([tmp_path / "a.ris"])
    expect(user.main).to_contain_text("Built from 3 papers: 4 authors")
    user.choose("Network to build", "keywords")
    expect(user.main).to_contain_text("Built from 3 papers: 3 keywords")
    user.settle()
    user.unfold("Words left out")
    user.choose("Leave out these too", "reefs")
    expect(user.main).to_contain_text("1 stop word ('reefs')")
