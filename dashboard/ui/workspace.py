"""One visitor's data, fits and names. It lives on the server, so it outlasts a reload and a restart."""

import json
import threading
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

from rbsbm.analysis.stability import assess_stability
from rbsbm.errors import FitCancelled, InputError
from rbsbm.export.saved import load_run, run_bytes
from rbsbm.run import Annotations, Run, annotations, with_annotations
from ui import datasets
from ui.datasets import Dataset, Loaded
from ui.fits import Curves, Fit, Request, carry_out
from ui.jobs import Job, JobQueue
from ui.store import Store

MAX_FITS = 20
_RUNS_IN_MEMORY = 3
_STATE = "state.json"


class Workspace:
    def __init__(self, token: str, store: Store, queue: JobQueue, scheduler: str | None) -> None:
        self.token, self._store, self._queue, self._scheduler = token, store, queue, scheduler
        self.dataset: Dataset | None = None  # the last that gave a network
        self.draft: Dataset | None = None  # a later one with a problem or an open question
        self.request = Request()  # the settings last asked for
        self.fits: dict[str, Fit] = {}  # by key, oldest first
        self.fit: Fit | None = None  # the one on show, always of `dataset`
        self.job: Job | None = None
        self.live: Curves | None = None  # of the job, if it is a fit
        self._runs: dict[str, Run] = {}
        self._lock = threading.RLock()
        self._load = lru_cache(maxsize=2)(lambda text: datasets.load(Dataset(**json.loads(text)), self._read))

    # Data

    def loaded(self, dataset: Dataset) -> Loaded:
        return self._load(json.dumps(asdict(dataset)))

    def upload(self, uploads: list[tuple[str, bytes]]) -> None:
        dataset = Dataset.of_uploads(uploads)
        with self._lock:
            for (_, file), (_, content) in zip(dataset.files, uploads, strict=True):
                self._store.write(self.token, file, content)
            self.draft = dataset
        self.choose(dataset)
        if dataset.kind == "saved" and self.draft is None:
            run = load_run(uploads[0][1])
            request = Request(run.model.model_name, run.model.settings())
            self.add(dataset, run.network.fingerprint, request, run, Curves.of_model(run.model))

    def choose(self, dataset: Dataset) -> None:
        """Switch to this data if it gives a network. If not, the earlier data stays in use."""
        if self.draft is not None:
            self._load.cache_clear()  # a download that failed may work now
        network = self.loaded(dataset).network
        with self._lock:
            self.draft = dataset if network is None else None
            if network is not None:
                self._drop_job()
                earlier = [fit for fit in self.fits.values() if fit.fingerprint == network.fingerprint]
                self.dataset, self.fit = dataset, earlier[-1] if earlier else None
                self.request = self.fit.request if self.fit else Request()
            self._save()

    def discard_draft(self) -> None:
        self._load.cache_clear()  # as in choose
        self.draft = None
        self._save()

    # Fits

    def start_fit(self, request: Request) -> None:
        """Show the fit with these settings, making it in the background unless it exists."""
        if self.busy or (dataset := self.dataset) is None:
            return
        loaded, curves = self.loaded(dataset), Curves()
        fingerprint = loaded.network.fingerprint if loaded.network else ""
        self.request, self.job = request, None
        if fit := self.fits.get(request.key(fingerprint)):
            self.fit = fit
            self._save()
            return

        def work(job: Job) -> None:
            if loaded.problem:
                raise InputError(loaded.problem)
            run = carry_out(request, loaded, curves, job.report, self._scheduler)
            with self._lock:
                if job.stopping:
                    raise FitCancelled
                self.add(dataset, fingerprint, request, run, curves)

        self._start(Job("Fitting", work), curves)

    def add(self, dataset: Dataset, fingerprint: str, request: Request, run: Run, curves: Curves) -> None:
        """Keep a finished fit, and show it."""
        with self._lock:
            number = 1 + max((fit.number for fit in self.fits.values()), default=0)
            names = {level: dict(added.names) for level, added in annotations(run).items()}
            fit = Fit(number, dataset, fingerprint, request, run.k, curves, names, level=run.level)
            self._keep(fit, run)
            self.fits.pop(fit.key, None)
            self.fits = dict([*self.fits.items(), (fit.key, fit)][-MAX_FITS:])
            self.dataset, self.request, self.fit = dataset, request, fit
            self._save()

    def show(self, key: str) -> None:
        """Go back to an earlier fit, and to its data."""
        with self._lock:
            if (fit := self.fits.get(key)) and fit is not self.fit:
                self._drop_job()
                self.dataset, self.request, self.fit, self.draft = fit.dataset, fit.request, fit, None
                self._save()

    def show_level(self, fit: Fit, level: int) -> None:
        if level != fit.level:
            fit.k, fit.level = self.run(fit).at_level(level).k, level
            self._save()

    def fit_labels(self) -> dict[str, str]:
        """By key, newest first. Fits of other data say which."""
        title = self.dataset and self.dataset.title
        return {
            key: fit.label + ("" if fit.dataset.title == title else f" ({fit.dataset.title})")
            for key, fit in reversed(self.fits.items())
        }

    def fuller_fit(self, fit: Fit) -> Fit | None:
        """The fit that this one repeats with fewer covariates; of several, the nearest and newest."""
        without = set(fit.request.without)
        fuller = [
            other
            for other in self.fits.values()
            if set(other.request.without) < without
            and replace(other.request.with_k(other.k), without=list(without)).key(other.fingerprint)
            == fit.key
        ]
        return max(fuller, key=lambda other: (len(other.request.without), other.number), default=None)

    def forget(self, fit: Fit) -> None:
        with self._lock:
            self.fits, self.fit = {key: other for key, other in self.fits.items() if other is not fit}, None
            self._save()

    def run(self, fit: Fit) -> Run:
        """The run of a fit, at the level and under the names that this visitor gave."""
        run = self._runs.get(fit.key)
        if run is None:
            run = load_run(self._read(fit.file))
            run.model.set_params(scheduler=self._scheduler)
        self._remember(fit, run)
        stabilities = {level: added.stability for level, added in annotations(run).items()}
        by_level = {
            level: Annotations(fit.names.get(level, {}), stabilities.get(level))
            for level in range(len(run.model.levels_))
        }
        return with_annotations(run.at_level(fit.level), by_level)

    def rename(self, fit: Fit, community: int, name: str) -> None:
        run = self.run(fit).renamed(community, name)
        fit.names = fit.names | {run.level: dict(run.names)}
        self._save()

    def annotate(self, fit: Fit, title: str, notes: dict[str, str]) -> None:
        fit.title, fit.notes = title, {key: note for key, note in notes.items() if note.strip()}
        self._save()

    def start_stability(self, fit: Fit) -> None:
        run = self.run(fit)  # now, as the level may change while the job waits

        def work(job: Job) -> None:
            self._keep(fit, assess_stability(run, callback=job.report, scheduler=self._scheduler))

        self._start(Job("Checking stability", work))

    def start_analysis(self, title: str, run: Run, analysis: Callable[..., Any]) -> None:
        """Put analysis(run, callback=...) in `run.cache[analysis]`, in the background."""
        self._start(Job(title, lambda job: run.cache.update({analysis: analysis(run, callback=job.report)})))

    # The job

    @property
    def busy(self) -> bool:
        return self.job is not None and self.job.active

    def cancel(self) -> None:
        if self.job is not None:
            self._queue.cancel(self.job)

    def _start(self, job: Job, live: Curves | None = None) -> None:
        with self._lock:
            if not self.busy:
                self.job, self.live = job, live
                self._queue.submit(job)

    def _drop_job(self) -> None:
        self.cancel()
        self.job = self.live = None

    # The store

    def restore(self) -> None:
        state = json.loads(self._read(_STATE))
        self.dataset, self.draft = (state[name] and Dataset(**state[name]) for name in ("dataset", "draft"))
        self.request = Request(**state["request"])
        if state["version"] == 1:  # a fit had one level
            state["fits"] = [fit | {"names": {0: fit["names"]}} for fit in state["fits"]]
        self.fits = {fit.key: fit for fit in map(Fit.from_json, state["fits"])}
        self.fit = self.fits.get(state["fit"])

    def _save(self) -> None:
        with self._lock:
            state = {
                "version": 2,  # a later shape needs a migration in `restore`
                "dataset": self.dataset,
                "draft": self.draft,
                "request": self.request,
                "fits": list(self.fits.values()),
                "fit": self.fit and self.fit.key,
            }
            used = filter(None, [self.dataset, self.draft, *(fit.dataset for fit in self.fits.values())])
            uploads = {file for dataset in used for _, file in dataset.files}
            self._store.write(self.token, _STATE, json.dumps(state, default=asdict).encode())
            self._store.keep_only(self.token, {_STATE, *uploads, *(fit.file for fit in self.fits.values())})

    def _keep(self, fit: Fit, run: Run) -> None:
        self._store.write(self.token, fit.file, run_bytes(run))
        self._remember(fit, run)

    def _remember(self, fit: Fit, run: Run) -> None:
        with self._lock:
            self._runs.pop(fit.key, None)
            self._runs = dict([*self._runs.items(), (fit.key, run)][-_RUNS_IN_MEMORY:])

    def _read(self, name: str) -> bytes:
        return self._store.read(self.token, name)
