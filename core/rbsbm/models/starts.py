"""Informed starts: embeddings of the nodes by covariates, links or both, cut up by k-means."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rbsbm.models.encoding import Unit, compact
from rbsbm.models.links import Links
from rbsbm.models.rbm import RBM
from rbsbm.models.stacks import product

_COVARIATE_DIMENSIONS = 64
_HOPS = (1, 4, 10, 20)
_MANY_EDGES = 1_000_000
_SAMPLE_NODES = 20_000


@dataclass(frozen=True, eq=False)
class View:
    """Node coordinates, the most telling dimensions first."""

    coordinates: np.ndarray
    per_community: int  # dimensions to use for each community sought

    def points(self, k: int, rows: np.ndarray | slice = slice(None)) -> np.ndarray:
        return _unit_rows(self.coordinates[rows, : self.per_community * k])


def covariate_views(links: Links, rbm: RBM, most_communities: int, seed: int) -> list[View]:
    """Covariates alone, which find groups that link across, and gathered from ever wider neighbourhoods."""
    coordinates = _embed_covariates(rbm, seed)
    neighbourhood = _undirected(links) + sparse.eye_array(links.n_nodes, dtype=np.float32)
    scale = sparse.diags_array(neighbourhood.sum(axis=1) ** -0.5)
    average = compact(scale @ neighbourhood @ scale)
    coordinates -= coordinates.mean(axis=0)
    views = [View(_principal_components(coordinates, 2 * most_communities), 2)]
    gathered = np.zeros_like(coordinates)
    hops = _HOPS if links.adjacency.nnz < _MANY_EDGES else _HOPS[:2]
    for hop in range(1, hops[-1] + 1):
        coordinates = product(average, coordinates)
        gathered += coordinates
        if hop in hops:
            views.append(View(_principal_components(gathered, 2 * most_communities), 2))
    # Evening out the axes lets small communities show beside large ones.
    evened = _principal_components(gathered, 3 * most_communities)
    return [*views, View(evened / np.sqrt(evened.std(axis=0) + 1e-12), 3)]


def link_views(links: Links, most_communities: int, seed: int) -> list[View]:
    """Regularised spectra: of links within groups, of links within or across, and of their direction."""
    size = min(most_communities + 8, links.n_nodes)
    rounds = 30 if links.n_nodes <= _SAMPLE_NODES else 12
    matrix = _regularised(_undirected(links))
    basis = np.random.default_rng(seed).standard_normal((links.n_nodes, size), dtype=np.float32)
    for _ in range(rounds // 2):
        for _ in range(4):
            basis = product(matrix, basis)
        basis = _orthonormal(basis)
    values, vectors = np.linalg.eigh(basis.T @ product(matrix, basis))
    orders = np.argsort(-values), np.argsort(-np.abs(values))
    views = [View(basis @ vectors[:, order[:most_communities]], 1) for order in orders]
    if links.directed:
        matrix = _regularised(links.adjacency)
        receiving = _leading_directions(matrix, most_communities, 5, seed)
        sending = product(matrix, receiving)
        sending /= np.maximum(np.linalg.norm(sending, axis=0), 1e-6)
        views.append(View(np.stack([sending, receiving], axis=2).reshape(links.n_nodes, -1), 2))
    return views


def _embed_covariates(rbm: RBM, seed: int) -> np.ndarray:
    """Words get TF-IDF and an SVD; the few columns of a table are only centred."""
    matrix = rbm.features.matrix
    n, m = matrix.shape
    holders = np.bincount(matrix.indices, minlength=m)
    is_number = rbm.units >= Unit.GAUSSIAN
    is_word = ~is_number & (np.bincount(rbm.features.group_of)[rbm.features.group_of] > 1)
    is_word &= rbm.units != Unit.CATEGORY
    words = matrix @ sparse.diags_array(is_word * np.log(n / np.maximum(holders, 1)))
    lengths = np.sqrt(words.power(2).sum(axis=1))
    # A bag counts as much as a few columns of a table; a standardised number as much as a flag.
    words = sparse.diags_array(2 / np.maximum(lengths, 1e-12)) @ words
    matrix = compact(
        words + matrix @ sparse.diags_array(~is_word * np.where(rbm.units == Unit.GAUSSIAN, 0.5, 1))
    )
    if m <= _COVARIATE_DIMENSIONS:
        return matrix.toarray()
    sample = matrix[np.sort(np.random.default_rng(seed).permutation(n)[:_SAMPLE_NODES])]
    return product(matrix, _leading_directions(sample, min(_COVARIATE_DIMENSIONS, n), 3, seed))


def _leading_directions(matrix: sparse.csr_array, count: int, rounds: int, seed: int) -> np.ndarray:
    """Right singular vectors, roughly. scikit-learn's randomised SVD spends most of its time on LU and QR."""
    shape = matrix.shape[1], min(count + 8, matrix.shape[1])
    basis = np.random.default_rng(seed).random(shape, dtype=np.float32) - 0.5
    transposed = compact(matrix.T)
    for _ in range(rounds + 1):
        basis = _orthonormal(product(transposed, product(matrix, basis)))
    image = product(matrix, basis)
    return basis @ np.linalg.eigh(image.T @ image)[1][:, ::-1][:, :count].copy()


def _undirected(links: Links) -> sparse.csr_array:
    return links.adjacency.maximum(links.reverse) if links.directed else links.adjacency


def _regularised(adjacency: sparse.csr_array) -> sparse.csr_array:
    """Adding the mean degree stops leaves and small components from taking the leading vectors."""
    rows, columns = (
        sparse.diags_array((degree + degree.mean() + 1e-9) ** -0.5)
        for degree in (adjacency.sum(axis=1), adjacency.sum(axis=0))
    )
    return compact(rows @ adjacency @ columns)


def _orthonormal(basis: np.ndarray) -> np.ndarray:
    """Through the Gram matrix, which is far cheaper than QR and lets the rank fall."""
    values, vectors = np.linalg.eigh((basis.T @ basis).astype(np.float64))
    return basis @ (vectors / np.sqrt(np.maximum(values, 1e-6 * values[-1] + 1e-30))).astype(basis.dtype)


def _principal_components(coordinates: np.ndarray, count: int) -> np.ndarray:
    centred = coordinates - coordinates.mean(axis=0)
    return centred @ np.linalg.eigh(centred.T @ centred)[1][:, ::-1][:, :count].copy()


def _unit_rows(points: np.ndarray) -> np.ndarray:
    """Directions matter and lengths follow degree, but a lone number has only its length."""
    if points.shape[1] < 2:
        return points
    return points / np.maximum(np.sqrt(np.einsum("ij,ij->i", points, points)), 1e-12)[:, None]
