"""Nothing lost, nothing leaked."""

import re
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from rbsbm import load_run
from rbsbm.resources import bundled


def token_of(user):
    return parse_qs(urlsplit(user.page.url).query)["workspace"][0]


def test_reload_and_restart_come_back_to_the_fit_and_the_selection(app, visit):
    user = visit()
    user.load(sorted((bundled("sample_data") / "firm").glob("*.csv")))
    user.fit(3)
    user.open("Communities")
    user.figure("overview").locator(".rb-card-head button").nth(1).click()
    expect(user.main.locator(".app-heading")).to_contain_text("2 · ")
    user.rename("Kept for later")
    members, url = user.figure("typical").inner_text(), user.page.url

    user.page.reload()
    expect(user.main.locator(".app-heading")).to_have_text("2 · Kept for later")

    app.stop()
    app.start()
    expect(user.page.get_by_test_id("stApp")).to_have_attribute("data-test-connection-state", "CONNECTED")
    user.open("Export")  # in the tab that stayed open
    expect(user.sidebar).to_contain_text("edges.csv, nodes.csv")
    later = visit(url)
    expect(later.main.locator(".app-heading")).to_have_text("2 · Kept for later")
    assert later.figure("typical").inner_text() == members
    later.open("Data")
    expect(later.main.locator(".st-key-counts")).to_be_visible()


def test_a_fit_outlives_a_reload_makes_others_queue_and_can_be_cancelled(visit):
    user, other = visit(), visit()
    user.open("Fit")
    user.enter("Number of communities", 30)
    user.main.get_by_text("Advanced", exact=True).click()
    user.choose("Method", "model and procedure")
    user.enter("Most steps", 100_000)
    user.button("Fit").click()
    expect(user.button("Cancel")).to_be_visible()
    expect(user.figure("bound").locator(".js-line")).to_be_attached()

    user.menu("Covariates").click()
    expect(user.main).to_contain_text("A new fit is running")
    user.page.reload()
    expect(user.main).to_contain_text("A new fit is running")

    other.open("Fit")
    other.enter("Number of communities", 2)
    other.button("Fit").click()
    expect(other.main).to_contain_text("number 1 in the queue")

    user.sidebar.get_by_role("button", name="Cancel").click()
    expect(user.main).not_to_contain_text("A new fit is running")
    user.open("Fit")
    expect(user.main).to_contain_text("The fit was cancelled. The earlier one is still on show.")
    expect(other.main.locator(".app-heading")).to_contain_text("2 communities")


def test_visitors_see_nothing_of_each_other_and_can_delete_their_data(app, visit, tmp_path):
    (tmp_path / "private.csv").write_text("source,target\na,b\nb,c\nc,d\n")
    user = visit()
    user.load([tmp_path / "private.csv"])

    token = token_of(user)
    other = visit(f"{app.url}/?workspace={'0' * 32}")
    assert token_of(other) not in (token, "0" * 32)
    assert "private" not in other.page.inner_text("body").lower()
    expect(other.studies()).to_contain_text("None so far")
    other.page.keyboard.press("Escape")
    other.open("Data")
    other.main.get_by_role("combobox").first.click()
    expect(other.page.get_by_role("option").first).to_be_visible()
    assert "private" not in other.page.inner_text("body").lower()

    user.page.goto(app.url)
    expect(user.button("private.csv")).to_be_visible()  # this browser remembers it
    expect(user.studies()).to_contain_text(re.compile(r"private.csv.* expires \d+ \w+ 20\d\d"))
    user.page.get_by_role("dialog").get_by_role("button", name="Open").click()
    user.arrive("Data")
    user.open("Export")
    user.button("Delete this study").click()
    user.page.get_by_role("button", name="Delete everything").click()
    user.arrive("Data")
    assert not (app.store / token).exists() and (app.store / token_of(other)).exists()
    assert "private" not in user.page.inner_text("body").lower()


def test_a_store_that_refuses_costs_no_work(app, visit):
    user = visit()
    state = app.store / token_of(user) / "state.json"
    state.unlink()
    state.mkdir()  # stops even an administrator from writing it
    user.rename("Not lost")
    expect(user.main.get_by_role("alert")).to_contain_text("This study is not saved")
    assert load_run(user.download(user.button("Download the run"))).names == {0: "Not lost"}
    state.rmdir()
    user.button("Try to save again").click()
    expect(user.main.get_by_role("alert")).to_have_count(0)
    assert "Not lost" in state.read_text()
