"""What all visitors share: the store, the queue and the opening sample, set up from the environment."""

import json
import os
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property, lru_cache
from weakref import WeakValueDictionary

import streamlit as st

from rbsbm.errors import InputError
from rbsbm.figures.network.layout import force_positions
from rbsbm.models.estimators.warm_up import compile_loops
from rbsbm.run import Run
from rbsbm.simulate import planted
from ui import opening, privacy
from ui.datasets import Dataset
from ui.fits import Curves, Request
from ui.jobs import JobQueue
from ui.store import DAY, KEEP_DAYS, Store, StoreError
from ui.study import STATE, Study
from ui.workspace import Workspace

_WORKSPACES_IN_MEMORY = 16
_DAMAGE = (ValueError, KeyError, TypeError, AttributeError, OSError)  # or written by a later version


class Server:
    def __init__(
        self, store: Store, queue: JobQueue, scheduler: str | None = None, *, personal: bool = False
    ) -> None:
        self.store, self.queue, self._scheduler, self.personal = store, queue, scheduler, personal
        # So that there are never two of one token, of which the staler would overwrite the other's work.
        self._alive: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
        self._held: dict[str, tuple[Workspace, float]] = {}  # with its last use; the longest unused first
        self._stored_study = lru_cache(maxsize=4096)(self._read_study)
        self._lock = threading.RLock()

    def is_owner(self, direct: bool) -> bool:
        """Whether a visitor may see every study. One who is not direct shows that the machine is shared."""
        if not direct and os.environ.get(privacy.MODE) != "personal" and not self.store.was_shared:
            self.store.mark_shared()
        self.personal &= direct or os.environ.get(privacy.MODE) == "personal"
        return self.personal and direct

    def find(self, token: str) -> Workspace | None:
        with self._lock:
            if not self.store.holds(token):
                self._held.pop(token, None)
                return None
            workspace = self._alive.get(token) or Workspace(token, self.store, self.queue, self._scheduler)
            try:
                if workspace.is_behind:
                    workspace.restore()
            except _DAMAGE:
                if workspace.dataset is None:  # or else what is in memory is the better copy
                    return None
            self.store.touch(token)
            return self._hold(workspace)

    def create(self, *, lasting: bool = False, empty: bool = False) -> Workspace:
        """A new workspace. Unless it is to be empty, it shows the fitted sample."""
        workspace = Workspace(self.store.create(lasting=lasting), self.store, self.queue, self._scheduler)
        if not empty:
            dataset, run, curves = self.opening
            workspace.add(dataset, run.network.fingerprint, Request(), run, curves)
        return self._hold(workspace)

    def delete(self, token: str) -> None:
        with self._lock:
            self.store.delete(token)
            self._held.pop(token, None)
            if workspace := self._alive.pop(token, None):
                workspace.cancel()

    def studies(self, tokens: Iterable[str]) -> list[Study]:
        """Those that still exist and hold someone's work, the last used first. This counts as no use."""
        found = [study for study in map(self._study, set(tokens)) if study and study.is_own]
        return sorted(found, key=lambda study: -self.store.last_use(study.token))

    def settle_in(self) -> None:
        """For the owner: move their studies out of the cache, and clear away old looks at samples."""
        for token in self.store.tokens():
            study, is_old = self._study(token), time.time() - self.store.last_use(token) > KEEP_DAYS * DAY
            if study and not study.is_own and is_old:
                with suppress(StoreError):
                    self.delete(token)
            else:
                self.store.make_lasting(token)

    def _study(self, token: str) -> Study | None:
        workspace = self._alive.get(token)
        if workspace and workspace.trouble and self.store.holds(token):
            return workspace.study
        return self._stored_study(token, self.store.stamp(token, STATE))

    def _read_study(self, token: str, stamp: object) -> Study | None:
        with suppress(*_DAMAGE):
            return Study.of_state(token, json.loads(self.store.read(token, STATE)))
        return None

    def _hold(self, workspace: Workspace) -> Workspace:
        with self._lock:
            self._alive[workspace.token] = workspace
            self._held.pop(workspace.token, None)
            self._held[workspace.token] = workspace, time.time()
            for idle, used in list(self._held.values())[:-_WORKSPACES_IN_MEMORY]:
                only_copy = idle.trouble and idle.study.is_own and time.time() - used < DAY
                if not idle.busy and not only_copy:
                    del self._held[idle.token]
        return workspace

    @cached_property
    def opening(self) -> tuple[Dataset, Run, Curves]:
        dataset, run = opening.sample()
        return dataset, run, Curves.of_model(run.model)


@st.cache_resource(show_spinner=False)
def server() -> Server:
    root, home = privacy.folders(os.environ)
    store = Store(root, _count("RBSBM_STORE_MB", 4096) * 2**20, home)
    personal = privacy.is_personal(os.environ, st.get_option, store.was_shared)
    queue, scheduler = JobQueue(_count("RBSBM_WORKERS", 1)), os.environ.get("RBSBM_SCHEDULER") or None
    return Server(store, queue, scheduler, personal=personal)


@st.cache_resource(show_spinner=False)
def compile_in_background() -> None:
    """So that the first fit and the first drawing on a machine seldom have to wait."""
    threading.Thread(target=warm_up, name="rbsbm-compile", daemon=True).start()


def warm_up() -> None:
    force_positions(planted(200, 2, within=0.2).network)
    compile_loops()


def _count(variable: str, default: int) -> int:
    text = os.environ.get(variable) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise InputError(
            f"{variable} is {text!r}. Set it to a whole number of 1 or more, and restart the server."
        )
    return int(text)
