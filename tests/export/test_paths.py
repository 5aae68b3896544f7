"""No file that is meant for sharing holds an absolute path."""

import runpy
import shutil
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest

import rbsbm
from rbsbm.cli import main
from rbsbm.export.paths import route, shareable
from rbsbm.export.report import report_html
from rbsbm.resources import bundled
from rbsbm.run import Source


def test_no_export_names_the_folder_and_the_script_still_runs(office_folder, tmp_path, monkeypatch):
    data, work = tmp_path / "secret client", tmp_path / "work"
    shutil.copytree(office_folder, data / "first")
    (data / "second").mkdir()
    (data / "second/edges.csv").write_text("source,target\np20,p21\np22,p22\n")
    (data / "pins.csv").write_text("id,group\np20,Lab\n")
    work.mkdir()
    monkeypatch.chdir(work)
    inputs = [f"{data}/first/edges.csv", f"{data}/second/edges.csv", f"--nodes={data}/first/nodes.csv"]
    flags = [f"--header={data}/second/edges.csv=yes", f"--pins={data}/pins.csv", "--merge-relations", "-k3"]
    assert main(["fit", *inputs, *flags, "--out", "out"]) == 0
    assert main(["report", "out/run.rbsbm", "--out", "out/report.html", "--sections", "settings"]) == 0
    for suffix in ("py", "gexf", "graphml", "svg"):
        assert main(["export", "out/run.rbsbm", "--out", f"out/again.{suffix}"]) == 0
    with ZipFile("out/run.rbsbm") as archive:
        archive.extract("run.json", "out")
    for file in Path("out").iterdir():
        assert b"secret" not in file.read_bytes() and tmp_path.name.encode() not in file.read_bytes(), file
    labels = rbsbm.load_run("out/run.rbsbm").labels
    for folder in (work, data):  # from the saved run, and from the files
        monkeypatch.chdir(folder)
        np.testing.assert_array_equal(runpy.run_path(str(work / "out/again.py"))["run"].labels, labels)
        (work / "out/run.rbsbm").unlink(missing_ok=True)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (
            ["/srv/acme/ties.csv", "/mnt/hr/staff.csv", "near/by.csv"],
            ["ties.csv", "staff.csv", "near/by.csv"],
        ),
        (["C:\\Users\\kim\\ties.csv", "\\\\server\\share\\a.csv"], ["ties.csv", "a.csv"]),
        (["/srv/acme/2023/ties.csv", "/srv/acme/2024/ties.csv"], ["2023/ties.csv", "2024/ties.csv"]),
        ([str(bundled("sample_data") / "firm")], ["sample_data/firm"]),
    ],
)
def test_paths_of_any_system_are_cut(files, expected, monkeypatch):
    monkeypatch.chdir("/")
    monkeypatch.setenv("HOME", "/nobody")
    assert list(shareable(Source(tuple(files))).files) == expected


def test_a_route_never_passes_through_the_root(tmp_path):
    assert route(tmp_path / "a", tmp_path / "b/run.rbsbm") == "../b/run.rbsbm"
    assert route(Path("/elsewhere"), tmp_path / "run.rbsbm") is None


def test_notes_that_name_absolute_paths_as_in_version_1_are_cut(tmp_path):
    files = ("/srv/secret/2023/ties.csv", "/srv/secret/2024/ties.csv")
    network = rbsbm.planted(60, 2, within=0.4).network
    network = replace(network, notes=tuple(f"{file}: 9 rows of edges." for file in files))
    run = rbsbm.Run(network, rbsbm.RBSBM(2).fit(network), Source(files))
    rbsbm.save_run(run, tmp_path / "run.rbsbm")
    assert rbsbm.load_run(tmp_path / "run.rbsbm").network.notes[1] == "2024/ties.csv: 9 rows of edges."
    rbsbm.write_tables(run, tmp_path)
    assert "secret" not in (tmp_path / "summary.json").read_text() + report_html(run, sections=["settings"])
