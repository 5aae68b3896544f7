"""RB-MMSBM: each node divides itself among the communities, and takes one role in each edge."""

import numpy as np
from scipy import sparse
from scipy.special import digamma

from rbsbm.data.network import Network
from rbsbm.errors import InputError
from rbsbm.limits import MAX_NODES_PAPER_MIXED
from rbsbm.models.base import BlockModel
from rbsbm.models.dirichlets import best_concentrations, best_means
from rbsbm.models.legs import Candidate
from rbsbm.models.mixed_fit import fit_mixture
from rbsbm.models.paper_mixed import follow_paper
from rbsbm.models.partition import Balance
from rbsbm.models.progress import Reporter
from rbsbm.models.roles import Edges
from rbsbm.models.settings import Recipe
from rbsbm.models.solution import ScoreTerms, Solution
from rbsbm.models.task import Task

# The flat prior is worth k edges, which swamps a sparse network when k is large.
_PRIOR_EDGES = 2
_PLACING_SWEEPS = 50
_MOST_ROLES = 12 * MAX_NODES_PAPER_MIXED**2


class RBMMSBM(BlockModel):
    """A mixed-membership block model whose memberships are tied to the covariates by an RBM."""

    model_name = "mixed"

    def edge_roles(self, sources: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For edges given as rows of the network, (edges, k) chances of each end's role."""
        rates = np.exp(self.fitted_.solution.log_rate)
        sending, receiving = self._leanings(np.asarray(sources)), self._leanings(np.asarray(targets))
        source_roles, target_roles = sending * (receiving @ rates.T), receiving * (sending @ rates)
        masses = source_roles.sum(axis=1, keepdims=True)
        return source_roles / masses, target_roles / masses

    def _leanings(self, rows: np.ndarray) -> np.ndarray:
        """exp(E ln z), up to a factor for each row."""
        solution = self.fitted_.solution
        if not len(rows):
            return np.empty((0, self.n_communities_))
        return np.exp(digamma(best_concentrations(_shapes(solution, rows), _field(solution, rows))))

    def _check(self, network: Network) -> None:
        super()._check(network)
        if self.preset == "paper":
            _check_roles(network.n_nodes, 1)

    def _finish(self, task: Task, balance: Balance, start: Candidate, reporter: Reporter) -> Solution:
        mixing = Recipe.of(self.get_params()).mixing or min(1, _PRIOR_EDGES / start.memberships.shape[1])
        return fit_mixture(task, balance, mixing, start.memberships, self.max_iter, self.tol, reporter)

    def _follow_paper(self, task: Task, k: int, reporter: Reporter) -> Solution:
        _check_roles(task.links.n_nodes, k)
        return follow_paper(task, k, self.max_iter, reporter)

    def _terms(self, solution: Solution) -> ScoreTerms:
        means, leverage = _leverage(solution, slice(None))
        links, covariates, size = (
            leverage * _centred(part, means)
            for part in (solution.link_scores, solution.covariate_scores, solution.size_scores)
        )
        return ScoreTerms(np.log(_shapes(solution, slice(None))) + links, covariates, size)

    def _as_score(self, parts: np.ndarray, rows: int | slice) -> np.ndarray:
        means, leverage = _leverage(
            self.fitted_.solution, rows if isinstance(rows, slice) else np.array([rows])
        )
        return leverage * _centred(parts, means)

    def _place(
        self, scores: np.ndarray, outgoing: sparse.csr_array, incoming: sparse.csr_array
    ) -> np.ndarray:
        solution = self.fitted_.solution
        if not self.fitted_.poisson:
            scores = (
                scores
                + outgoing @ self.memberships_ @ solution.cost.T
                + incoming @ self.memberships_ @ solution.cost
            )
        rates, fitted = np.exp(solution.log_rate), self._leanings(np.arange(len(self.labels_)))
        directions = (Edges(outgoing), fitted @ rates.T), (Edges(incoming), fitted @ rates)
        shapes = np.ones_like(scores)  # an open mind at first, so that no role is ruled out
        for _ in range(_PLACING_SWEEPS):
            leanings = np.exp(digamma(best_concentrations(shapes, scores)))
            shapes = np.full_like(scores, solution.mixing)
            for edges, pulls in directions:
                edges.weigh(leanings, pulls)
                shapes += leanings * (edges.shares @ pulls)
        return best_means(shapes, scores)


def _check_roles(n: int, k: int) -> None:
    if n > MAX_NODES_PAPER_MIXED or n * n * k > _MOST_ROLES:
        raise InputError(
            "The paper's mixed procedure keeps roles for every pair of nodes, so it takes at most "
            f"{MAX_NODES_PAPER_MIXED:,} nodes, and nodes² x communities up to {_MOST_ROLES:,}. This "
            f"network has {n:,} nodes. Use the default preset, which has no such limit."
        )


def _shapes(solution: Solution, rows: np.ndarray | slice) -> np.ndarray:
    return solution.role_counts[rows] + solution.mixing


def _centred(values: np.ndarray, means: np.ndarray) -> np.ndarray:
    """Less each row's average under its memberships."""
    return values - (means * values).sum(axis=1, keepdims=True)


def _field(solution: Solution, rows: np.ndarray | slice) -> np.ndarray:
    return solution.link_scores[rows] + solution.covariate_scores[rows] + solution.size_scores


def _leverage(solution: Solution, rows: np.ndarray | slice) -> tuple[np.ndarray, np.ndarray]:
    """Memberships z, and the factor by which the field h moves ln z.

    With C = Σ(c + α) and x = (h - h · z) / C, the update gives ln z = ln(c + α) - ln(1 - x) - ln C.
    Written as leverage * (h - h · z), the middle term splits among the parts of h.
    """
    shapes, field = _shapes(solution, rows), _field(solution, rows)
    means, total = best_means(shapes, field), shapes.sum(axis=1, keepdims=True)
    tilt = _centred(field, means) / total
    tilt = np.where(np.abs(tilt) < 1e-12, 1e-12, tilt)
    return means, -np.log1p(-tilt) / (tilt * total)
