"""Undo and redo of a fit's edits, and the names and notes that go along."""

import numpy as np
import pytest

from rbsbm.export.saved import run_bytes
from tests.dashboard.test_workspace import drain
from ui import fits
from ui.fits import Curves, Request
from ui.jobs import JobQueue
from ui.revisions import place
from ui.server import Server
from ui.store import Store
from ui.workspace import Workspace


class Desk:
    """A workspace with an uploaded run."""

    def __init__(self, folder, run):
        self.folder, self.server = folder, Server(Store(folder, 2**26), JobQueue(1))
        self.token = self.server.store.create()
        self.workspace = self.opened()
        self.workspace.upload([("run.rbsbm", run_bytes(run))])

    def opened(self):
        return Workspace(self.token, self.server.store, self.server.queue, None)

    @property
    def fit(self):
        return self.workspace.fit

    @property
    def run(self):
        return self.workspace.run(self.fit)

    @property
    def notes(self):
        return [self.fit.notes.get(place(self.fit.level, each)) for each in range(self.fit.k)]

    def edit(self, action, *arguments):
        self.workspace.start_edit(self.fit, "Editing", lambda run: getattr(run, action)(*arguments))
        drain(self.server)

    def step(self, name):
        self.workspace.put(getattr(self.fit, name)())
        assert self.fit.k == self.run.k

    def note(self, community, text):
        self.workspace.annotate(self.fit, "", self.fit.notes | {place(self.fit.level, community): text})

    def restart(self):
        self.workspace = self.opened()
        self.workspace.restore()

    def n_stored(self):
        return len(list((self.folder / self.token).glob("*.rbsbm")))


@pytest.fixture
def desk(tmp_path, assessed_run):
    return Desk(tmp_path, assessed_run.with_names({0: "Lab", 1: "Desk", 2: "Road"}))


def test_undo_and_redo_give_each_state_back_even_after_a_restart(desk):
    key, states = desk.fit.key, [desk.run]
    for edit in [("pin", "p20", 2), ("merge", 0, 1), ("split", 0), ("unpin", "p20")]:
        desk.edit(*edit)
        states.append(desk.run)
    assert list(desk.workspace.fits) == [key] and desk.fit.label.endswith("edited")
    for step, places in (("undo", [3, 2, 1, 0, 0]), ("redo", [1, 2, 3, 4, 4]), ("without_edits", [0])):
        for index in places:
            desk.restart()
            desk.step(step)
            np.testing.assert_array_equal(desk.run.memberships, states[index].memberships)
            assert (desk.run.names, desk.run.edits) == (states[index].names, states[index].edits)
    assert desk.run.stability is not None and "edited" not in desk.fit.label
    desk.edit("split", 2)
    assert len(desk.fit.revisions) == 1 and desk.n_stored() == 2


def test_names_and_notes_follow_and_later_ones_outlive_an_undo(desk):
    for community, text in enumerate(["old", "new", "far"]):
        desk.note(community, text)
    desk.edit("merge", 0, 1)
    assert desk.run.names == {0: "Lab + Desk", 1: "Road"} and desk.notes == ["old\n\nnew", "far"]
    desk.workspace.rename(desk.fit, 1, "Field")
    desk.step("undo")
    assert desk.run.names == {0: "Lab", 1: "Desk", 2: "Field"} and desk.notes == ["old", "new", "far"]
    desk.note(2, "")
    desk.step("redo")
    assert desk.run.names == {0: "Lab + Desk", 1: "Field"} and desk.notes == ["old\n\nnew", None]

    desk.edit("split", 1)
    desk.workspace.rename(desk.fit, 2, "Night shift")
    desk.step("undo")
    assert desk.run.names == {0: "Lab + Desk", 1: "Field"}
    desk.step("redo")
    assert desk.run.names[2] == "Night shift"
    desk.step("undo")
    desk.edit("split", 0)
    assert 2 not in desk.run.names


def test_undo_shows_the_level_that_it_changes(tmp_path, nested_run):
    desk = Desk(tmp_path, nested_run.at_level(1).renamed(5, "Tax").at_level(0))
    desk.edit("merge", 0, 1)
    desk.workspace.show_level(desk.fit, 1)
    assert desk.run.names == {5: "Tax"}
    desk.step("undo")
    assert (desk.run.level, desk.run.k, desk.run.at_level(1).names) == (0, 3, {5: "Tax"})


def test_a_long_history_keeps_few_files_and_always_the_fit(desk, monkeypatch):
    monkeypatch.setattr(fits, "_STEPS_KEPT", 2)
    for node in ["p20", "p21", "p22", "p23"]:
        desk.edit("pin", node, 0)
    assert desk.n_stored() == 3
    for step, n_edits in [("undo", 3), ("undo", 0), ("redo", 3)]:
        desk.step(step)
        assert len(desk.run.edits) == n_edits


def test_a_refused_edit_changes_nothing(desk):
    desk.edit("merge", 1, 1)
    assert "itself" in desk.workspace.job.error and desk.fit.revisions == [] and desk.run.k == 3


def test_a_run_that_arrives_edited_replaces_no_fit(desk):
    plain, edited = desk.fit, desk.run.merge(0, 1)
    desk.workspace.add(plain.dataset, plain.fingerprint, plain.request, edited, Curves())
    assert len(desk.workspace.fits) == 2 and desk.run.edits == edited.edits
    desk.workspace.start_fit(Request().with_k(3))
    assert desk.fit is plain
