"""Remake docs/images from the bundled samples: python -m docs.make_screenshots"""

import tempfile
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from tests.browser.driver import App, Visit, chromium

IMAGES = Path(__file__).parent / "images"


def shoot(user: Visit, name: str) -> None:
    user.page.mouse.move(900, 10)
    user.settle()
    user.page.screenshot(path=IMAGES / f"{name}.png", animations="disabled")


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        App(Path(folder), RBSBM_DATA="", RBSBM_MODE="personal") as app,
        chromium() as browser,
    ):
        user = Visit(browser, app.url, 1360, 860)
        user.figure("bridges").locator("[data-pick^='node:']").first.click()
        user.arrive("Nodes")
        shoot(user, "node")
        for title in ("Data", "Network", "Export"):
            user.open(title)
            shoot(user, title.lower())
        figure = Image.open(BytesIO(user.download(user.button("Figure as PNG")))).convert("RGB")
        figure.reduce(2).save(IMAGES / "network-figure.png", optimize=True)  # the export is sized for print

        user.load_sample("Friends at a school")
        user.fit()
        user.open("Communities")
        expect(user.figure("levels")).to_be_visible()
        shoot(user, "communities")
        user.open("Your columns")
        shoot(user, "columns")


if __name__ == "__main__":
    main()
