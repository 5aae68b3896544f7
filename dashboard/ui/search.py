"""Search boxes for nodes and covariates."""

from collections.abc import Callable, Sequence

import streamlit as st

from rbsbm.analysis.covariates import search_covariates
from rbsbm.analysis.nodes import search_nodes
from rbsbm.run import Run
from ui import session

# A longer list would slow every click, so the server narrows it first.
_MAX_OPTIONS = 5_000


def node_box(run: Run, placeholder: str) -> str | None:
    """The selected node, which the box shows and changes."""
    network, node = run.network, session.selection().node

    def find(typed: str, limit: int) -> list[str]:
        return search_nodes(run, typed, limit)["id"].tolist()

    def describe(node: str) -> str:
        name = network.names[run.row(node)]
        return name if name == node else f"{name} ({node})"

    with st.container(horizontal=True, vertical_alignment="bottom"):
        options = _options("nodes", network.n_nodes, find, [] if node is None else [node])
        st.session_state.node = node
        st.selectbox(
            "Node",
            options,
            index=None,
            format_func=describe,
            placeholder=placeholder,
            filter_mode="contains",
            key="node",
            on_change=lambda: session.select(node=st.session_state.node),
            label_visibility="collapsed",
        )
    return node


def covariate_box(run: Run) -> tuple[str, ...]:
    """The selected covariates, which the box shows and changes."""
    selected = session.selection().covariates
    with st.container(horizontal=True, vertical_alignment="bottom"):
        options = _options(
            "covariates", len(run.network.covariates), lambda *query: search_covariates(run, *query), selected
        )
        st.session_state.covariates = list(selected)
        st.multiselect(
            "Covariates",
            options,
            placeholder="Search for a covariate; pick several to find the nodes that have them all",
            filter_mode="contains",
            select_all=False,
            key="covariates",
            on_change=lambda: session.select(covariates=tuple(st.session_state.covariates)),
            label_visibility="collapsed",
        )
    return selected


def _options(
    things: str, count: int, find: Callable[[str, int], list[str]], selected: Sequence[str]
) -> list[str]:
    if count <= _MAX_OPTIONS:
        return find("", count)
    typed = st.text_input(
        f"Search all {count:,} {things}, then pick from the matches beside",
        type="search",
        live=True,
        key=f"find-{things}",
    )
    return list(dict.fromkeys([*selected, *find(typed, 200)]))
