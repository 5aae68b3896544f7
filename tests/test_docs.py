"""Run the manual's examples: each page from top to bottom, beside a copy of the samples."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import rbsbm
from rbsbm.cli import main
from rbsbm.cli.parser import parse

ROOT = Path(__file__).parents[1]
# A block that needs the reader's own files or a cluster has <!-- not run --> on the line before it.
BLOCK = re.compile(r"^(<!-- not run -->\n+)?```(python|sh|bash)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(?:\.venv/bin/)?rbsbm (.*)", re.MULTILINE)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if BLOCK.search(page.read_text("utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    variables = {}
    for exempt, language, text in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            code = compile(text, page.name, "exec")
            if not exempt:
                exec(code, variables)
            continue
        for line in COMMAND.findall(text.replace("\\\n", " ")):
            words = shlex.split(line, comments=True)
            options = parse(words)
            if not (exempt or options.command == "app" or "scheduler" in options):
                assert main(words) == 0, line


def test_every_public_name_is_documented():
    manual = (ROOT / "docs" / "python-and-cli.md").read_text("utf-8")
    assert [name for name in rbsbm.__all__ if not re.search(rf"`{name}\b", manual)] == []
