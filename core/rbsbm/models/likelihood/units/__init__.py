"""The kinds of visible unit. A new one is a `Family` in a file of its own, and an entry here."""

from rbsbm.models.likelihood.units.family import Family
from rbsbm.models.likelihood.units.gaussian import Gaussian
from rbsbm.models.likelihood.units.interval import Bernoulli, Bounded
from rbsbm.models.likelihood.units.multinomial import Bag, Multinomial

FAMILIES: dict[int, type[Family]] = {
    family.code: family for family in (Bernoulli, Multinomial, Bag, Gaussian, Bounded)
}
