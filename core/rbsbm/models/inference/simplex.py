"""The RBM with z on the simplex. y sums out exactly; the integral over z is estimated from a sample."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import gammaln, log_softmax, logsumexp

from rbsbm.models import tuning
from rbsbm.models.likelihood.rbm import RBM, Smoothing, Tally


def log_beta(concentrations: np.ndarray) -> np.ndarray:
    """ln of each row's Dirichlet normaliser."""
    return gammaln(concentrations).sum(axis=-1) - gammaln(concentrations.sum(axis=-1))


@dataclass(frozen=True, eq=False)
class Sample:
    points: np.ndarray  # (S, k)
    log_weights: np.ndarray  # (S,), which make sums over the points means over Dirichlet(mixing)

    @classmethod
    def draw(cls, concentrations: np.ndarray, mixing: float, size: int, rng: np.random.Generator) -> "Sample":
        """From some nodes' Dirichlets, the prior, and ones near each corner, where the RBM puts its mass."""
        n, k = concentrations.shape
        corners = np.vstack([mixing + sharpness * np.eye(k) for sharpness in tuning.CORNER_SHARPNESS])
        proposals = np.vstack([
            concentrations[rng.integers(n, size=tuning.NODE_PROPOSALS)],
            np.full((tuning.NODE_PROPOSALS // 3, k), mixing),
            np.tile(corners, (tuning.NODE_PROPOSALS // len(corners) + 1, 1)),
        ])  # fmt: skip
        shapes = np.tile(proposals, (size // len(proposals) + 1, 1))
        # Gamma draws in logarithms, since those of a small shape underflow.
        logs = log_softmax(
            np.log(rng.standard_gamma(shapes + 1)) - rng.exponential(size=shapes.shape) / shapes, axis=1
        )
        ratios = (mixing - 1) * logs.sum(axis=1) - logsumexp(
            logs @ (proposals - 1).T - log_beta(proposals), axis=1
        )
        # Normalised, the estimate is exact for a flat RBM, and so does not favour any k by chance.
        return cls(np.exp(np.maximum(logs, -30)), log_softmax(ratios))


class SimplexRBM:
    """A node's energy is (its covariate scores + v) · z, which at a corner is the other model's.

    The normaliser Ω depends on how much is known about a node, so it is found for a few strata of nodes.
    """

    def __init__(self, rbm: RBM, smoothing: Smoothing, start: Tally) -> None:
        self.rbm, self.smoothing, self.baseline = rbm, smoothing, rbm.baseline
        self.families = []
        for (family, sums, seen), strength in zip(rbm.parts(start), smoothing, strict=True):
            fixed, gain = family.with_shape_of(sums.astype(np.float64), seen, strength)
            self.families.append(fixed)
            self.baseline += gain
        amounts = rbm.amounts
        cuts = np.quantile(amounts, np.linspace(0, 1, tuning.STRATA + 1)[1:-1])
        _, stratum, self.counts = np.unique(
            np.searchsorted(cuts, amounts), return_inverse=True, return_counts=True
        )
        by_stratum = rbm.tally(np.eye(len(self.counts), dtype=np.float32)[stratum], self.counts)
        self._draws = [family.draws(sums, seen) / self.counts for family, sums, seen in rbm.parts(by_stratum)]

    def as_scores(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        scores, offsets = np.empty_like(weights), np.empty_like(weights)
        for family in self.families:
            scores[family.columns], offsets[family.columns] = family.as_scores(weights[family.columns])
        return scores, offsets

    def log_omega(
        self, weights: np.ndarray, bias: np.ndarray, sample: Sample
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """The sum of ln Ω over the nodes, and its gradients by W and v."""
        points = sample.points.astype(np.float32)
        energy = np.tile(sample.points @ bias + sample.log_weights, (len(self.counts), 1))
        blends = [
            family.blended(weights[family.columns].astype(np.float32), points) for family in self.families
        ]
        for family, draws, (normalisers, _) in zip(self.families, self._draws, blends, strict=True):
            energy += draws.T.astype(np.float32) @ normalisers
            energy -= draws.T @ family.log_partition(weights[family.columns]) @ sample.points.T
        totals = logsumexp(energy, axis=1)
        nodes = np.exp(np.maximum(energy - totals[:, None], -60)) * self.counts[:, None]
        gradient = np.empty_like(weights)
        for family, draws, (_, slope) in zip(self.families, self._draws, blends, strict=True):
            drawn = (draws @ nodes).astype(np.float32)
            at_corners = (drawn @ points)[family.unit_of] * family.mean(weights[family.columns])
            gradient[family.columns] = slope(drawn) - at_corners
        return float(self.counts @ totals), gradient, nodes.sum(axis=0) @ sample.points

    def normalisation(
        self, weights: np.ndarray, bias: np.ndarray, sample: Sample
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """All of the RBM's part of the bound that no node's memberships touch, and its gradients."""
        value, by_weights, by_bias = self.log_omega(weights, bias, sample)
        value, by_weights = -value - tuning.SIZE_RIDGE * float(bias @ bias) / 2, -by_weights
        for family, strength in zip(self.families, self.smoothing, strict=True):
            prior, slope = family.log_prior(weights[family.columns], strength)
            value += prior
            by_weights[family.columns] += slope
        return value, by_weights, -by_bias - tuning.SIZE_RIDGE * bias

    def objective(
        self, weights: np.ndarray, bias: np.ndarray, tally: Tally, sizes: np.ndarray, sample: Sample
    ) -> tuple[float, np.ndarray, np.ndarray]:
        """The RBM's part of the bound, less the baseline, and its gradients by W and v."""
        value, by_weights, by_bias = self.normalisation(weights, bias, sample)
        for family in self.families:
            rows, sums = weights[family.columns], tally.sums[family.columns]
            draws = family.draws(sums, tally.seen[family.columns])
            value += float((sums * rows).sum() - (draws * family.log_partition(rows)).sum())
            by_weights[family.columns] += sums - draws[family.unit_of] * family.mean(rows)
        return value + float(sizes @ bias), by_weights, by_bias + sizes

    def fit(
        self,
        weights: np.ndarray,
        bias: np.ndarray,
        tally: Tally,
        sizes: np.ndarray,
        sample: Sample,
        steps: int,
    ) -> tuple[np.ndarray, np.ndarray]:
        """The M-step: some steps of L-BFGS, in units of each parameter's standard error."""
        information = np.vstack([np.empty_like(weights), sizes / 4 + 1])
        for family in self.families:
            information[family.columns] = family.information(*(part[family.columns] for part in tally))
        first, unit = np.vstack([weights, bias]), information**-0.5

        def unpack(moves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            parameters = first + unit * moves.reshape(first.shape)
            return parameters[:-1], parameters[-1]

        def loss(moves: np.ndarray) -> tuple[float, np.ndarray]:
            value, by_weights, by_bias = self.objective(*unpack(moves), tally, sizes, sample)
            return -value, -(unit * np.vstack([by_weights, by_bias])).ravel()

        options = {"maxiter": steps, "maxfun": 2 * steps, "maxcor": 5}
        return unpack(minimize(loss, np.zeros(first.size), jac=True, method="L-BFGS-B", options=options).x)
