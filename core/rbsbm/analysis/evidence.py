"""What links, covariates and size each say about where a node belongs, apart from one another.

With one community a node these are the model's own scores. The mixed model's scores will not do: the roles
of a node's links follow its memberships, so even random links echo whatever the covariates said. There the
evidence is the log-likelihood of the node's data, were it wholly in each community.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rbsbm.analysis.profiles import ratio
from rbsbm.run import Run, ScoreTerms, per_fit


@per_fit
def evidence(run: Run) -> ScoreTerms:
    """In nats. Only differences between communities mean anything."""
    if not run.is_mixed:
        return run.scores
    solution, links = run.model.fitted_.solution, run.model.link_evidence(run.network).sum(axis=0)
    return ScoreTerms(links, solution.covariate_scores, np.broadcast_to(solution.size_scores, links.shape))


@dataclass(frozen=True, eq=False)
class CovariateEvidence:
    """A known value y of a covariate adds y · weight - offset to a node's evidence."""

    features: sparse.csc_array  # (n, m)
    weights: np.ndarray  # (m, k)
    offsets: np.ndarray  # (m, k)


@per_fit
def covariate_evidence(run: Run) -> CovariateEvidence:
    fitted, weight = run.model.fitted_, run.model.covariate_weight_
    features = fitted.encoding.features(run.network.covariates).tocsc()
    return CovariateEvidence(features, weight * run.model.weights_, weight * fitted.solution.offsets)


def node_evidence(run: Run, row: int) -> np.ndarray:
    """(m, k) what each covariate says about one node."""
    covariates, parts = run.network.covariates.of_nodes(np.array([row])), covariate_evidence(run)
    values = run.model.fitted_.encoding.features(covariates).toarray()[0]
    is_known = ~covariates.missing.toarray()[0, covariates.group_of]
    return values[:, None] * parts.weights - is_known[:, None] * parts.offsets


@per_fit
def credit(run: Run) -> dict[str, np.ndarray]:
    """(k,) for each source, its part of what separates a community's members from their second choices."""
    sources = {"links": evidence(run).links, "covariates": evidence(run).covariates}
    support = np.maximum([np.bincount(run.labels, run.lead(term), run.k) for term in sources.values()], 0)
    return dict(zip(sources, ratio(support, support.sum(axis=0)), strict=True))
