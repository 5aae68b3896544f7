"""Every export of networks whose links say more."""

import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import rbsbm
from rbsbm.cli import main
from rbsbm.export.code import python_code
from rbsbm.export.report import report_html
from rbsbm.figures import nodes
from rbsbm.figures.heatmaps import block_heatmap, block_table
from rbsbm.figures.periods import partner_heatmap
from rbsbm.figures.relations import link_figures, mode_table
from rbsbm.run import Source


@pytest.fixture(scope="module")
def log():
    """Dated rows of two relations, one of them signed, with markup in a name."""
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(40, size=(1500, 2)), columns=["source", "target"]).query(
        "source < target"
    )
    together = rows["source"] % 2 == rows["target"] % 2
    rows["relation"] = np.where(together & (rng.random(len(rows)) < 0.5), "<b>calls", "=votes")
    rows["weight"] = np.where(together, 1, -1) * rng.integers(1, 5, len(rows))
    return rows.assign(
        date=pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(6, size=len(rows)), unit="D")
    )


@pytest.mark.parametrize(
    "model", [rbsbm.RBSBM(2), rbsbm.RBMMSBM(2), rbsbm.RBSBM(2, preset="plain"), rbsbm.RBSBM(1)], ids=str
)
@pytest.mark.parametrize("only_negative", [False, True])
def test_tables_and_figures_hold_every_relation(log, model, only_negative, tmp_path):
    rows = log.query("weight < 0") if only_negative else log
    network = rbsbm.Network.from_pandas(rows, directed=False, modes=False)
    run = rbsbm.Run(network, model.fit(network))
    rbsbm.write_tables(run, tmp_path)
    names = [relation.name for relation in network.relations]
    assert [
        each["name"] for each in json.loads((tmp_path / "summary.json").read_text())["relations"]
    ] == names
    cells = pd.read_csv(tmp_path / "relation_blocks.csv").query("source_community <= target_community")
    assert cells["total_weight"].sum() == rows["weight"].abs().sum()
    assert pd.read_csv(tmp_path / "periods.csv")["events"].sum() == len(rows)
    assert "<b>calls" not in report_html(run, sections=["communities", "structure"])

    last = len(names) - 1
    figures = [*link_figures(run), *nodes.link_tables(run, "1").values(), partner_heatmap(run, 0, last)]
    for figure in [*figures, block_heatmap(run, None, last, "median"), block_table(run, 0, 0, last)]:
        spec = json.loads(figure.to_json())["spec"]
        if figure.kind == "plot":
            go.Figure(spec["data"], spec["layout"])
            assert "<b>" not in json.dumps(spec)


def test_the_workbook_and_the_links_command(log, tmp_path, capsys):
    log.to_csv(tmp_path / "edges.csv", index=False)
    assert main(["fit", str(tmp_path / "edges.csv"), "-k", "2", "--out", str(tmp_path / "fit")]) == 0
    saved, out = str(tmp_path / "fit" / "run.rbsbm"), tmp_path / "links.csv"
    assert main(["export", saved, "--out", str(tmp_path / "all.xlsx")]) == 0
    assert {"relations", "relation_blocks", "periods", "moves"} <= set(
        pd.read_excel(tmp_path / "all.xlsx", None)
    )
    assert main(["links", saved, "--relation", "=votes (negative)", "--out", str(out)]) == 0
    links = pd.read_csv(out)
    assert (links["source"] % 2 != links["target"] % 2).all()
    assert main(["links", saved, "--relation", "mail", "--out", str(out)]) == 2
    assert "No relation is named 'mail'" in capsys.readouterr().err


def test_the_script_repeats_a_two_mode_simulation():
    arguments = {"n_nodes": 60, "n_communities": 2, "within": 0.5, "two_mode": True, "weight_ratio": 3.0}
    network = rbsbm.planted(**arguments).network
    run = rbsbm.Run(
        network,
        rbsbm.RBSBM(2).fit(network),
        Source(simulation={"function": "planted", "arguments": arguments}),
    )
    exec(python_code(run), variables := {})
    assert variables["network"].fingerprint == network.fingerprint
    for mode in (0, 1):
        members = network.names[(run.labels == 0) & (network.modes == mode)]
        assert sorted(mode_table(run, 0, mode).spec["columns"][0]["texts"]) == sorted(members)
