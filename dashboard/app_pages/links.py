"""Links that the fit expects but the data lack."""

import streamlit as st

from rbsbm.analysis.links import check_links, link_warnings, links_ready, missing_links, prepare_links
from rbsbm.figures.links import link_table, roc_curves
from ui import downloads, page, search, show, text

run = page.results("Missing links", "Pairs that are not linked, but look as if they should be.")

with st.container():
    if links_ready(run):
        links = missing_links(run)
        for warning in link_warnings(run):
            text.notice(warning, "warning")
        show.figure(link_table(run, links), "links")
        downloads.table("As CSV", "missing_links.csv", links)
        if (node := search.node_box(run, "Search for a node to see its own missing links")) is not None:
            show.figure(link_table(run, missing_links(run, node, 20), node), "node-links")
    else:
        st.markdown("This takes one more fit, to learn what a link that the model has not seen looks like.")
        page.analysis_button("Find missing links", "Finding missing links", run, prepare_links)

st.header("How good are these guesses?", anchor=False)
if check := run.cache.get(check_links):
    text.paragraph(
        f"With {check.n_hidden:,} links hidden, a hidden link outscored an unlinked pair "
        f"{check.auc['explained']:.1%} of the time (the AUC). Guessing would reach 50%."
    )
    with st.container(width=720):
        show.figure(roc_curves(check), "roc")
else:
    st.markdown("Hide a fifth of the links, fit again without them, and see whether they are found.")
    page.analysis_button("Run the check", "Checking on hidden links", run, check_links)
