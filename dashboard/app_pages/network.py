"""The network itself, and how its communities link."""

import streamlit as st

from rbsbm.analysis.why import explain_node
from rbsbm.figures.heatmaps import block_heatmap, block_table
from rbsbm.figures.network import network_figure
from ui import page, session, show, text

run = page.results("Network", "Click a node to select it. Drag to move, and hold Ctrl and scroll to zoom.")
selection = session.selection()

show.figure(
    network_figure(run, selected=selection.node, height=460 if run.network.n_nodes <= 1000 else 580),
    "network",
    stay=["node"],
)
with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="selected-node"):
    if selection.node is not None:
        text.notice(explain_node(run, selection.node).sentence)
        st.page_link("app_pages/nodes.py", label="See why", icon=":material/arrow_forward:")

matrix, edges = st.columns([3, 2], gap="medium") if run.k <= 14 else (st.container(), st.container())
with matrix:
    show.figure(block_heatmap(run, selection.block), "blocks", stay=["block"])
with edges:
    if selection.block is None:
        text.notice("Click a cell to see the links behind it.")
    else:
        show.figure(block_table(run, *selection.block), "block-edges")
