"""Take the result away, or delete it."""

from functools import partial

import streamlit as st

from rbsbm.export.code import python_code, shell_command
from rbsbm.export.graphs import gexf_bytes, graphml_bytes
from rbsbm.export.report import report_html
from rbsbm.export.saved import run_bytes
from rbsbm.export.sheets import csv_bytes, excel_bytes
from rbsbm.export.tables import result_tables
from rbsbm.run import Run
from ui import downloads, page, session, text
from ui.server import server
from ui.store import KEEP_DAYS

page.header("Export", "Take the result with you. Every figure also has its own SVG and PNG buttons.")


def table_csv(run: Run, name: str) -> bytes:
    return csv_bytes(result_tables(run)[name])


def files(run: Run) -> None:
    report, saved, tables, graphs = (
        column.container(border=True, height="stretch") for _ in range(2) for column in st.columns(2)
    )
    with report:
        st.markdown(
            "**Report**  \nOne page with the summaries, figures, method and settings. It opens offline."
        )
        downloads.button("report.html", "report.html", partial(report_html, run), primary=True)
    with saved:
        st.markdown("**The whole run**  \nData, settings, fit and your names. Upload it later to carry on.")
        downloads.button("run.rbsbm", "run.rbsbm", partial(run_bytes, run))
    with tables:
        st.markdown("**Tables**  \nUnder your own ids, so they join back to your files.")
        with st.container(horizontal=True, gap="xsmall"):
            downloads.button("All in Excel", "results.xlsx", lambda: excel_bytes(result_tables(run)))
            for name in ("memberships", "members", "communities", "weights", "blocks"):
                downloads.button(f"{name}.csv", f"{name}.csv", partial(table_csv, run, name))
    with graphs:
        st.markdown("**Network**  \nWith communities, colours and positions.")
        with st.container(horizontal=True, gap="xsmall"):
            downloads.button("GEXF for Gephi", "network.gexf", partial(gexf_bytes, run))
            downloads.button("GraphML for Cytoscape", "network.graphml", partial(graphml_bytes, run))

    st.header("Make this fit again", anchor=False)
    python, shell = st.tabs(["In Python", "On the command line"])
    python.code(python_code(run), "python", wrap_lines=True)
    shell.code(shell_command(run), "bash", wrap_lines=True)


def delete() -> None:
    server().delete(session.workspace())
    st.session_state.clear()
    st.session_state.update(script_loaded=True, url_is_stale=True)
    session.go_to("data")
    st.toast("Your files, fits and names are deleted.")


with st.container():
    if shown := session.shown():
        files(shown[1])
    else:
        text.notice("There is nothing to export until this data is fitted.")
        page.fit_button()

st.header("Your data on this server", anchor=False)
st.markdown(
    f"Your files, fits and names are kept for up to {KEEP_DAYS} days after your last visit. "
    "Bookmark this address to come back to them. **Anyone who has the address can see and change them.**"
)
with st.popover("Delete my data", icon=":material/delete:"):
    st.markdown("This removes all your files, fits and names, and cannot be undone.")
    st.button("Delete everything", type="primary", on_click=delete)
