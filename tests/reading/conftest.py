import pytest

from rbsbm.reading.reader import read_network


@pytest.fixture
def load():
    """Reads {file name: text or bytes} as uploads."""

    def load(files, **options):
        uploads = [(name, text if isinstance(text, bytes) else text.encode()) for name, text in files.items()]
        return read_network(*uploads, **options)

    return load


@pytest.fixture
def pairs():
    """A network's edges as 'a>b', or as 'a-b' in alphabetical order if it is undirected."""

    def pairs(network):
        ends = [(network.ids[a], network.ids[b]) for a, b, _ in zip(*network.edges(), strict=True)]
        return {">".join(pair) if network.directed else "-".join(sorted(pair)) for pair in ends}

    return pairs


@pytest.fixture
def facts():
    """{covariate: value} of one node: None where missing, and without zeros."""

    def facts(network, node):
        row, covariates = list(network.ids).index(node), network.covariates
        values = {name: covariates.column(index)[row] for index, name in enumerate(covariates.names)}
        return {name: None if value != value else value for name, value in values.items() if value != 0}

    return facts


@pytest.fixture
def noted():
    """Whether one note has all of these phrases."""
    return lambda network, *phrases: any(all(phrase in note for phrase in phrases) for note in network.notes)
