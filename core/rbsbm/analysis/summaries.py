"""Each community in a few sentences, whose every figure comes from a claim."""

import numpy as np

from rbsbm.analysis.blocks import link_counts
from rbsbm.analysis.claims import Claim, Statement
from rbsbm.analysis.covariates import contrast, covariate_marks, established_scores
from rbsbm.analysis.evidence import credit
from rbsbm.analysis.naming import community_titles
from rbsbm.analysis.profiles import profile
from rbsbm.analysis.significance import findings
from rbsbm.analysis.wording import isolated, listed, percent
from rbsbm.phrases import counted
from rbsbm.run import Run

_MOST_MARKS, _MOST_LACKS = 3, 2


def summaries(run: Run) -> list[Statement]:
    titles, shaky = community_titles(run), covariate_marks(run) == "shaky"
    return [_summary(run, community, titles, shaky[:, community]) for community in range(run.k)]


def _summary(run: Run, community: int, titles: list[str], shaky: np.ndarray) -> Statement:
    size = Claim(community, "members", int(run.sizes[community]), run.network.n_nodes)
    if not size.value:
        return Statement("No node has this as its main community.", (size,))
    share = percent(size.value / size.comparison)
    sentences = [Statement(f"{counted(int(size.value), 'node')}, {share} of the network.", (size,))]
    if run.k > 1:
        sentences += [
            *_covariates(run, community, shaky),
            _links(run, community, titles),
            _credit(run, community),
        ]
    if run.stability is not None:
        overlap = Claim(community, "overlap in refits", float(run.stability.communities[community]))
        verdict = "It is shaky: refits" if run.stability.shaky_communities[community] else "Refits"
        sentences.append(
            Statement(f"{verdict} find it again with {percent(overlap.value)} overlap.", (overlap,))
        )
    return Statement.join(" ", sentences)


def _covariates(run: Run, community: int, shaky: np.ndarray) -> list[Statement]:
    covariates, scores = run.network.covariates, established_scores(run)[:, community]
    order = np.flatnonzero(scores)
    order = order[np.argsort(-scores[order], kind="stable")]
    marks = order[scores[order] > 0][:_MOST_MARKS]
    # That partners lack "status: associate" goes without saying.
    implied = (covariates.kinds[order] == "category") & np.isin(
        covariates.group_of[order], covariates.group_of[marks]
    )
    lacks = order[(scores[order] < 0) & ~implied][::-1][:_MOST_LACKS]
    sentences = []
    for opening, indices in (("Marked by", marks), ("Low on", lacks)):
        if levels := [_level(run, community, index, shaky[index]) for index in indices]:
            text = f"{opening} {listed([level.text for level in levels])}."
            sentences.append(Statement(text, Statement.join("", levels).claims))
    if sentences or not len(covariates):
        return sentences
    if not run.model.has_structure_:
        return [Statement("No covariate sets it apart beyond chance: the split itself may be chance.")]
    if findings(run).apparent[:, community].any():
        return [
            Statement("No covariate sets it apart beyond chance: some differ, but it was drawn along them.")
        ]
    return [Statement("No covariate sets it apart beyond chance.")]


def _level(run: Run, community: int, index: int, is_shaky: bool) -> Statement:
    covariates, means = run.network.covariates, profile(run)
    about = (covariates.names[index],)
    level = Claim(community, "level", means.here[index, community], means.overall[index], about)
    parts = [Statement(contrast(covariates.kinds[index], level.value, level.comparison), (level,))]
    if (known := int(means.known[index, community])) < run.sizes[community]:
        parts.append(Statement(f"known for {known:,}", (Claim(community, "known", known, about=about),)))
    inside = Statement.join("; ", [*parts, Statement("shaky" if is_shaky else "")])
    return Statement(f"{isolated(about[0])} ({inside.text})", inside.claims)


def _links(run: Run, community: int, titles: list[str]) -> Statement:
    counts = link_counts(run)
    with_others = counts[community] + counts[:, community] * run.network.directed
    with_others[community] = 0
    partner = int(with_others.argmax())
    inside, outside, most = (
        int(counts[community, community]),
        int(with_others.sum()),
        int(with_others[partner]),
    )
    claims = Claim(community, "links inside", inside), Claim(community, "links outside", outside)
    if not inside + outside:
        return Statement("Its members have no links.", claims)
    opening = f"Its members have {counted(inside, 'link') if inside else 'no links'} among themselves"
    if not outside:
        return Statement(f"{opening} and none with others.", claims)
    whither = ", all with" if most == outside else f". Its main partner, with {most:,}, is"
    return Statement(
        f"{opening} and {outside:,} with others{whither} “{titles[partner]}”.",
        (*claims, Claim(community, "links with", most, other=partner)),
    )


def _credit(run: Run, community: int) -> Statement:
    claims = [
        Claim(community, "credit", float(shares[community]), about=(source,))
        for source, shares in credit(run).items()
    ]
    if not len(run.network.covariates) or not any(claim.value for claim in claims):
        return Statement("")
    parts = listed([f"{claim.value:.0%} on {claim.about[0]}" for claim in claims])
    return Statement(f"The model's case for it rests {parts}.", tuple(claims))
