"""Each community, and the fit as a whole, in numbers and in sentences."""

import numpy as np
import pandas as pd

from rbsbm.analysis.blocks import link_counts
from rbsbm.analysis.covariates import contrast, covariate_marks, notable_scores
from rbsbm.analysis.naming import community_names, community_titles
from rbsbm.analysis.profiles import profile, ratio
from rbsbm.analysis.wording import listed, number, percent
from rbsbm.phrases import counted
from rbsbm.run import Run, per_fit


def describe_communities(run: Run) -> pd.DataFrame:
    """Describe each community in numbers and in sentences.

    Parameters
    ----------
    run : Run
        A network and its fitted model.

    Returns
    -------
    DataFrame
        One row a community: ``community``, ``name``, ``title``, ``size``, its ``share`` of the nodes, the
        share of its link ends that stay ``inside``, the credit for it that goes to links and to covariates
        (``link_share``, ``covariate_share``), ``stability`` and ``shaky`` once assessed, and a ``summary``.

    Examples
    --------
    >>> import rbsbm
    >>> network = rbsbm.planted(90, 3, 9, within=0.4, signal=4).network
    >>> run = rbsbm.Run(network, rbsbm.RBSBM(3).fit(network))
    >>> rbsbm.describe_communities(run)["summary"][0][:29]
    '30 nodes, 33% of the network.'
    """
    ends, (link_share, covariate_share), stability = _link_ends(run), _evidence_shares(run), run.stability
    titles, shaky = community_titles(run), covariate_marks(run) == "shaky"
    return pd.DataFrame(
        {
            "community": np.arange(run.k),
            "name": community_names(run),
            "title": titles,
            "size": run.sizes,
            "share": run.sizes / run.network.n_nodes,
            "inside": ratio(ends.diagonal(), ends.sum(axis=1)),
            "link_share": link_share,
            "covariate_share": covariate_share,
            "stability": np.nan if stability is None else stability.communities,
            "shaky": False if stability is None else stability.shaky_communities,
            "summary": [_summary(run, community, titles, shaky[:, community]) for community in range(run.k)],
        }
    )


def fit_warnings(run: Run) -> list[str]:
    """Reasons to distrust the whole fit, the gravest first."""
    warnings = [] if run.model.has_structure_ else [_no_structure(run)]
    if not run.model.converged_:
        warnings.append("The fit reached its limit of iterations before it settled.")
    if (n_used := np.count_nonzero(run.sizes)) < run.k:
        warnings.append(f"The nodes fill only {n_used} of the {run.k} communities. The others are empty.")
    return warnings


def _no_structure(run: Run) -> str:
    is_automatic = run.model.selection_ is not None
    if run.k == 1 and is_automatic:
        return (
            "No split is better than one community: these data show no community structure. A small or "
            "sparse network often holds too little evidence. You can still ask for a number of communities."
        )
    if run.k == 1:
        return "There is only one community, so nothing is set apart."
    if is_automatic:
        return (
            f"The evidence is borderline: the search favoured {run.k} communities, but the final fit is "
            "no better than one community. Check its stability before you rely on it."
        )
    return "This fit is no better than one community, so its groups may be chance."


def fit_notes(run: Run) -> list[str]:
    """What to know when reading the fit's numbers."""
    notes = [] if run.model.selection_ is None else [run.model.selection_.message]
    if len(run.network.covariates) and run.model.covariate_weight_ != 1:
        notes.append(
            f"Covariates have a weight of {number(run.model.covariate_weight_)}, where links have 1. "
            "The quality of the fit (a tempered ELBO) compares only between fits with the same weight."
        )
    return notes


def _link_ends(run: Run) -> np.ndarray:
    """(k, k) the link ends of a community, by the community at the other end."""
    counts = link_counts(run)
    return counts + counts.T if run.network.directed else counts + np.diag(counts.diagonal())


@per_fit
def _evidence_shares(run: Run) -> np.ndarray:
    """(2, k) the parts of the members' summed margins that come from links and from covariates."""
    leads = [
        np.bincount(run.labels, run.lead(term), run.k) for term in (run.scores.links, run.scores.covariates)
    ]
    support = np.maximum(leads, 0)
    return ratio(support, support.sum(axis=0))


def _summary(run: Run, community: int, titles: list[str], shaky: np.ndarray) -> str:
    size = int(run.sizes[community])
    if size == 0:
        return "No node has this as its main community."
    sentences = [f"{counted(size, 'node')}, {percent(size / run.network.n_nodes)} of the network."]
    if run.k > 1:
        sentences += _covariate_sentences(run, community, shaky)
        sentences.append(_link_sentence(run, community, titles))
        links, covariates = _evidence_shares(run)[:, community]
        if links + covariates and len(run.network.covariates):
            sentences.append(f"It rests {links:.0%} on links and {covariates:.0%} on covariates.")
    if run.stability is not None:
        verdict = "It is shaky: refits" if run.stability.shaky_communities[community] else "Refits"
        sentences.append(
            f"{verdict} find it again with {percent(run.stability.communities[community])} overlap."
        )
    return " ".join(sentences)


def _covariate_sentences(run: Run, community: int, shaky: np.ndarray) -> list[str]:
    covariates, means, scores = run.network.covariates, profile(run), notable_scores(run)[:, community]

    def phrase(index: int) -> str:
        levels = contrast(covariates.kinds[index], means.here[index, community], means.overall[index])
        return f"{covariates.names[index]} ({levels}{'; shaky' if shaky[index] else ''})"

    order = np.argsort(-scores, kind="stable")
    marks = order[scores[order] > 0][:3]
    # That partners lack "status: associate" goes without saying.
    implied = (covariates.kinds == "category") & np.isin(covariates.group_of, covariates.group_of[marks])
    lacks = order[(scores[order] < 0) & ~implied[order]][::-1][:2]
    sentences = [
        f"{opening} {listed([phrase(index) for index in indices])}."
        for opening, indices in (("Marked by", marks), ("Low on", lacks))
        if len(indices)
    ]
    return sentences or (["No covariate sets it apart."] if len(covariates) else [])


def _link_sentence(run: Run, community: int, titles: list[str]) -> str:
    ends = _link_ends(run)[community]
    if not ends.any():
        return "Its members have no links."
    shares = ends / ends.sum()
    if shares[community] == 1:
        return "All its links stay inside."
    partner = int(np.where(np.arange(run.k) == community, -1, ends).argmax())
    inside = (
        f"{percent(shares[community])} of its links stay inside; outside,"
        if shares[community]
        else "Its members do not link to each other;"
    )
    return f"{inside} it links most with “{titles[partner]}” ({percent(shares[partner])})."
