"""The parts of pages that depend on what the links say: relations, weights, times and modes."""

import streamlit as st

from rbsbm.analysis.naming import community_titles
from rbsbm.analysis.periods import moving_nodes, no_movers_text, periods
from rbsbm.analysis.relations import is_signed, positive, says_more
from rbsbm.figures import periods as over_time
from rbsbm.figures.heatmaps import block_heatmap, block_measures, block_table
from rbsbm.figures.relations import mode_table, relation_table
from rbsbm.run import Run
from ui import downloads, pager, session, show, text


def relation_switch(run: Run, label: str, key: str) -> int | None:
    """A relation's place in the network's, or None for all ties. There is no switch if there is no choice."""
    names: dict[int | None, str] = dict(enumerate(relation.name for relation in run.network.relations))
    if len(names) == 1:
        return 0 if is_signed(run.network) else None
    if len(positive(run.network)) > 1:
        names = {None: "Any positive link" if is_signed(run.network) else "Any relation", **names}
    options = list(names)
    place = st.selectbox(
        label,
        range(len(options)),
        format_func=lambda place: names[options[place]],
        key=f"{key}-{session.selection().fit}",
        persist_state="session",
        width=320,
    )
    return options[place]


def blocks(run: Run) -> None:
    """How the communities link: in all, by relation, and by period."""
    block = session.selection().block
    with st.container():
        if says_more(run.network) and run.k > 1:
            show.figure(relation_table(run), "relations")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        relation = relation_switch(run, "Relation", "relation")
        measures, measure = block_measures(run, relation), None
        if len(measures) > 1:
            measure = st.selectbox("Cells show", measures, format_func=measures.__getitem__, width=320)
    among = pager.page_of_communities(run, "blocks")
    matrix, edges = st.columns([3, 2], gap="medium") if run.k <= 14 else (st.container(), st.container())
    with matrix:
        if among:
            show.figure(block_heatmap(run, block, relation, measure, among), "blocks", stay=["block"])
    with edges:
        if block is None:
            text.notice("Click a cell to see the links behind it.")
        else:
            show.figure(block_table(run, *block, relation), "block-edges")
    if periods(run):
        _over_time(run, relation)


def _over_time(run: Run, relation: int | None) -> None:
    st.header("Over time", anchor=False)
    show.figure(over_time.period_bars(run, relation), "periods")
    if run.k == 1:
        return
    if len(movers := moving_nodes(run, relation)):
        show.figure(over_time.moving_table(run, relation), "moving")
        downloads.table("As CSV", "moves.csv", movers)
    else:
        text.notice(no_movers_text(run, relation))
    if among := pager.page_of_communities(run, "inside"):
        show.figure(over_time.inside_heatmap(run, relation, among), "inside")
    community = st.selectbox(
        "Follow one community",
        range(run.k),
        session.selection().community,
        community_titles(run).__getitem__,
        width=420,
    )
    show.figure(over_time.partner_heatmap(run, community, relation), "partners")


def modes(run: Run, community: int) -> None:
    if run.network.modes is not None:
        show.side_by_side(**{f"mode-{mode}": mode_table(run, community, mode) for mode in (0, 1)})
