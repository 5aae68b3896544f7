import threading
from dataclasses import replace

import numpy as np
import pytest

from rbsbm.export.saved import run_bytes
from ui.fits import Request
from ui.jobs import Job, JobQueue
from ui.selection import Listing, Selection
from ui.server import Server
from ui.store import Store
from ui.workspace import Workspace

EDGES = "source,target\n" + "".join(
    f"{side}{i},{side}{j}\n" for side in "ab" for i in range(8) for j in range(i)
)
NODES = "id,team,remote\n" + "".join(
    f"{side}{i},{side}-team,{'yes' if i % 2 else 'no'}\n" for side in "ab" for i in range(8)
)
FILES = [("edges.csv", EDGES.encode()), ("nodes.csv", NODES.encode())]
TWO, THREE = Request().with_k(2), Request().with_k(3)


@pytest.fixture
def server(tmp_path):
    return Server(Store(tmp_path, 2**24), JobQueue(1))


@pytest.fixture
def workspace(server):
    workspace = Workspace(server.store.create(), server.store, server.queue, None)
    workspace.upload(FILES)
    fit(server, workspace, TWO)
    return workspace


def drain(server):
    done = threading.Event()
    server.queue.submit(Job("last", lambda job: done.set()))
    assert done.wait(60)


def fit(server, workspace, request):
    workspace.start_fit(request)
    drain(server)
    return workspace.fit


def test_earlier_settings_and_the_same_content_never_refit(server, workspace):
    first = workspace.fit
    assert fit(server, workspace, THREE).k == 3
    workspace.upload([(f"copy of {name}", content) for name, content in FILES])
    workspace.start_fit(Request("pure", {"random_state": 0, "n_communities": 2}))
    assert workspace.job is None and workspace.fit is first


def test_other_data_shows_no_result_and_stops_the_fit_of_the_old(server, workspace):
    release = threading.Event()
    server.queue.submit(Job("someone else's", lambda job: release.wait(60)))
    workspace.start_fit(THREE)
    workspace.upload(FILES[:1])
    release.set()
    drain(server)
    assert workspace.fit is None and [fit.k for fit in workspace.fits.values()] == [2]


def test_bad_files_and_bad_settings_keep_what_was_there(server, workspace):
    dataset, first = workspace.dataset, workspace.fit
    workspace.upload([("photo.csv", bytes(range(256)))])
    assert "photo.csv" in workspace.loaded(workspace.draft).problem
    fit(server, workspace, Request().with_k(100))
    assert workspace.job.status == "failed" and "100" in workspace.job.error
    assert (workspace.dataset, workspace.fit) == (dataset, first)


def test_a_new_server_finds_data_fit_names_and_stability(server, workspace):
    workspace.rename(workspace.fit, 1, "=1+1")
    workspace.start_stability(workspace.fit)
    drain(server)
    again = Server(server.store, server.queue).find(workspace.token)
    run, before = again.run(again.fit), workspace.run(workspace.fit)
    assert run.names == {1: "=1+1"}
    assert np.array_equal(run.stability.nodes, before.stability.nodes)
    assert again.loaded(again.dataset).network.fingerprint == run.network.fingerprint


def test_a_saved_run_opens_with_its_names(server, workspace):
    saved = run_bytes(workspace.run(workspace.fit).renamed(0, "mine"))
    other = Workspace(server.store.create(), server.store, server.queue, None)
    other.upload([("run.rbsbm", saved)])
    assert other.run(other.fit).names == {0: "mine"}
    assert fit(server, other, THREE).k == 3


def test_leaving_out_a_covariate_is_another_fit(server, workspace):
    run = workspace.run(fit(server, workspace, Request("pure", TWO.settings, ["remote"])))
    assert run.source.dropped == ("remote",) and "remote" not in run.network.covariates.names
    assert len(workspace.fits) == 2


def test_no_fit_is_dropped_however_many_follow(server, workspace):
    first, run = workspace.fit, workspace.run(workspace.fit)
    for seed in range(1, 25):
        workspace.add(first.dataset, "other", Request("pure", {"random_state": seed}), run, first.curves)
    workspace.upload(FILES[:1])
    again = Server(server.store, server.queue).find(workspace.token)
    again.show(first.key)
    assert len(again.fits) == 25 and again.run(again.fit).k == 2
    assert again.loaded(again.dataset).network.fingerprint == first.fingerprint
    assert len(again.loaded(again.unfitted).network.covariates) == 0


def test_fits_use_the_scheduler_of_the_server(server):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        workspace = Workspace(server.store.create(), server.store, server.queue, cluster.scheduler_address)
        workspace.upload(FILES)
        assert fit(server, workspace, TWO).k == 2
        assert cluster.workers[0].state.executed_count > 0


def test_damaged_state_is_no_workspace(server, workspace, tmp_path):
    (tmp_path / workspace.token / "state.json").write_text("{")
    assert server.find(workspace.token) is None


def test_a_selection_survives_its_url_and_sheds_what_does_not_exist(workspace):
    run, key = workspace.run(workspace.fit), workspace.fit.key
    selection = Selection(key, 1, ("remote",), "a3", (1, 0))
    assert Selection.from_query(selection.to_query()).within(key, run) == selection
    table = Listing("-degree", "a", 0, "remote", "yes", 2, ("a3", "a1"))
    asked = replace(selection, other=0, column="remote", cell=(1, "no"), view="all", table=table)
    assert Selection.from_query(asked.to_query()).within(key, run) == asked
    elsewhere = asked.within("another", run)
    assert (elsewhere.other, elsewhere.cell, elsewhere.table) == (None, None, replace(table, among=None))
    assert replace(asked, column="gone").within(key, run).cell is None
    assert selection.within("another", run) == Selection("another", 0, ("remote",), "a3")
    edited = {"fit": [key], "community": ["9"], "covariate": ["?"], "node": ["?"], "block": ["0", "x"]}
    assert Selection.from_query(edited).within(key, run) == Selection(key)


def test_a_refit_without_a_covariate_knows_the_fit_that_had_it(server, workspace):
    first = workspace.fit
    fit(server, workspace, THREE)
    fit(server, workspace, replace(TWO, without=["remote"]))
    assert workspace.fuller_fit(workspace.fit) is first
    assert workspace.fuller_fit(first) is None


def test_a_new_server_finds_the_level_and_each_level_s_names_and_stability(server, workspace, nested_run):
    workspace.upload([("run.rbsbm", run_bytes(nested_run.at_level(1).renamed(9, "team").at_level(0)))])
    workspace.rename(workspace.fit, 1, "department")
    workspace.start_stability(workspace.fit)
    workspace.show_level(workspace.fit, 1)
    drain(server)
    again = Server(server.store, server.queue).find(workspace.token)
    run = again.run(again.fit)
    assert (run.k, again.fit.k, run.names, run.stability) == (12, 12, {9: "team"}, None)
    assert run.at_level(0).names == {1: "department"} and run.at_level(0).stability is not None
    selection = Selection(again.fit.key, 2, level=1)
    assert Selection.from_query(selection.to_query()).within(again.fit.key, run) == selection
    assert selection.within(again.fit.key, run.at_level(0)) == Selection(again.fit.key)
