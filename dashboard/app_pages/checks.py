"""How far to trust the fit."""

import streamlit as st

from rbsbm.analysis.agreement import class_agreement, compare_runs
from rbsbm.figures import checks
from rbsbm.phrases import counted
from ui import downloads, page, pager, session, show, text

run = page.results("How sure?", "Test the result against chance, known classes and other fits.")
workspace, key = session.workspace(), session.selection().fit


def scores(nmi: float, ari: float) -> None:
    text.paragraph(
        f"The match is {nmi:.2f} by shared information (NMI) and {ari:.2f} by pairs of nodes (ARI). "
        "Both are 1 for the same grouping. Unrelated ones score near 0, though small groups lift NMI."
    )


st.header("Would other data give the same answer?", anchor=False)
with st.container():
    if run.stability is None:
        st.markdown(
            "Fit again many times on resampled links and covariates. "
            "Communities and covariates that do not hold up are then marked *shaky* on every page."
        )
        st.button(
            "Check stability",
            type="primary",
            on_click=workspace.start_stability,
            args=[workspace.fits[key]],
            disabled=workspace.busy,
        )
    else:
        text.paragraph(
            f"Over {run.stability.n_refits} refits on resampled links and covariates, "
            f"{run.stability.shaky_communities.sum()} of {run.k} communities proved shaky. "
            "The model's weights and chances of links on other pages now show their likely range."
        )
        show.side_by_side(
            stability=checks.stability_bars(run, run.stability),
            unstable=checks.unstable_table(run, run.stability),
        )

if agreement := class_agreement(run):
    st.header("Does it match the known classes?", anchor=False)
    scores(agreement.nmi, agreement.ari)
    if among := pager.page_of_communities(run, "confusion"):
        show.figure(checks.confusion_heatmap(run, agreement, among), "confusion")

st.header("Does another fit agree?", anchor=False)
others = {other: label for other, label in workspace.fit_labels().items() if other != key}
if not others:
    st.markdown(
        "Make another fit, say with another number of communities or another seed, and compare them here."
    )
elif other := st.selectbox(
    "Compare with",
    others,
    index=None,
    format_func=others.__getitem__,
    placeholder="Another fit",
    key=f"compare-{key}",
    width=520,
):
    second = workspace.run(workspace.fits[other])
    comparison = compare_runs(run, second)
    text.paragraph(
        f"Of {counted(comparison.n_shared, 'node')} in both fits, {len(comparison.moved):,} moved.", "strong"
    )
    scores(comparison.nmi, comparison.ari)
    show.figure(checks.flow_diagram(run, second, comparison), "flows")
    if len(comparison.moved):
        show.figure(checks.moved_table(run, second, comparison), "moved")
        downloads.table("All of them as CSV", "moved.csv", comparison.moved)
