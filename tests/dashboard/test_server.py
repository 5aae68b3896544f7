"""Studies over time, and under mishaps."""

import errno
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from rbsbm.export.saved import load_run, run_bytes
from tests.dashboard.test_store import age
from tests.dashboard.test_workspace import FILES, THREE, TWO, drain, fit
from ui import server as server_module
from ui.jobs import Job, JobQueue
from ui.server import Server
from ui.store import Store


@pytest.fixture
def server(tmp_path):
    return Server(Store(tmp_path / "cache", 2**24, tmp_path / "home"), JobQueue(1))


def study(server, files=FILES):
    workspace = server.create(empty=True)
    workspace.upload(files)
    fit(server, workspace, TWO)
    return workspace


def restarted(server, workspace):
    return Server(server.store, JobQueue(0)).find(workspace.token)


def refuse(code):
    def refusal(*_, **__):
        raise OSError(code, os.strerror(code))

    return refusal


def test_a_sample_is_listed_only_once_it_is_worked_on(server):
    seen, named, renamed = (server.create() for _ in range(3))
    named.set_name("  My   copy ")
    renamed.rename(renamed.fit, 0, "stars")
    listed = {each.token: each.name for each in server.studies([*server.store.tokens(), "../home"])}
    assert listed == {named.token: "My copy", renamed.token: seen.dataset.title}


@pytest.mark.parametrize("same_disk", [True, False])
def test_the_owner_s_studies_leave_the_cache_and_never_expire(server, tmp_path, monkeypatch, same_disk):
    old, visit, damaged = study(server), server.create(), server.create()
    (tmp_path / "cache" / damaged.token / "state.json").write_text("{")
    for each in (old, visit, damaged):
        age(tmp_path / "cache", each.token, 400)
    rename = Path.rename
    if not same_disk:
        monkeypatch.setattr(
            Path,
            "rename",
            lambda old, new: (rename if old.parent == new.parent else refuse(errno.EXDEV))(old, new),
        )
    server.settle_in()
    assert {path.name for path in (tmp_path / "home").iterdir()} == {old.token, damaged.token}
    assert list((tmp_path / "cache").iterdir()) == []
    server.create()  # a write, which clears what has expired
    again = restarted(server, old)
    assert again.run(again.fit).k == 2


def test_a_full_disk_loses_no_fit_edit_or_export(server, monkeypatch):
    workspace = study(server)
    token = workspace.token
    with monkeypatch.context() as full:
        full.setattr(os, "fsync", refuse(errno.ENOSPC))
        full.setattr(server_module, "_WORKSPACES_IN_MEMORY", 1)
        workspace.start_edit(fit(server, workspace, THREE), "Merging", lambda run: run.merge(0, 1))
        drain(server)
        workspace.rename(workspace.fit, 0, "both")
        assert workspace.job.status == "done" and "No space left" in workspace.trouble
        assert len(restarted(server, workspace).fits) == 1  # what is on disk is still whole
        del workspace
        server.create()
        assert token in server._held
        workspace = server.find(token)
        assert load_run(run_bytes(workspace.run(workspace.fit))).names == {0: "both"}
    workspace.save()
    again = restarted(server, workspace)
    assert not workspace.trouble and again.run(again.fit).names == {0: "both"}
    assert again.run(again.fit.undo()).k == 3


def test_a_store_that_cannot_even_be_made_still_serves(server, monkeypatch):
    with monkeypatch.context() as read_only:
        read_only.setattr(Path, "mkdir", refuse(errno.EROFS))
        workspace = study(server)
        assert server.find(workspace.token).fit.k == 2 and "Read-only" in workspace.trouble
        assert [each.n_fits for each in server.studies(server.store.tokens())] == [1]
    workspace.save()
    assert restarted(server, workspace).fit.k == 2


@pytest.mark.parametrize("title", ["Fitting", "Splitting"])
def test_a_restart_keeps_what_was_finished_and_says_what_it_cut_short(server, title):
    workspace, release = study(server), threading.Event()
    server.queue.submit(Job("someone else's", lambda job: release.wait(60)))
    if title == "Fitting":
        workspace.start_fit(THREE)
    else:
        workspace.start_edit(workspace.fit, title, lambda run: run.split(0))
    again = restarted(server, workspace)
    release.set()
    assert (again.job.title, again.job.status, again.run(again.fit).k) == (title, "failed", 2)
    drain(server)
    assert restarted(server, workspace).job is None


def test_a_second_copy_of_the_app_does_not_overwrite_the_first(server):
    workspace, second = study(server), Server(server.store, server.queue)
    second.find(workspace.token)
    fit(server, workspace, THREE)
    second.find(workspace.token).set_name("From the second")
    again = server.find(workspace.token)
    assert (again.name, [again.run(each).k for each in again.fits.values()]) == ("From the second", [2, 3])


def test_a_tab_that_lags_behind_overwrites_nothing(server):
    workspace = study(server)
    seen = fit(server, workspace, THREE)
    workspace.annotate(seen, notes={"0-0": "from one tab"})
    workspace.annotate(seen, title="From another")
    workspace.start_edit(seen, "Merging", lambda run: run.merge(0, 1))
    drain(server)
    workspace.rename(seen, 1, "of a community that is gone")
    assert "another tab" in workspace.remark and workspace.run(workspace.fit).names == {}
    assert (workspace.fit.title, workspace.fit.notes) == ("From another", {"0-0": "from one tab"})


def test_ten_visitors_at_once_each_get_only_their_own(server, monkeypatch):
    monkeypatch.setattr(server_module, "_WORKSPACES_IN_MEMORY", 2)

    def visit(number):
        token = study(server, [(name, text.replace(b"a1", b"v%d" % number)) for name, text in FILES]).token
        workspace = server.find(token)
        workspace.rename(workspace.fit, 0, f"visitor {number}")
        return workspace

    with ThreadPoolExecutor(10) as pool:
        for number, workspace in enumerate(pool.map(visit, range(10))):
            again = restarted(server, workspace)
            run = again.run(again.fit)
            assert [node for node in run.network.ids if node[0] == "v"] == [f"v{number}"]
            assert run.names == {0: f"visitor {number}"}


def test_files_are_added_replaced_and_removed_with_their_choices(server):
    workspace = study(server, FILES[:1])
    both = workspace.receive(FILES[1:], workspace.dataset)
    assert len(workspace.loaded(both).network.covariates) > 0
    newer = workspace.receive([("nodes.csv", FILES[1][1].replace(b"a-team", b"north"))], both)
    assert newer.title == "edges.csv, nodes.csv" and newer.files[1] != both.files[1]
    newer.options.update(key={"nodes.csv": "id"}, directed=True)
    assert newer.with_files(newer.files[:1]).options == {"directed": True}
