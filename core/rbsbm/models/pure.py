"""RB-SBM: one community for each node."""

import numpy as np
from scipy import sparse, special

from rbsbm.models.ascent import climb
from rbsbm.models.base import BlockModel
from rbsbm.models.legs import Candidate
from rbsbm.models.links import edge_value
from rbsbm.models.paper_pure import follow_paper
from rbsbm.models.partition import Balance, Partition, PartitionBound
from rbsbm.models.progress import Reporter
from rbsbm.models.solution import ScoreTerms, Solution
from rbsbm.models.task import Task

_MAX_SWEEPS = 200


class RBSBM(BlockModel):
    """A stochastic block model whose communities are tied to the covariates by an RBM."""

    model_name = "pure"

    def _finish(self, task: Task, balance: Balance, start: Candidate, reporter: Reporter) -> Solution:
        bound = PartitionBound(task.links, task.rbm, balance)

        def watch(point: Partition) -> None:
            reporter.show("Converging", 0.97, point.elbo, point.memberships)

        first = bound.at(start.memberships)
        result = climb(first, bound.step, self.max_iter or _MAX_SWEEPS, self.tol * abs(first.elbo), watch)
        return bound.solution(result.point, start.history + result.history, result.converged)

    def _follow_paper(self, task: Task, k: int, reporter: Reporter) -> Solution:
        return follow_paper(task, k, self.max_iter, self.gradients == "exact", reporter)

    def _terms(self, solution: Solution) -> ScoreTerms:
        links = solution.link_scores.astype(np.float64)
        return ScoreTerms(
            links, solution.covariate_scores, np.broadcast_to(solution.size_scores, links.shape)
        )

    def _as_score(self, parts: np.ndarray, rows: int | slice) -> np.ndarray:
        return parts

    def _place(
        self, scores: np.ndarray, outgoing: sparse.csr_array, incoming: sparse.csr_array
    ) -> np.ndarray:
        solution = self.fitted_.solution
        value = edge_value(solution.log_rate, solution.cost, self.fitted_.poisson)
        links = outgoing @ self.memberships_ @ value.T + incoming @ self.memberships_ @ value
        return special.softmax(scores + links, axis=1)
