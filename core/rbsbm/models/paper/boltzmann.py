"""The RBM in the paper's own parameters W, u and v: its normaliser, moments and Gibbs samplers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, softmax

from rbsbm.models.likelihood.rbm import Tally
from rbsbm.models.likelihood.units.interval import Bernoulli, Bounded, UnitInterval

_CHAINS, _THINNING = 100, 10

Moments = tuple[np.ndarray, np.ndarray]  # E[y zᵀ] (m, k) and E[z] (k,)


@dataclass(eq=False)
class Boltzmann:
    weights: np.ndarray  # W (m, k)
    visible_bias: np.ndarray  # u (m,)
    hidden_bias: np.ndarray  # v (k,)
    bounded: np.ndarray  # (m,) whether a unit is continuous on [0, 1] and not binary
    _steps: Sequence[np.ndarray | float] = (0.0, 0.0, 0.0)

    @property
    def natural(self) -> np.ndarray:
        """(m, k) W + u. As z sums to 1, only this sum matters."""
        return self.weights + self.visible_bias[:, None]

    def by_unit(
        self, natural: np.ndarray, apply: Callable[[type[UnitInterval], np.ndarray], np.ndarray]
    ) -> np.ndarray:
        """Apply a function of the unit to each covariate's row."""
        if not self.bounded.any():
            return apply(Bernoulli, natural)
        result = np.empty_like(natural)
        result[self.bounded] = apply(Bounded, natural[self.bounded])
        result[~self.bounded] = apply(Bernoulli, natural[~self.bounded])
        return result

    def normalisers(self, natural: np.ndarray) -> np.ndarray:
        return self.by_unit(natural, lambda unit, rows: unit.normaliser(rows))

    def expected(self, natural: np.ndarray) -> np.ndarray:
        return self.by_unit(natural, lambda unit, rows: unit.expected(rows))

    def log_masses(self) -> np.ndarray:
        """(k,) each community's share of Ψ, in logarithms, where the paper's product overflows."""
        return self.hidden_bias + self.normalisers(self.natural).sum(axis=0)

    def log_psi(self) -> float:
        return float(logsumexp(self.log_masses()))

    def exact_moments(self) -> Moments:
        """With one-hot z."""
        sizes = softmax(self.log_masses())
        return self.expected(self.natural) * sizes, sizes

    def gradients(
        self, tally: Tally, sizes: np.ndarray, moments: Moments
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Of the bound for each node, by W, u and v. A missing cell counts as its expected value."""
        n = sizes.sum()
        sums = tally.sums + (sizes - tally.seen) * self.expected(self.natural)
        by_weights = sums / n - moments[0]
        return by_weights, by_weights.sum(axis=1), sizes / n - moments[1]

    def ascend(self, tally: Tally, sizes: np.ndarray, moments: Moments, momentum: float = 0.0) -> None:
        """One step at the paper's learning rate of 1/n, plus `momentum` times the last."""
        gradients = self.gradients(tally, sizes, moments)
        self._steps = [
            momentum * last + gradient for last, gradient in zip(self._steps, gradients, strict=True)
        ]
        for parameter, step in zip(
            (self.weights, self.visible_bias, self.hidden_bias), self._steps, strict=True
        ):
            parameter += step

    def sample_visible(self, hidden: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """(m, chains) given z as (chains, k)."""
        natural = self.natural.astype(np.float32) @ hidden.T.astype(np.float32)
        return self.by_unit(natural, lambda unit, rows: unit.sample(rows, rng))

    def field(self, visible: np.ndarray) -> np.ndarray:
        """(chains, k) yᵀW + v."""
        return visible.T @ self.weights.astype(visible.dtype) + self.hidden_bias


def sample_one_hot(field: np.ndarray, current: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return np.eye(field.shape[1])[(field + rng.gumbel(size=field.shape)).argmax(axis=1)]


def sample_simplex(field: np.ndarray, current: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """One Gibbs pass for the density exp(field · z): each entry in turn trades mass with the last."""
    hidden = current.copy()
    for entry in range(field.shape[1] - 1):
        mass = hidden[:, entry] + hidden[:, -1]
        hidden[:, entry] = mass * Bounded.sample(mass * (field[:, entry] - field[:, -1]), rng)
        hidden[:, -1] = mass - hidden[:, entry]
    return hidden


class Chains:
    """Persistent Gibbs chains, of which every tenth state is used."""

    def __init__(self, k: int, mixed: bool, rng: np.random.Generator, count: int = _CHAINS) -> None:
        self.rng = rng
        self._sample_hidden = sample_simplex if mixed else sample_one_hot
        self.hidden = rng.dirichlet(np.ones(k), count) if mixed else np.eye(k)[rng.integers(k, size=count)]

    def moments(self, machine: Boltzmann) -> Moments:
        for _ in range(_THINNING):
            visible = machine.sample_visible(self.hidden, self.rng)
            self.hidden = self._sample_hidden(machine.field(visible), self.hidden, self.rng)
        return visible @ self.hidden / len(self.hidden), self.hidden.mean(axis=0)
