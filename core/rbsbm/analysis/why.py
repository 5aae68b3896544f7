"""Why a node is in its community: the model's own score, taken apart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import softmax

from rbsbm.analysis.naming import community_titles
from rbsbm.analysis.wording import listed, number
from rbsbm.phrases import counted
from rbsbm.run import Run


@dataclass(frozen=True, eq=False)
class Explanation:
    """A node's score in its community minus that in another, term by term, in nats."""

    community: int
    against: int
    parts: pd.DataFrame  # part, kind, covariate, value: links, covariates from the strongest, size
    memberships: np.ndarray  # (k,) after any what-if
    moved: bool  # whether the what-if takes the node out of its community
    sentence: str

    @property
    def margin(self) -> float:
        return float(self.parts["value"].sum())

    def waterfall(self, limit: int = 10) -> pd.DataFrame:
        """The parts, with all but the `limit` strongest covariates summed in one row."""
        rest = self.parts.iloc[1 + limit : -1]
        if len(rest) < 2:
            return self.parts
        others = pd.DataFrame(
            [[counted(len(rest), "other covariate"), "covariate", "", rest["value"].sum()]],
            columns=rest.columns,
        )
        return pd.concat([self.parts.iloc[: 1 + limit], others, self.parts.iloc[-1:]], ignore_index=True)


def explain_node(run: Run, node: str, against: int | None = None, without: Sequence[str] = ()) -> Explanation:
    """Take apart the model's own reason for putting a node in its community.

    Parameters
    ----------
    run : Run
        A network and its fitted model.
    node : str
        The node's id.
    against : int, optional
        The community to compare with. By default the runner-up.
    without : sequence of str, default=()
        Covariates to leave out of this node's score. Nothing is refitted: the communities, the weights and
        all other nodes stay as they are.

    Returns
    -------
    Explanation
        Its ``parts`` sum to the ``margin`` of ``community`` over ``against``, and ``waterfall(limit)`` is
        their short form. It also has a ``sentence``, the ``memberships`` after any what-if, and whether
        that ``moved`` the node.

    Examples
    --------
    >>> import rbsbm
    >>> network = rbsbm.planted(90, 3, 9, within=0.4, signal=4).network
    >>> run = rbsbm.Run(network, rbsbm.RBSBM(3).fit(network))
    >>> why = rbsbm.explain_node(run, "7")
    >>> why.margin > 0, why.parts["part"][0]
    (True, 'links')
    >>> rbsbm.explain_node(run, "7", without=["x1"]).moved
    False
    """
    row = run.row(node)
    community = int(run.labels[row])
    terms = run.model.covariate_terms(run.network, row)
    kept = np.ones(len(terms), dtype=bool)
    kept[[run.covariate_index(name) for name in without]] = False
    total = run.scores.total[row] - terms[~kept].sum(axis=0)
    if against is None:
        against = int(np.where(np.arange(run.k) == community, -np.inf, total).argmax())
    run.check_community(against)

    leads = (terms[:, community] - terms[:, against]) * kept
    order = np.argsort(-np.abs(leads), kind="stable")[: np.count_nonzero(leads)]
    links, size = (term[row, community] - term[row, against] for term in (run.scores.links, run.scores.size))
    parts = pd.DataFrame(
        {
            "part": ["links", *_facts(run, row, order), "community size"],
            "kind": ["links", *["covariate"] * len(order), "size"],
            "covariate": ["", *run.network.covariates.names[order], ""],
            "value": [links, *leads[order], size],
        }
    )
    moved = bool(total.max() > total[community])
    if without:
        outcome = "move to" if moved else "stay in"
        title = community_titles(run)[int(total.argmax()) if moved else community]
        sentence = f"Without {listed(list(without))}, {run.network.names[row]} would {outcome} “{title}”."
    else:
        sentence = _reason(run, row, against, parts)
    return Explanation(community, against, parts, softmax(total), moved, sentence)


def _facts(run: Run, row: int, indices: np.ndarray) -> list[str]:
    """What is true of the node: "physics", "not retired", "age = 52"."""
    covariates = run.network.covariates
    values = covariates.values[[row]].toarray()[0, indices]
    return [
        f"{name} = {value:.7g}" if kind == "number" else name if value else f"not {name}"
        for name, kind, value in zip(
            covariates.names[indices], covariates.kinds[indices], values, strict=True
        )
    ]


def _reason(run: Run, row: int, against: int, parts: pd.DataFrame) -> str:
    titles, name = community_titles(run), run.network.names[row]
    if against == run.labels[row]:
        return f"{name} is in “{titles[against]}”."
    least, is_covariate = 0.1 * parts["value"].abs().max(), parts["kind"] == "covariate"
    # Many words can each be too slight to name, and still carry half the margin.
    slight = parts["value"][is_covariate & (parts["value"].abs() <= least)]
    label = "its covariates together" if len(slight) == is_covariate.sum() else "its other covariates"
    together = pd.DataFrame({"part": [label], "kind": ["covariate"], "value": [slight.sum()]})
    ranked = pd.concat([parts, together], ignore_index=True).sort_values("value", ascending=False)
    strong = ranked["value"].abs() > least
    phrases = ranked["part"].mask(ranked["kind"] == "links", "its links")
    pros = phrases[strong & (ranked["value"] > 0)].tolist()[:3]
    cons = phrases[strong & (ranked["value"] < 0)].tolist()[::-1][:2]
    sentence = (
        f"{name} is in “{titles[run.labels[row]]}” rather than “{titles[against]}” "
        f"by a margin of {number(parts['value'].sum())}."
    )
    sides = ("What speaks for that", pros), ("What speaks against", cons)
    reasons = [f"{side}: {listed(items)}." for side, items in sides if items]
    return " ".join([sentence, *reasons])


def movers(run: Run, covariates: Sequence[str]) -> pd.DataFrame:
    """Nodes whose best community changes once these covariates leave their scores. Nothing is refitted."""
    total = run.scores.total.copy()
    for name in set(covariates):
        total -= run.model.covariate_effect(run.network, run.covariate_index(name))
    rows = np.flatnonzero(total.max(axis=1) > total[np.arange(len(total)), run.labels])
    return run.node_table(rows).assign(to=total[rows].argmax(axis=1))
