"""What both models share: settings, the course of a fit, and the fitted model's scores."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from scipy import sparse, special
from sklearn.base import BaseEstimator

from rbsbm.data.covariates import Covariates
from rbsbm.data.network import Network
from rbsbm.models.encoding import Encoding
from rbsbm.models.legs import Candidate
from rbsbm.models.links import Links, activity
from rbsbm.models.partition import Balance
from rbsbm.models.progress import Callback, Reporter
from rbsbm.models.rbm import RBM, Features
from rbsbm.models.search import Search, default_starts
from rbsbm.models.selection import MOST_SCANNED, Scouted, Selection, beats_one_community, scan, unweighted
from rbsbm.models.settings import Recipe, check_settings
from rbsbm.models.solution import ScoreTerms, Solution
from rbsbm.models.task import Task
from rbsbm.parallel import Map, single_threaded, workers

# Costs of a sweep. The scan's jobs are whole fits, so threads pay off sooner there.
_TINY, _SCAN_WORTH_THREADS = 5_000, 50_000
# Under a broad prior the mixed bound loosens with every added community, and would favour small k.
_SCOUT_MIXING = 0.03


@dataclass(frozen=True, eq=False)
class Fitted:
    """A solution, with what it takes to score new nodes the same way."""

    solution: Solution
    encoding: Encoding
    balance: Balance
    directed: bool
    poisson: bool
    mean_degree: float
    has_structure: bool
    selection: Selection | None = None


class BlockModel(BaseEstimator, ABC):
    """The settings and results are described in docs/models.md."""

    model_name: ClassVar[str]

    def __init__(
        self,
        n_communities: int | str = "auto",
        *,
        preset: str = "default",
        degree_correction: bool = True,
        activity_correction: bool = True,
        covariate_weight: float | str = "auto",
        continuous_unit: str = "gaussian",
        informed_starts: bool = True,
        link_prior: Any = "none",
        mixing: float | str = "auto",
        gradients: str = "gibbs",
        n_starts: int | None = None,
        max_iter: int | None = None,
        tol: float = 1e-5,
        random_state: int | None = 0,
        n_jobs: int | None = None,
        scheduler: str | None = None,
    ) -> None:
        self.n_communities = n_communities
        self.preset = preset
        self.degree_correction = degree_correction
        self.activity_correction = activity_correction
        self.covariate_weight = covariate_weight
        self.continuous_unit = continuous_unit
        self.informed_starts = informed_starts
        self.link_prior = link_prior
        self.mixing = mixing
        self.gradients = gradients
        self.n_starts = n_starts
        self.max_iter = max_iter
        self.tol = tol
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.scheduler = scheduler

    @abstractmethod
    def _finish(self, task: Task, balance: Balance, start: Candidate, reporter: Reporter) -> Solution:
        """Climb this model's bound from a partition."""

    @abstractmethod
    def _follow_paper(self, task: Task, k: int, reporter: Reporter) -> Solution:
        """The paper's own procedure."""

    @abstractmethod
    def _terms(self, solution: Solution) -> ScoreTerms:
        """The parts of every node's score."""

    @abstractmethod
    def _as_score(self, parts: np.ndarray, rows: int | slice) -> np.ndarray:
        """Weighted log-likelihoods of covariates as parts of these nodes' scores."""

    @abstractmethod
    def _place(
        self, scores: np.ndarray, outgoing: sparse.csr_array, incoming: sparse.csr_array
    ) -> np.ndarray:
        """New nodes' memberships, from their scores were all pairs empty, and their edges."""

    def _check(self, network: Network) -> None:
        check_settings(self.get_params(), network)

    def fit(self, network: Network, callback: Callback | None = None) -> Self:
        """Fit to a network. `callback` receives Progress, and cancels by returning True."""
        self._check(network)
        recipe = Recipe.of(self.get_params())
        encoding = Encoding.learn(network.covariates, recipe.activity_correction, recipe.continuous_unit)
        task, back = self._task(network, encoding, self.random_state)
        reporter = Reporter(callback, back)
        long_scan = self.n_communities == "auto" and task.size >= _SCAN_WORTH_THREADS
        n_jobs = 1 if self.n_jobs is None and not (task.worth_threads or long_scan) else self.n_jobs
        with single_threaded(), workers(task, n_jobs, self.scheduler) as map_jobs:
            selection = self._select(task, map_jobs, reporter) if self.n_communities == "auto" else None
            k = selection.chosen if selection else int(self.n_communities)
            reporter.begin(0.7 if selection else 0.0, 1.0)
            reporter.send("Preparing starts", 0)
            if self.preset == "paper":
                balance = Balance(1.0, task.rbm.first_smoothing)
                solution = self._follow_paper(task, k, reporter)
            else:
                search = Search(task, map_jobs, k, reporter)
                n_starts = self.n_starts or default_starts(task, k)
                start, balance = search.best_or_by_links(search.balance(recipe.weight), n_starts)
                solution = self._finish(task, balance, start, reporter)
            solution = self._by_size(solution, back)
            scores = self._terms(solution).total[network.canonical_order]
            structured = k > 1 and beats_one_community(task, solution.evidence, scores)
        reporter.show("Done", 1, solution.history[-1], scores)
        link_model = task.links.directed, task.links.poisson, task.links.mean_degree
        return self.adopt(Fitted(solution, encoding, balance, *link_model, structured, selection))

    def refit(self, network: Network, start: np.ndarray | None = None, random_state: int | None = 0) -> Self:
        """A quick fit to a resampled network, with the same k and balance, from `start` or afresh."""
        task, back = self._task(network, self.fitted_.encoding, random_state)
        k, balance, reporter = self.n_communities_, self.fitted_.balance, Reporter()
        with single_threaded(), workers(task, 1) as map_jobs:
            if start is not None:
                first = Candidate((0.9 * start[network.canonical_order] + 0.1 / k).astype(np.float32))
                solution = self._finish(task, balance, first, reporter)
            elif self.preset == "paper":
                solution = self._follow_paper(task, k, reporter)
            else:
                first = Search(task, map_jobs, k, reporter).best(balance, min(default_starts(task, k), 9))
                solution = self._finish(task, balance, first, reporter)
        links, solution = task.links, self._by_size(solution, back)
        fitted = replace(
            self.fitted_, solution=solution, poisson=links.poisson, mean_degree=links.mean_degree
        )
        return copy.copy(self).adopt(fitted)

    def _task(self, network: Network, encoding: Encoding, seed: int | None) -> tuple[Task, np.ndarray]:
        """The network in canonical order and without its classes, and the rows that undo that order."""
        recipe, order = Recipe.of(self.get_params()), network.canonical_order
        ordered = network.of_nodes(order)
        task = Task(
            Links(ordered, recipe.degree_correction, recipe.link_prior),
            RBM(ordered.covariates, encoding),
            self.informed_starts,
            recipe.weight != 0,
            int(np.random.default_rng(seed).integers(2**31)),
        )
        return task, np.argsort(order)

    def _scout(self) -> Self:
        """The model that measures a k: fast inference, whatever the preset."""
        return type(self)(tol=10 * self.tol, mixing=Recipe.of(self.get_params()).mixing or _SCOUT_MIXING)

    def _select(self, task: Task, map_jobs: Map, reporter: Reporter) -> Selection:
        def bounds_of(ks: Iterable[int]) -> Iterator[Scouted]:
            return map_jobs(_evidence, [(self._scout(), k) for k in ks])

        reporter.begin(0.0, 0.7)
        return scan(bounds_of, task.links.n_nodes, reporter)

    def _by_size(self, solution: Solution, nodes: np.ndarray) -> Solution:
        total = self._terms(solution).total
        sizes = np.bincount(total.argmax(axis=1), minlength=total.shape[1])
        return solution.reordered(nodes, np.argsort(-sizes, kind="stable"))

    def adopt(self, fitted: Fitted) -> Self:
        """Take on a result, fresh or saved."""
        solution = fitted.solution
        self.fitted_ = fitted
        self._score_terms = self._terms(solution)
        total = self._score_terms.total
        self.labels_: np.ndarray = total.argmax(axis=1)
        self.memberships_: np.ndarray = special.softmax(total, axis=1)
        self.n_communities_: int = total.shape[1]
        self.weights_, self.block_matrix_ = solution.weights, solution.chance
        self.history_, self.n_iter_ = solution.history, len(solution.history)
        self.elbo_, self.converged_ = float(solution.history[-1]), solution.converged
        self.covariate_weight_ = fitted.balance.weight
        self.has_structure_, self.selection_ = fitted.has_structure, fitted.selection
        return self

    def settings(self) -> dict[str, Any]:
        """The arguments that decide the result, as plain values."""
        settings = {
            name: value for name, value in self.get_params().items() if name not in ("n_jobs", "scheduler")
        }
        if not isinstance(self.link_prior, str):
            settings["link_prior"] = [np.asarray(part, dtype=float).tolist() for part in self.link_prior]
        return {
            name: value.item() if isinstance(value, np.generic) else value for name, value in settings.items()
        }

    def score_terms(self) -> ScoreTerms:
        return self._score_terms

    def covariate_terms(self, network: Network, row: int) -> np.ndarray:
        """(m, k) what each covariate adds to one node's scores."""
        covariates = network.covariates.of_nodes(np.array([row]))
        values = self.fitted_.encoding.features(covariates).toarray()[0]
        known = ~covariates.missing.toarray()[0, covariates.group_of]
        parts = values[:, None] * self.weights_ - known[:, None] * self.fitted_.solution.offsets
        return self._as_score(self.covariate_weight_ * parts, row)

    def covariate_effect(self, network: Network, index: int) -> np.ndarray:
        """(n, k) what one covariate adds to every node's scores."""
        column = network.covariates.column(index)
        values = self.fitted_.encoding.of_column(column, index)
        parts = np.outer(values, self.weights_[index]) - np.outer(
            ~np.isnan(column), self.fitted_.solution.offsets[index]
        )
        return self._as_score(self.covariate_weight_ * parts, slice(None))

    def predict_memberships(
        self,
        covariates: Covariates,
        out_links: sparse.sparray | None = None,
        in_links: sparse.sparray | None = None,
    ) -> np.ndarray:
        """Memberships of new nodes. Links are (new, fitted) matrices; a node with none has unknown links."""
        fitted, solution, n_new = self.fitted_, self.fitted_.solution, covariates.values.shape[0]
        outgoing, incoming = (
            sparse.csr_array((n_new, len(self.labels_)) if links is None else links, dtype=np.float64)
            for links in (out_links, in_links)
        )
        if not fitted.directed:
            outgoing, incoming = outgoing.maximum(incoming), incoming * 0
        features = Features(covariates, fitted.encoding)
        scores = self.covariate_weight_ * features.scores(self.weights_, solution.offsets, np.dtype(float))
        scores += solution.size_scores
        linked = outgoing.sum(axis=1) + incoming.sum(axis=1) > 0
        scores -= np.outer(
            linked * activity(outgoing.sum(axis=1), fitted.mean_degree), solution.cost @ solution.targets
        )
        if fitted.directed:
            scores -= np.outer(
                linked * activity(incoming.sum(axis=1), fitted.mean_degree), solution.sources @ solution.cost
            )
        return self._place(scores, outgoing, incoming)


def _evidence(task: Task, job: tuple[BlockModel, int]) -> Scouted:
    """A job: the bound of a brief fit with k communities, at weight 1."""
    model, k = job
    balance, reporter = unweighted(task), Reporter()
    with workers(task, 1) as map_jobs:
        search = Search(task, map_jobs, k, reporter, room=max(k, MOST_SCANNED))
        # Tiny networks have the most local optima, and the cheapest starts.
        n_starts = min(default_starts(task, k), 18 if task.size < _TINY else 6)
        start, balance = search.best_or_by_links(balance, n_starts, warm=False)
    solution = model._finish(task, balance, start, reporter)
    return solution.evidence, len(np.unique(model._terms(solution).total.argmax(axis=1))) == k
