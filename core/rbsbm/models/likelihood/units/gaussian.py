"""The unit for numbers."""

import copy

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from rbsbm.data.covariates import Group
from rbsbm.models import tuning
from rbsbm.models.likelihood.units.family import Family, MStep, UnitChoice


class Gaussian(Family):
    """A standardised number, with a mean for each community and one variance for them all."""

    code, first_smoothing, zero_is_a_value = 3, tuning.FIRST_SMOOTHING_OF_RATIOS, True

    @staticmethod
    def takes(group: Group, choice: UnitChoice) -> bool:
        return group.kind == "number" and choice.continuous_unit == "gaussian"

    @staticmethod
    def shift_and_scale(known: np.ndarray) -> tuple[float, float]:
        return known.mean(), known.std() if np.ptp(known) else 1

    @staticmethod
    def encode(values: np.ndarray, shift: np.ndarray, scale: np.ndarray) -> np.ndarray:
        return ((values - shift) / scale).clip(-tuning.MOST_STANDARD_SCORE, tuning.MOST_STANDARD_SCORE)

    def __init__(
        self, columns: np.ndarray, features: sparse.csr_array, seen: np.ndarray, group_of: np.ndarray
    ) -> None:
        super().__init__(columns, features, seen, group_of)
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

    def _best_variance(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> np.ndarray:
        return self._variance_left((sums**2 / (seen + smoothing)).sum(axis=1, keepdims=True))

    def _variance_left(self, explained: np.ndarray) -> np.ndarray:
        return np.maximum((self._squares - explained) / self.seen, tuning.LEAST_VARIANCE)

    def shape_gain(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> float:
        gains = -self.seen * np.log(self._best_variance(sums, seen, smoothing)) / 2
        return float(gains.clip(0, self._histogram_gains).sum())

    def _gain_of_variance(self, variance: np.ndarray) -> float:
        """The part of the log-likelihood that is the same in every community, less the baseline."""
        gain = self._squares * (1 - 1 / variance) - self.seen * np.log(variance)
        return float(self._halves @ gain[:, 0])

    def fit(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> MStep:
        means = sums.astype(np.float64) / (seen + smoothing)
        explained = (sums * means).sum(axis=1, keepdims=True)
        variance = self._variance_left(explained)
        weights = means / variance
        gain = self._halves @ (explained / variance)[:, 0] + self._gain_of_variance(variance)
        return weights, means * weights / 2, float(gain)

    def with_shape_of(self, sums: np.ndarray, seen: np.ndarray, smoothing: float) -> tuple[Family, float]:
        fixed = copy.copy(self)
        fixed.variance = self._best_variance(sums, seen, smoothing)
        return fixed, self._gain_of_variance(fixed.variance)

    def information(self, sums: np.ndarray, seen: np.ndarray) -> np.ndarray:
        return seen * self.variance + 1

    def log_partition(self, weights: np.ndarray) -> np.ndarray:
        return self.variance * weights**2 / 2

    def mean(self, weights: np.ndarray) -> np.ndarray:
        return self.variance * weights

    def baseline(self) -> float:
        return -float((self._squares + self.seen * np.log(2 * np.pi)).sum()) / 2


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
