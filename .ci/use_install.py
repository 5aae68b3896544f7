"""Use an installed copy as a newcomer would.

Arguments: its environment, and the wheel if there is one.
"""

import os
import shutil
import socket
import subprocess
import sys
import time
import zipfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright


def check_wheel(wheel: str) -> None:
    with zipfile.ZipFile(wheel) as archive:
        names = {name.split("/")[0] for name in archive.namelist() if ".dist-info/" not in name}
    assert names == {"rbsbm"}, f"The wheel installs {names}"


def check_fit(environment: Path) -> None:
    (sample,) = environment.glob("lib/*/site-packages/rbsbm/sample_data/firm")
    subprocess.run([environment / "bin/rbsbm", "fit", sample, "-k", "3", "--out", "out"], check=True)
    subprocess.run([environment / "bin/rbsbm", "report", "out/run.rbsbm", "--out", "out.html"], check=True)


def check_dashboard(environment: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command: list[str | Path] = [
        environment / "bin/rbsbm",
        "app",
        f"--server.port={port}",
        "--server.headless=true",
    ]
    with subprocess.Popen(command, env=os.environ | {"RBSBM_STORE": "store"}) as server:
        try:
            for _ in range(600):
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            with sync_playwright() as playwright:
                page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
                page.goto(f"http://127.0.0.1:{port}")
                expect(page.locator("figure svg text").first).to_be_visible(timeout=90_000)
                expect(page.get_by_test_id("stException")).to_have_count(0)
                # This button is hidden only if the bundled configuration was read.
                expect(page.get_by_test_id("stAppDeployButton")).to_have_count(0)
        finally:
            server.kill()


if __name__ == "__main__":
    for path in sys.argv[2:]:
        check_wheel(path)
    check_fit(Path(sys.argv[1]).resolve())
    check_dashboard(Path(sys.argv[1]).resolve())
    print("The installed copy fits, reports and serves the dashboard.")
