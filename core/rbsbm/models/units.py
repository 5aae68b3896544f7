"""Visible units of the RBM: exponential families, measured against the whole network's rate.

Arrays have a row for each of the family's covariates and a column for each community. `sums` is Yᵀq,
and `seen` is the number of members whose cell is not missing. A weight of 0 is the overall rate.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.special import betaln, gammaln, logit, xlogy

from rbsbm.models import kernels
from rbsbm.models.stacks import add_to_rows, ones
from rbsbm.models.sums import column_sums

# Weights, offsets, and for each start the smoothed log-likelihood less the baseline.
MStep = tuple[np.ndarray, np.ndarray, np.ndarray]
Blend = tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]

_RAREST = 1e-6


class Family(ABC):
    """`smoothing` is the prior: that many imaginary nodes at the overall rate join each community."""

    def __init__(self, columns: np.ndarray, features: sparse.csr_array, seen: np.ndarray) -> None:
        self.columns = columns
        self.total = features.sum(axis=0, dtype=np.float64)[:, None]
        self.seen = np.maximum(seen, 1)[:, None]
        self.rate = self.total / self.seen
        # Covariates of one unit share a normaliser. Only multinomial units hold several.
        self.unit_of = np.arange(len(columns))

    def estimate(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> np.ndarray:
        """The weights that maximise the smoothed likelihood. A family with its own `fit` needs none."""
        raise NotImplementedError

    @abstractmethod
    def log_partition(self, weights: np.ndarray) -> np.ndarray:
        """Each unit's log normaliser, less its value at weight 0."""

    @abstractmethod
    def mean(self, weights: np.ndarray) -> np.ndarray:
        """Each covariate's expected value in one draw: the slope of `log_partition`."""

    @abstractmethod
    def baseline(self) -> float:
        """The log-likelihood of one community."""

    def blended(self, weights: np.ndarray, points: np.ndarray) -> Blend:
        """`log_partition` at (S, k) points of the simplex, and the gradient of any weighted sum of it."""
        inside = weights @ points.T
        return self.log_partition(inside), lambda drawn: (drawn[self.unit_of] * self.mean(inside)) @ points

    def evidence(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> float:
        """The log-likelihood with the rates integrated out, less the baseline; here by Laplace's method."""
        return float(self.fit(sums, seen, smoothing)[2][0] - np.log1p(seen / smoothing).sum() / 2)

    def shape_gain(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> float:
        """The gain that comes of fitting each column's own shape, which is no sign of communities."""
        return 0.0

    def draws(self, sums: np.ndarray, seen: np.ndarray) -> np.ndarray:
        """How often each unit was drawn in each community."""
        return seen

    def as_scores(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(weights, offsets), such that a known value y scores y · weight - offset."""
        return weights, self.log_partition(weights)

    def log_prior(self, weights: np.ndarray, smoothing: float) -> tuple[float, np.ndarray]:
        """The smoothing as a penalty, 0 at weight 0, and its gradient."""
        draws = self.draws(self.rate, np.ones_like(self.rate))
        value = (self.rate * weights).sum() - (draws * self.log_partition(weights)).sum()
        return smoothing * float(value), smoothing * (self.rate - draws[self.unit_of] * self.mean(weights))

    def fit(self, sums: np.ndarray, seen: np.ndarray, smoothing: float, starts: int = 1) -> MStep:
        """The M-step, for the communities of this many starts side by side."""
        weights, offsets = self.as_scores(self.estimate(sums, seen, smoothing))
        gains = (sums + smoothing * self.rate) * weights - (seen + smoothing) * offsets
        return weights, offsets, _by_start(gains, starts)


class UnitInterval(Family):
    """The paper's two units, whose values lie in [0, 1]. `origin` is its u when W is 0."""

    def __init__(self, columns: np.ndarray, features: sparse.csr_array, seen: np.ndarray) -> None:
        super().__init__(columns, features, seen)
        self.rate = self.rate.clip(_RAREST, 1 - _RAREST)
        self.origin = self.natural(self.rate)

    @staticmethod
    @abstractmethod
    def natural(mean: np.ndarray) -> np.ndarray:
        """W + u for a mean."""

    @staticmethod
    @abstractmethod
    def normaliser(natural: np.ndarray) -> np.ndarray:
        """ln of the sum or integral of exp(natural · y) over y."""

    @staticmethod
    @abstractmethod
    def expected(natural: np.ndarray) -> np.ndarray:
        """The mean for W + u."""

    @staticmethod
    @abstractmethod
    def sample(natural: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """One draw for each entry."""

    def estimate(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> np.ndarray:
        mean = (sums + smoothing * self.rate) / (seen + smoothing)
        return self.natural(mean.clip(1e-12, 1 - 1e-9)) - self.origin

    def log_partition(self, weights: np.ndarray) -> np.ndarray:
        origin = self.origin.astype(weights.dtype)
        return self.normaliser(weights + origin) - self.normaliser(origin)

    def mean(self, weights: np.ndarray) -> np.ndarray:
        return self.expected(weights + self.origin.astype(weights.dtype))

    def baseline(self) -> float:
        return float((self.total * self.origin - self.seen * self.normaliser(self.origin)).sum())


class Bernoulli(UnitInterval):
    @staticmethod
    def natural(mean: np.ndarray) -> np.ndarray:
        return logit(mean)

    @staticmethod
    def normaliser(natural: np.ndarray) -> np.ndarray:
        return np.maximum(natural, 0) + np.log1p(np.exp(-np.abs(natural)))

    @staticmethod
    def expected(natural: np.ndarray) -> np.ndarray:
        return 1 / (1 + np.exp(np.minimum(-natural, 80)))  # several times faster than SciPy's expit

    @staticmethod
    def sample(natural: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return (rng.random(natural.shape, dtype=np.float32) < Bernoulli.expected(natural)).astype(np.float32)

    def evidence(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> float:
        on, off = smoothing * self.rate, smoothing * (1 - self.rate)
        marginal = betaln(on + sums, off + np.maximum(seen - sums, 0)) - betaln(on, off)
        return float(marginal.sum()) - self.baseline()


class Bounded(UnitInterval):
    """Density proportional to exp(natural · y) on [0, 1]. Series stand in near 0, where it is 0/0."""

    @staticmethod
    def moments(natural: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and variance."""
        small = np.abs(natural) < 1e-2
        half = np.where(small, 1, natural / 2)
        coth = 1 / np.tanh(half)
        mean = np.where(small, 0.5 + natural / 12, 0.5 + (coth - 1 / half) / 2)
        return mean, np.where(small, 1 / 12, (1 / half**2 + (1 - coth**2)) / 4)

    @staticmethod
    def natural(mean: np.ndarray) -> np.ndarray:
        natural = (2 * mean - 1) / (mean * (1 - mean))  # exact in both tails; Newton does the rest
        for _ in range(5):
            reached, variance = Bounded.moments(natural)
            natural = natural + (mean - reached) / variance
        return natural

    @staticmethod
    def normaliser(natural: np.ndarray) -> np.ndarray:
        size = np.maximum(np.abs(natural), 1e-12)
        return np.maximum(natural, 0) + np.log(-np.expm1(-size) / size)

    @staticmethod
    def sample(natural: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        # Invert the distribution function from the heavy end, where nothing overflows.
        size = np.maximum(np.abs(natural), 1e-12)
        distance = (-np.log1p(rng.random(natural.shape) * np.expm1(-size)) / size).clip(0, 1)
        return np.where(natural > 0, 1 - distance, distance)

    @staticmethod
    def expected(natural: np.ndarray) -> np.ndarray:
        return Bounded.moments(natural)[0]


class Multinomial(Family):
    """Draws among the covariates of a group, given their number: one unit for each group."""

    def __init__(
        self, columns: np.ndarray, features: sparse.csr_array, seen: np.ndarray, group_of: np.ndarray
    ) -> None:
        super().__init__(columns, features, seen)
        self.rate = np.maximum(self.rate, _RAREST)
        _, self._firsts, self.unit_of = np.unique(group_of, return_index=True, return_inverse=True)
        self._units = self.unit_of if len(self._firsts) > 1 else slice(None)  # one unit broadcasts
        self._usual_size = self._by_unit(self.rate)
        self.share = self.rate / self._usual_size[self._units]
        self._share_as = {np.dtype(dtype): self.share.astype(dtype) for dtype in (np.float32, np.float64)}

    def _by_unit(self, values: np.ndarray) -> np.ndarray:
        if len(self._firsts) == 1:
            return ones(len(values))[None] @ values
        return np.add.reduceat(values, self._firsts)

    def _tilted(self, weights: np.ndarray) -> np.ndarray:
        return self._share_as[weights.dtype] * np.exp(weights.clip(-60, 60))

    def estimate(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> np.ndarray:
        counts = sums + smoothing * self.rate
        return np.log(counts / (self._by_unit(counts)[self._units] * self.share))

    def log_partition(self, weights: np.ndarray) -> np.ndarray:
        return np.log(self._by_unit(self._tilted(weights)))

    def mean(self, weights: np.ndarray) -> np.ndarray:
        tilted = self._tilted(weights)
        return tilted / self._by_unit(tilted)[self._units]

    def blended(self, weights: np.ndarray, points: np.ndarray) -> Blend:
        if len(self._firsts) > 1:
            return super().blended(weights, points)
        # With one unit, as for text, the only large array is made once and then read by matrix products.
        share, factors = self._share_as[weights.dtype], weights.clip(-60, 60) @ points.T
        totals = share.T @ np.exp(factors, out=factors)
        return np.log(totals), lambda drawn: share * (factors @ ((drawn / totals).T * points))

    def draws(self, sums: np.ndarray, seen: np.ndarray) -> np.ndarray:
        return self._by_unit(sums)

    def as_scores(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return weights - self.log_partition(weights)[self._units], np.zeros_like(weights)

    def baseline(self) -> float:
        return float(xlogy(self.total, self.share).sum())

    def evidence(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> float:
        prior = smoothing * self.rate
        unit_prior = self._by_unit(prior)
        marginal = (gammaln(prior + sums) - gammaln(prior)).sum()
        marginal -= (gammaln(unit_prior + self._by_unit(sums)) - gammaln(unit_prior)).sum()
        return float(marginal) - self.baseline()


class Bag(Multinomial):
    """Words or tags. Each word's rate is the overall one times a Gamma(smoothing, smoothing) factor.

    Imaginary nodes would hardly touch rare words, which are the ones that overfit.
    """

    def _expected(self, draws: np.ndarray, share: np.ndarray) -> np.ndarray:
        return np.dot(share, draws) if len(draws) == 1 else share * draws[self.unit_of]  # dot is the faster

    def _less_by_unit(self, values: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Each word's row less its unit's. May overwrite the values."""
        return add_to_rows(values, -rows) if len(rows) == 1 else values - rows[self.unit_of]

    def log_prior(self, weights: np.ndarray, smoothing: float) -> tuple[float, np.ndarray]:
        excess = np.exp(np.minimum(weights, 60)) - 1
        return smoothing * float((weights - excess).sum()), -smoothing * excess

    def fit(self, sums: np.ndarray, seen: np.ndarray, smoothing: float, starts: int = 1) -> MStep:
        if len(self._firsts) == 1 and kernels.serve(sums):
            weights, gains = kernels.native.fit_words(sums, self._share_as[sums.dtype][:, 0], smoothing)
        else:
            weights, gains = self._weights_and_gains(sums, smoothing)
        return weights, np.zeros(weights.shape, weights.dtype), gains.reshape(starts, -1).sum(axis=1)

    def _weights_and_gains(self, sums: np.ndarray, smoothing: float) -> tuple[np.ndarray, np.ndarray]:
        # In place, since with many words this is much of a sweep.
        draws, counts, share = self._by_unit(sums), sums + smoothing, self._share_as[sums.dtype]
        factors = self._expected(draws, share)
        factors += smoothing
        weights = np.log(np.divide(counts, factors, out=factors))
        normalisers = np.log(share.T @ factors if len(draws) == 1 else self._by_unit(share * factors))
        # The gain is counts * weights - smoothing * (factors - 1), less each draw's normaliser.
        factors -= 1
        factors *= smoothing
        counts *= weights
        counts -= factors
        gains = column_sums(counts) - np.vecdot(draws.T, normalisers.T)
        return self._less_by_unit(weights, normalisers), gains

    def evidence(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> float:
        expected = self._expected(self._by_unit(sums), self.share)
        marginal = gammaln(sums + smoothing) - (sums + smoothing) * np.log(expected + smoothing) + expected
        return float(marginal.sum() + sums.size * (smoothing * np.log(smoothing) - gammaln(smoothing)))

    def own_influence(self, sums: np.ndarray, smoothing: float) -> np.ndarray:
        """How much of each weight one member's own use of the word accounts for."""
        usual_size = self._usual_size.astype(sums.dtype)
        size_effect = usual_size / (self._by_unit(sums) + usual_size)
        influence = sums + smoothing
        others = influence - 1
        influence /= others.clip(smoothing, np.inf, out=others)
        return self._less_by_unit(np.log(influence, out=influence), size_effect)


class Gaussian(Family):
    """A standardised number, with a mean for each community and one variance for them all."""

    # Keeps a column with few distinct values from becoming infinitely strong evidence.
    _LEAST_VARIANCE = 0.05

    def __init__(self, columns: np.ndarray, features: sparse.csr_array, seen: np.ndarray) -> None:
        super().__init__(columns, features, seen)
        self.rate = np.zeros_like(self.rate)
        self._squares = features.power(2).sum(axis=0, dtype=np.float64)[:, None]
        self._halves = (self._squares[:, 0] > 0) / 2  # a constant column says nothing
        by_column = features.tocsc()
        columns_values = zip(np.split(by_column.data, by_column.indptr[1:-1]), seen, strict=True)
        self._histogram_gains = np.array([[_histogram_gain(*column)] for column in columns_values])
        # The shape of a column that the others predict, as with shares of a whole, is joint structure.
        self._histogram_gains *= _unpredictability(features)
        # `fit` finds the variance afresh. The mixed model, which learns only weights, fixes it here.
        self.variance = np.ones_like(self.rate)

    def best_variance(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> np.ndarray:
        return self._variance_left((sums**2 / (seen + smoothing)).sum(axis=1, keepdims=True))

    def _variance_left(self, explained: np.ndarray) -> np.ndarray:
        return np.maximum((self._squares - explained) / self.seen, self._LEAST_VARIANCE)

    def shape_gain(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> float:
        gains = -self.seen * np.log(self.best_variance(sums, seen, smoothing)) / 2
        return float(gains.clip(0, self._histogram_gains).sum())

    def gain_of_variance(self, variance: np.ndarray) -> np.ndarray:
        """The part of the log-likelihood that is the same in every community, less the baseline."""
        gain = self._squares * (1 - 1 / variance) - self.seen * np.log(variance)
        return self._halves @ gain

    def fit(self, sums: np.ndarray, seen: np.ndarray, smoothing: float, starts: int = 1) -> MStep:
        if kernels.serve(sums):
            by_start = len(sums), starts, -1
            weights, offsets, gain = kernels.native.fit_numbers(
                sums.reshape(by_start), seen.reshape(by_start), self._squares[:, 0], self.seen[:, 0],
                smoothing, self._LEAST_VARIANCE,
            )  # fmt: skip
            return weights.reshape(sums.shape), offsets.reshape(sums.shape), gain
        means = sums.astype(np.float64) / (seen + smoothing)
        explained = (sums * means).reshape(len(sums), starts, -1).sum(axis=2)
        variance = self._variance_left(explained)
        weights = means / variance.repeat(sums.shape[1] // starts, axis=1)
        gain = self._halves @ (explained / variance) + self.gain_of_variance(variance)
        return weights, means * weights / 2, gain

    def log_partition(self, weights: np.ndarray) -> np.ndarray:
        return self.variance * weights**2 / 2

    def mean(self, weights: np.ndarray) -> np.ndarray:
        return self.variance * weights

    def baseline(self) -> float:
        return -float((self._squares + self.seen * np.log(2 * np.pi)).sum()) / 2


def _by_start(gains: np.ndarray, starts: int) -> np.ndarray:
    return column_sums(gains).reshape(starts, -1).sum(axis=1)


def _histogram_gain(nonzero: np.ndarray, count: int) -> float:
    """How much better a histogram fits a standardised column than the normal curve does."""
    if len(nonzero) < 2:
        return 0.0
    values = np.pad(nonzero, (0, max(int(count) - len(nonzero), 0)))
    counts, edges = np.histogram(values, bins=int(2 * count ** (1 / 3)) + 1)
    histogram = xlogy(counts, counts / (count * np.diff(edges))).sum() - len(counts) / 2
    return max(float(histogram + ((values**2).sum() + count * np.log(2 * np.pi)) / 2), 0.0)


def _unpredictability(features: sparse.csr_array) -> np.ndarray | float:
    """(m, 1) the share of each centred column that a regression on the others leaves over."""
    n, m = features.shape
    if m > min(n / 5, 1000):  # the regression would predict anything, or take too long
        return 1.0
    values = features.toarray()
    gram = values.T @ values + 1e-4 * n * np.eye(m)
    return 1 / (gram.diagonal() * np.linalg.inv(gram).diagonal())[:, None]
