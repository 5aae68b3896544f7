"""What all visitors share: the store, the queue and the opening sample, set up from the environment."""

import os
import threading
from functools import cached_property
from pathlib import Path

import streamlit as st

from rbsbm.errors import InputError
from rbsbm.models.estimators.warm_up import compile_loops
from rbsbm.run import Run
from ui import opening
from ui.datasets import Dataset
from ui.fits import Curves, Request
from ui.jobs import JobQueue
from ui.store import Store
from ui.workspace import Workspace

_WORKSPACES_IN_MEMORY = 16


class Server:
    def __init__(self, store: Store, queue: JobQueue, scheduler: str | None = None) -> None:
        self.store, self.queue, self._scheduler = store, queue, scheduler
        self._workspaces: dict[str, Workspace] = {}  # the longest unused first
        self._lock = threading.RLock()

    def find(self, token: str) -> Workspace | None:
        with self._lock:
            workspace = self._workspaces.pop(token, None)
            if not self.store.holds(token):
                return None
            if workspace is None:
                workspace = Workspace(token, self.store, self.queue, self._scheduler)
                try:
                    workspace.restore()
                except (ValueError, KeyError, TypeError):  # damaged, or written by another version
                    return None
            self.store.touch(token)
            return self._hold(workspace)

    def create(self) -> Workspace:
        """A new workspace, showing the fitted sample."""
        workspace = Workspace(self.store.create(), self.store, self.queue, self._scheduler)
        dataset, run, curves = self._opening
        workspace.add(dataset, run.network.fingerprint, Request(), run, curves)
        return self._hold(workspace)

    def delete(self, workspace: Workspace) -> None:
        workspace.cancel()
        with self._lock:
            self._workspaces.pop(workspace.token, None)
            self.store.delete(workspace.token)

    def _hold(self, workspace: Workspace) -> Workspace:
        with self._lock:
            self._workspaces[workspace.token] = workspace
            for token in list(self._workspaces)[:-_WORKSPACES_IN_MEMORY]:
                if not self._workspaces[token].busy:
                    del self._workspaces[token]
        return workspace

    @cached_property
    def _opening(self) -> tuple[Dataset, Run, Curves]:
        dataset, run = opening.sample()
        return dataset, run, Curves.of_model(run.model)


@st.cache_resource(show_spinner=False)
def server() -> Server:
    root = Path(os.environ.get("RBSBM_STORE") or Path.home() / ".cache" / "rbsbm" / "store")
    store = Store(root, _count("RBSBM_STORE_MB", 4096) * 2**20)
    return Server(store, JobQueue(_count("RBSBM_WORKERS", 1)), os.environ.get("RBSBM_SCHEDULER") or None)


@st.cache_resource(show_spinner=False)
def compile_in_background() -> None:
    """So that the first fit on a machine seldom has to wait."""
    threading.Thread(target=compile_loops, name="rbsbm-compile", daemon=True).start()


def _count(variable: str, default: int) -> int:
    text = os.environ.get(variable) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise InputError(
            f"{variable} is {text!r}. Set it to a whole number of 1 or more, and restart the server."
        )
    return int(text)
