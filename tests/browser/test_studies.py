"""Where is last week's work? From upload to download, on a personal machine."""

import itertools
from zipfile import ZipFile

from playwright.sync_api import expect

from rbsbm import load_run
from tests.browser.driver import App, Visit
from tests.dashboard.test_version_1 import FIXTURES

NAME = "<b>*Spring*</b> survey"
OLD = "a" * 32


def write_files(folder):
    teams = [[f"{team}{number}" for number in range(size)] for team, size in (("a", 10), ("b", 9), ("c", 8))]
    pairs = [",".join(pair) for team in teams for pair in itertools.combinations(team, 2)]
    tables = {
        "2023.csv": ["source,target", "a0,b0", *pairs],
        "2024.csv": ["source,target", "b1,c1", *pairs[::2]],
        "people.csv": ["id,team", *(f"{node},team {node[0]}" for team in teams for node in team)],
    }
    for name, rows in tables.items():
        (folder / name).write_text("\n".join(rows))
    return [folder / name for name in tables]


def test_work_is_built_up_found_again_and_deleted(browser, tmp_path):
    first, second, people = write_files(tmp_path)
    cache = tmp_path / ".cache/rbsbm/store"
    with ZipFile(FIXTURES / "store.zip") as archive:
        archive.extractall(cache / OLD)
    home = dict.fromkeys(["HOME", "USERPROFILE", "XDG_DATA_HOME", "LOCALAPPDATA"], str(tmp_path))
    with App(tmp_path, RBSBM_STORE="", RBSBM_MODE="personal", **home) as app:
        user = Visit(browser, app.url)
        user.load([first])
        user.fit(3)
        user.open("Communities")
        user.rename("Links alone")

        user.load([people])
        expect(user.main.locator(".app-heading")).to_have_text("2023.csv, people.csv")
        user.upload([second])
        expect(user.main.get_by_role("alert")).to_contain_text("How do they belong together?")
        expect(user.button("Fit")).to_have_count(0)
        user.button("A period each").click()
        expect(user.main).to_contain_text("2023 is 2023.csv, 2024 is 2024.csv")
        user.main.get_by_role("button", name="Remove 2023.csv").click()
        expect(user.main.locator(".app-heading")).to_have_text("people.csv, 2024.csv")
        user.fit(3)

        user.open("Communities")
        heading = user.main.locator(".app-heading")
        for card in (1, 2):
            user.figure("overview").locator(".rb-card-head button").nth(card).click()
            expect(heading).to_contain_text(f"{card + 1} · ")
            user.settle()
        for go, number in ((user.page.go_back, 2), (user.page.go_back, 1), (user.page.go_forward, 2)):
            go()
            expect(heading).to_contain_text(f"{number} · ")
            user.settle()
        address = user.page.url

        user.studies().get_by_role("button", name="Rename").first.click()
        user.page.get_by_label("Name of the study").locator("visible=true").fill(NAME)
        user.page.keyboard.press("Enter")
        expect(user.sidebar).to_contain_text(NAME)
        user.context.close()

        later = Visit(browser, app.url)
        later.main.get_by_role("button", name=NAME).click()
        expect(later.sidebar).to_contain_text(NAME)
        later.sidebar.get_by_role("combobox").click()
        later.page.get_by_role("option", name="Fit 1").click()
        expect(later.main.locator(".app-heading")).to_contain_text("Links alone")
        later.page.goto(address)
        expect(later.main.locator(".app-heading")).to_contain_text("2 · team b")
        later.open("Export")
        expect(later.main).to_contain_text("It stays on this computer")
        run = load_run(later.download(later.button("run.rbsbm")))
        assert run.source.files == ("people.csv", "2024.csv")

        studies = later.studies()
        expect(studies.get_by_role("button", name="Open")).to_have_count(2)  # and none for the visits
        studies.get_by_role("button", name="Delete").first.click()
        later.page.get_by_role("button", name="Delete everything").locator("visible=true").click()
        later.arrive("Data")
        expect(later.studies().get_by_role("button", name="Open")).to_have_count(1)
        assert {file.parent.name for file in tmp_path.glob("rbsbm/studies/*/*.upload")} == {OLD}
        assert list(cache.iterdir()) == []

        later.page.goto(f"{app.url}/?workspace={OLD}")
        expect(later.figure("overview")).to_contain_text("East wing")
        later.context.close()
    assert "Traceback" not in app.log.read_text() and user.errors == later.errors == []
