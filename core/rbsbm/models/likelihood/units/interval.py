"""The paper's two units: yes or no, and a number between 0 and 1."""

from abc import abstractmethod

import numpy as np
from scipy import sparse
from scipy.special import betaln, logit

from rbsbm.data.covariates import Group
from rbsbm.models.likelihood.units.family import RAREST, Family, UnitChoice


class UnitInterval(Family):
    """The paper's two units, whose values lie in [0, 1]. `origin` is its u when W is 0."""

    def __init__(
        self, columns: np.ndarray, features: sparse.csr_array, seen: np.ndarray, group_of: np.ndarray
    ) -> None:
        super().__init__(columns, features, seen, group_of)
        self.rate = self.rate.clip(RAREST, 1 - RAREST)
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
    code = 0

    @staticmethod
    def takes(group: Group, choice: UnitChoice) -> bool:
        return group.kind == "flag" or (group.kind in ("category", "bag") and not choice.activity_correction)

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

    code, zero_is_a_value = 4, True

    @staticmethod
    def takes(group: Group, choice: UnitChoice) -> bool:
        return group.kind == "number" and choice.continuous_unit == "bounded"

    @staticmethod
    def shift_and_scale(known: np.ndarray) -> tuple[float, float]:
        return known.min(), np.ptp(known) or 1

    @staticmethod
    def encode(values: np.ndarray, shift: np.ndarray, scale: np.ndarray) -> np.ndarray:
        return ((values - shift) / scale).clip(0, 1)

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
