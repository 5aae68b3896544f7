"""The link half of the model: Bernoulli edges with a Beta prior on B, or Poisson edges with a Gamma prior."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaln, digamma, gammaln, xlogy

from rbsbm.data.network import Network
from rbsbm.models import kernels
from rbsbm.models.encoding import compact
from rbsbm.models.stacks import Factor, PerStart, to_lines, to_rows
from rbsbm.models.sums import cross

# A preference must grow with the network to matter: disfavoured blocks get this share of extra empty pairs.
_PREFERENCE = 0.25
# Rounding grows with the counts and the bound need not, so a higher mean count takes double precision.
_HEAVY_COUNT = 30


class Blocks(NamedTuple):
    """The posterior of B, (k, k) each."""

    log_rate: np.ndarray  # E ln B: what an edge scores
    cost: np.ndarray  # what an empty pair costs: -E ln(1 - B), or E B for any pair under Poisson
    mean: np.ndarray  # E B
    evidence: PerStart  # the log-likelihood of the sums that it came from, with B integrated out


class Contacts(NamedTuple):
    """What each node meets in each community. Its scores are linear in this, so one product gives them."""

    # k lines each for the links in (if directed), the links out and, if `exact`, a node's pair with itself;
    # then its activity as a source and (if directed) as a target.
    lines: np.ndarray
    edges: np.ndarray  # (k, k); empty, and without lines, where the links were left out
    pairs: np.ndarray  # (k, k) activity-weighted sums over the ordered pairs of different nodes
    sources: np.ndarray  # (k,) each community's activity as a source
    targets: np.ndarray  # (k,) and as a target
    exact: bool


class Links:
    """Sums over pairs are column totals less a node's own part, so nothing is n x n."""

    def __init__(self, network: Network, degree_correction: bool, prior: Any) -> None:
        self.out_degree, self.in_degree = network.adjacency.sum(axis=1), network.adjacency.sum(axis=0)
        heavy = self.out_degree.sum() > _HEAVY_COUNT * network.adjacency.nnz
        self.dtype = np.float64 if heavy else np.float32
        self.adjacency = compact(network.adjacency, self.dtype)
        self.directed = network.directed
        self.reverse = compact(self.adjacency.T, self.dtype) if self.directed else self.adjacency
        self.factors = [Factor(self.reverse, self.adjacency)] if self.directed else []
        self.factors.append(Factor(self.adjacency, self.reverse))
        self.poisson = degree_correction or network.has_counts
        self.prior = prior
        self.n_nodes = n = network.n_nodes
        total = max(float(self.out_degree.sum()), 1.0)
        self.density = min(total / (n * max(n - 1, 1)), np.inf if self.poisson else 0.5)
        self.mean_degree = total / n if degree_correction else 0.0
        self.out_activity = activity(self.out_degree, self.mean_degree, self.dtype)
        self.in_activity = activity(self.in_degree, self.mean_degree, self.dtype)
        self._activities = np.stack([self.out_activity, self.in_activity][: 1 + self.directed])
        self._own_activity = self.out_activity * self.in_activity
        self._constants_by_k: dict[int, np.ndarray] = {}
        # Sums over ordered pairs count an undirected pair twice.
        self.pair_share = 1.0 if self.directed else 0.5
        self.edge_ends = self.pair_share * (self.out_degree + self.in_degree)
        self.constant = self.pair_share * float(
            xlogy(self.out_degree, self.out_activity).sum()
            + xlogy(self.in_degree, self.in_activity).sum()
            - (gammaln(network.adjacency.data + 1).sum() if network.has_counts else 0)
        )

    def _prior(self, k: int) -> tuple[np.ndarray, np.ndarray]:
        if self.prior == "paper":
            return np.ones((k, k)), 10 - 9 * np.eye(k)
        if not isinstance(self.prior, str):
            # The search also visits other numbers of communities, where a matrix can only lend its mean.
            parts = (np.asarray(part, dtype=float) for part in self.prior)
            alpha, beta = (part if part.shape == (k, k) else np.full((k, k), part.mean()) for part in parts)
            return alpha, beta
        beta = np.full((k, k), 1 / self.density - (not self.poisson))
        if self.prior != "none" and k > 1:
            disfavoured = np.eye(k) if self.prior == "across" else 1 - np.eye(k)
            beta += disfavoured * _PREFERENCE * (self.n_nodes / k) ** 2
        return np.ones((k, k)), beta

    def posterior(self, edges: np.ndarray, exposure: np.ndarray) -> Blocks:
        """B given sums over ordered pairs: of edges, and of all pairs (Poisson) or the empty ones."""
        alpha, beta, prior_normaliser, once, counted = self._block_constants(edges.shape[-1])
        if not self.directed:
            edges, exposure = once * (edges + edges.mT) / 2, once * (exposure + exposure.mT) / 2
        a, b = alpha + edges, beta + np.maximum(exposure, 0)
        if self.poisson:
            log_rate = digamma(a) - np.log(b)
            cost = mean = a / b
        else:
            log_rate, cost, mean = digamma(a) - digamma(a + b), digamma(a + b) - digamma(b), a / (a + b)
        gains = (self._normaliser(a, b) - prior_normaliser).reshape(*a.shape[:-2], -1)
        return Blocks(log_rate, cost, mean, np.vecdot(gains, counted.ravel()))

    def chance(self, blocks: Blocks) -> np.ndarray:
        """(k, k) of a link."""
        return -np.expm1(-blocks.mean) if self.poisson else blocks.mean

    def _normaliser(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return gammaln(a) - a * np.log(b) if self.poisson else betaln(a, b)

    def _block_constants(self, k: int) -> np.ndarray:
        """The prior, its normaliser, and the shares that count of a block's ordered pairs and evidence."""
        if k not in self._constants_by_k:
            prior, once = self._prior(k), np.ones((k, k)) if self.directed else 1 - np.eye(k) / 2
            parts = *prior, self._normaliser(*prior), once, self.pair_share / once
            self._constants_by_k[k] = np.array(parts)
        return self._constants_by_k[k]

    def totals(self, memberships: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(k,) each community's activity as a source, and as a target."""
        totals = cross(to_lines(memberships), self._activities)
        return totals[..., 0], totals[..., -1]

    def contacts(self, shares: np.ndarray, rows: np.ndarray | None, exact: bool = True) -> Contacts:
        """Of memberships as lines. Edges are left out unless the same memberships come as `rows` too.

        Unless `exact`, a node's pair with itself counts as one more empty pair, which is quicker.
        """
        *starts, k, n = shares.shape
        ways = len(self.factors)
        link_lines = 0 if rows is None else ways * k
        lines = np.empty((*starts, link_lines + exact * k + ways, n), shares.dtype)
        if rows is not None:
            for way, factor in enumerate(self.factors):
                to_lines(factor.times(rows), out=lines[..., way * k : (way + 1) * k, :])
        if exact:
            np.multiply(shares, self._own_activity, out=lines[..., link_lines:-ways, :])
        lines[..., -ways:, :] = self._activities
        # Sums over the links in would only repeat those over the links out.
        sums = cross(shares, lines[..., max(link_lines - k, 0) :, :])
        sources, targets = sums[..., -ways], sums[..., -1]
        pairs = sources[..., None] * targets[..., None, :]
        if exact:
            pairs -= sums[..., -k - ways : -ways]
        return Contacts(lines, sums[..., : min(link_lines, k)], pairs, sources, targets, exact)

    def _exposure(self, contacts: Contacts) -> np.ndarray:
        """The pairs that cost: all of them under Poisson, or else the empty ones."""
        return contacts.pairs if self.poisson else contacts.pairs - contacts.edges

    def _scores(
        self, contacts: Contacts, value: np.ndarray, cost: np.ndarray, temperature: float
    ) -> np.ndarray:
        """(k, n) the value of a node's edges, less the cost of all its pairs, in each community."""
        factors = []
        if contacts.edges.size:
            factors += [value.mT, value] if self.directed else [value]
        if contacts.exact:
            factors.append(cost + cost.mT if self.directed else cost)
        factors.append(cost @ -contacts.targets[..., None])
        if self.directed:
            factors.append(cost.mT @ -contacts.sources[..., None])
        return (np.concatenate(factors, axis=-1, dtype=contacts.lines.dtype) / temperature) @ contacts.lines

    def evaluate(
        self,
        shares: np.ndarray,
        rows: np.ndarray | None = None,
        exact: bool = True,
        temperature: float = 1.0,
        edge_counts: np.ndarray | None = None,
    ) -> tuple[np.ndarray, Blocks]:
        """(k, n) scores and the best B, for memberships as lines. Having them as `rows` too saves a copy.

        The mixed model gives its own `edge_counts`, and then only the empty pairs score.
        """
        if kernels.serve(shares):
            constants = self._block_constants(shares.shape[-2])
            scores, log_rate, cost, mean, evidence = kernels.native.evaluate_links(
                self.adjacency, self.reverse if self.directed else None, self._activities,
                constants, self.poisson, shares, exact, temperature, edge_counts,
            )  # fmt: skip
            return scores, Blocks(log_rate, cost, mean, evidence)
        pure = edge_counts is None
        if rows is None and (pure or not self.poisson):
            rows = to_rows(shares)
        contacts = self.contacts(shares, rows, exact)
        blocks = self.posterior(
            contacts.edges if edge_counts is None else edge_counts, self._exposure(contacts)
        )
        value = edge_value(blocks.log_rate, blocks.cost, self.poisson) if pure else blocks.cost
        return self._scores(contacts, value, blocks.cost, temperature), blocks


def edge_value(log_rate: np.ndarray, cost: np.ndarray, poisson: bool) -> np.ndarray:
    """What an edge scores over an empty pair."""
    return log_rate if poisson else log_rate + cost


def activity(degree: np.ndarray, mean_degree: float, dtype: type = np.float64) -> np.ndarray:
    """θ of the degree correction. A mean degree of 0 stands for no correction."""
    return (degree / mean_degree if mean_degree else np.ones(len(degree))).astype(dtype)
