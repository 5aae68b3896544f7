"""How long the dashboard takes to answer, timed inside Chromium from the click until all is drawn.

RBSBM_DATA=... python -m benchmarks.feel [NETWORK ...]
"""

import os
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tests.browser.driver import PATIENCE_SECONDS, SETTLED, App, Visit, chromium

NETWORKS = {"cora": 7, "dblp_authors": 4}  # with their numbers of classes
PAGES = [
    "Covariates",
    "Your columns",
    "Nodes",
    "Network",
    "Missing links",
    "How sure?",
    "Export",
    "Data",
    "Fit",
    "Communities",
]
ROUNDS = 5

# Starts at the next click. Ends with the first frame in which `selector` reads differently and all is drawn.
_STOPWATCH = f"""(selector) => {{
  const read = () => document.querySelector(selector)?.textContent, before = read(), settled = {SETTLED};
  window.elapsed = new Promise((resolve, reject) => {{
    setTimeout(reject, {PATIENCE_SECONDS * 1000}, `Clicked, but ${{selector}} still reads "${{before}}".`);
    addEventListener("pointerdown", ({{ timeStamp }}) => {{
      const check = () => read() && read() !== before && settled()
        ? setTimeout(() => resolve(performance.now() - timeStamp)) : requestAnimationFrame(check);
      check();
    }}, {{ once: true, capture: true }});
  }});
}}"""


def timed(user: Visit, changes: str, click: Callable[[], object]) -> float:
    user.settle()
    user.page.evaluate(_STOPWATCH, changes)
    click()
    return user.page.evaluate("window.elapsed") / 1000


def measure(user: Visit) -> dict[str, list[float]]:
    """Every round clicks on something new, so that no answer comes from a cache."""
    times = defaultdict(list)

    def click(what: str, changes: str, action: Callable[[], object]) -> None:
        times[f"Click: {what}"].append(timed(user, changes, action))

    for turn in range(ROUNDS):
        for title in PAGES:
            times[f"Page: {title}"].append(timed(user, "[data-testid=stMain] h1", user.menu(title).click))
        cards = user.figure("overview").locator(".rb-card-head button")
        click("a community", ".app-heading", cards.nth((turn + 1) % cards.count()).click)
        word = user.figure("words").locator("[data-pick]").nth(turn)
        click("a word, which opens Covariates", ".st-key-figure-levels h4", word.click)
        shown = user.page.locator(".st-key-figure-levels h4").inner_text()
        ticks = user.figure("weights-all").locator(".xtick text").all()
        other = [tick for tick in ticks if str(tick.text_content()) not in shown][-1 - turn]
        click("another covariate", ".st-key-figure-levels h4", other.click)
        holder = user.figure("holders").locator("[data-pick^='node:']").nth(turn)
        click("a name, which opens Nodes", ".app-heading", holder.click)
        click(
            "a neighbour",
            ".app-heading",
            user.figure("neighbours").locator("[data-pick^='node:']").first.click,
        )
        ask_questions(user, turn, click)
        user.open("Network")
        *_, (_, point) = user.hover_nodes("network", turn + 1)
        click(
            "a node in the network",
            ".st-key-selected-node .app-notice",
            partial(user.page.mouse.click, *point),
        )
        cells = user.figure("blocks").locator(".nsewdrag")
        click(
            "a cell of B",
            ".st-key-figure-block-edges h4",
            partial(user.click_at, cells, 0.1 + turn % 2 * 0.8, 0.1 + turn * 0.2),
        )
    return times


def ask_questions(user: Visit, turn: int, click: Callable[[str, str, Callable[[], object]], None]) -> None:
    """From the Nodes page: the table of all nodes, and the user's columns if there are any."""
    table, rows = user.figure("all-nodes"), ".st-key-figure-all-nodes table"
    click("the table of all nodes", rows, user.main.get_by_role("tab", name="All nodes").click)
    heading = ["Node", "Community", "Outside", "Reaches", "Brokerage"][turn % 5]
    click("a heading, which sorts it", rows, table.get_by_role("button", name=heading, exact=True).click)
    click("its next page", rows, user.main.get_by_role("button", name="Next page").click)
    click("a row, which opens the node", ".app-heading", table.locator("[data-pick^='node:']").first.click)
    user.open("Your columns")
    if user.figure("crosstab").count():
        cells = user.figure("crosstab").locator(".nsewdrag")
        cell = partial(user.click_at, cells, 0.1 + turn * 0.2, 0.1 + turn * 0.2)
        click("a cell of a crosstab", ".st-key-figure-cell h4", cell)


def main() -> None:
    if "RBSBM_DATA" not in os.environ:
        sys.exit(f"Set RBSBM_DATA to a folder that holds {' and '.join(NETWORKS)}.")
    results = {}
    with tempfile.TemporaryDirectory() as folder, App(Path(folder)) as app, chromium() as browser:
        for name in sys.argv[1:] or NETWORKS:
            user = Visit(browser, app.url)
            user.load(sorted((Path(os.environ["RBSBM_DATA"]) / name).glob("*.csv*")))
            user.fit(NETWORKS.get(name))
            results[name] = measure(user)
            user.context.close()
    print(f"| Seconds, median (slowest) of {ROUNDS} | {' | '.join(results)} |\n|---|{'---|' * len(results)}")
    for action in sorted(next(iter(results.values()))):
        cells = (
            f"{statistics.median(times[action]):.2f} ({max(times[action]):.2f})" if action in times else "–"
            for times in results.values()
        )
        print(f"| {action} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
