"""The whole result as one HTML file that opens offline."""

from collections.abc import Iterator
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from rbsbm import __version__
from rbsbm.analysis.agreement import class_agreement, recovery
from rbsbm.analysis.communities import describe_communities, fit_notes, fit_warnings
from rbsbm.analysis.wording import network_counts
from rbsbm.export.code import python_code, shell_command
from rbsbm.figures import browser, checks, communities, fitting, heatmaps, memberships, network
from rbsbm.figures import recovery as recovery_figures
from rbsbm.figures.figure import Figure
from rbsbm.figures.palette import community_colour
from rbsbm.phrases import counted
from rbsbm.run import Run


def report_html(run: Run) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string(
        files("rbsbm.export").joinpath("report.html").read_text(encoding="utf-8")
    )
    has_covariates = len(run.network.covariates) > 0
    return template.render(
        run=run,
        version=__version__,
        headline=f"{run.k} communities" if run.k > 1 else "One community",
        counts=network_counts(run.network),
        warnings=fit_warnings(run),
        overview=communities.overview(run),
        network=network.network_figure(run),
        communities=[
            {
                **described,
                "colour": community_colour(community),
                "figures": list(_community_figures(run, community)) if run.sizes[community] else [],
            }
            for community, described in enumerate(describe_communities(run).to_dict("records"))
        ],
        structure=[
            heatmaps.block_heatmap(run),
            *([heatmaps.weight_heatmap(run)] if has_covariates else []),
            memberships.stacked_bars(run),
            *([memberships.node_grid(run)] if run.is_mixed else []),
        ],
        checks=list(_check_figures(run)),
        recovery=list(_recovery_figures(run)),
        agreement=(agreement := class_agreement(run)),
        confusion=agreement and checks.confusion_heatmap(run, agreement),
        iterations=counted(run.model.n_iter_, "iteration"),
        notes=[*fit_notes(run), *run.network.notes],
        python=python_code(run),
        command=shell_command(run),
        script=browser.script(),
        stylesheet=browser.stylesheet(),
    )


def _community_figures(run: Run, community: int) -> Iterator[Figure]:
    yield communities.member_cloud(run, community)
    if len(run.network.covariates):
        yield communities.covariate_cloud(run, community)
    yield communities.member_table(run, community)
    if len(run.network.covariates):
        yield communities.covariate_bars(run, community)


def _check_figures(run: Run) -> Iterator[Figure]:
    if run.stability is not None:
        yield checks.stability_bars(run, run.stability)
        yield checks.unstable_table(run, run.stability)
    if selection := run.model.selection_:
        yield fitting.k_curve(list(zip(selection.ks, selection.bounds, strict=True)), run.k)
    yield fitting.bound_curve(run.model.history_.tolist())


def _recovery_figures(run: Run) -> Iterator[Figure]:
    if recovered := recovery(run):
        yield from recovery_figures.block_pair(recovered)
        if len(run.network.covariates):
            yield from recovery_figures.weight_pair(recovered)
        yield recovery_figures.divergence_histogram(recovered)
