"""Remake docs/images from the bundled samples: python -m docs.make_screenshots"""

import tempfile
from pathlib import Path

from tests.browser.driver import App, Visit, chromium

IMAGES = Path(__file__).parent / "images"


def shoot(user: Visit, name: str) -> None:
    user.page.mouse.move(900, 10)
    user.settle()
    user.page.screenshot(path=IMAGES / f"{name}.png", animations="disabled")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        App(Path(folder), RBSBM_DATA="") as app,
        chromium() as browser,
    ):
        user = Visit(browser, app.url, 1360, 900)
        shoot(user, "communities")
        user.figure("words").locator("[data-pick]").first.click()
        user.arrive("Covariates")
        shoot(user, "covariates")
        user.open("Communities")
        user.figure("bridges").locator("[data-pick^='node:']").first.click()
        user.arrive("Nodes")
        shoot(user, "node")
        for title in ("Data", "Fit", "Network"):
            user.open(title)
            shoot(user, title.lower())
        user.open("How sure?")
        user.button("Check stability").click()
        user.figure("stability").wait_for()
        shoot(user, "stability")


if __name__ == "__main__":
    main()
