import json
import shlex

import numpy as np
import pandas as pd
import pytest

import rbsbm
from rbsbm.cli import main
from rbsbm.export.code import shell_command


@pytest.fixture
def fit(office_folder, tmp_path, monkeypatch):
    def run(pins, *flags):
        (tmp_path / "pins.csv").write_text(f"id,group\n{pins}")
        return main(["fit", "office", "--truth", "team", "--pins", "pins.csv", "--out", "out", *flags])

    monkeypatch.chdir(tmp_path)
    (tmp_path / "office").symlink_to(office_folder)
    return run


def test_each_group_becomes_a_community_of_its_name(fit, capsys, tmp_path):
    assert fit("007,Lab\np20,Lab\np85,Road\np50,Road\n") == 0
    members = pd.read_csv("out/members.csv", dtype=str).set_index("id")["community_name"]
    assert members[["007", "p20", "p85", "p50"]].tolist() == ["Lab", "Lab", "Road", "Road"]
    assert (members[[f"p{row}" for row in range(12, 40)]] == "Lab").mean() > 0.9
    said = "it was given 4 nodes pinned in 2 groups"
    assert said in capsys.readouterr().out
    assert said in json.loads((tmp_path / "out/summary.json").read_text())["notes"][0]
    run = rbsbm.load_run("out/run.rbsbm")
    assert main(shlex.split(shell_command(run))[1:]) == 0
    np.testing.assert_array_equal(rbsbm.load_run("result/run.rbsbm").labels, run.labels)


@pytest.mark.parametrize(
    ("pins", "flags", "message"),
    [
        ("p20,a\np999,b\n", [], "pins.csv, line 3: 'p999' is not a node"),
        ("p20,a\np20,b\n", [], "'p20' is in both 'a' and 'b'"),
        ("p20,a\np50,b\np80,c\n", ["-k", "2"], "has 3 groups ('a', 'b', 'c')"),
        ("p20,a\n", ["--level", "2"], "with --pins, a fit has one level"),
    ],
)
def test_bad_pins_get_one_message_before_any_fit(fit, capsys, tmp_path, pins, flags, message):
    assert fit(pins, *flags) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "out").exists()
