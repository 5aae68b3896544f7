"""The report's markup. tests/browser/ opens it in Chromium."""

import json
from html.parser import HTMLParser

import pytest

from rbsbm.analysis.communities import describe_communities, fit_warnings
from rbsbm.export.code import python_code
from rbsbm.export.report import report_html


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.figures = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if data.strip() and self.tags[-1] == ("script", {"type": "application/json"}):
            self.figures.append(json.loads(data))
        else:
            self.texts.append(data)


@pytest.mark.parametrize("fixture", ["assessed_run", "mixed_run", "bare_run", "single_run"])
def test_report_is_complete_literal_and_self_contained(fixture, request):
    run = request.getfixturevalue(fixture).renamed(0, "</script><b>R&D</b>")
    page = Page(report_html(run))
    assert {*describe_communities(run)["summary"], *fit_warnings(run), python_code(run)} <= set(page.texts)
    assert {"cards", "network", "cloud", "plot", "table"} == {figure["kind"] for figure in page.figures}
    assert not {"b", "i"} & {tag for tag, _ in page.tags}
    addresses = [value for _, given in page.tags for name, value in given.items() if name in ("src", "href")]
    assert all(address.startswith(("#", "data:")) for address in addresses)
