"""The report's title, sections and notes. The title and notes are kept with the fit."""

from functools import partial

import streamlit as st

from rbsbm.analysis.naming import community_titles
from rbsbm.export.report import SECTIONS, USUAL_SECTIONS, report_html
from rbsbm.run import Run
from ui import downloads, session
from ui.fits import Fit
from ui.revisions import place


def draw(fit: Fit, run: Run) -> None:
    st.markdown(
        "**Report**  \nA first page with the findings and the figure, then the sections that you pick."
    )
    title = st.text_input("Title", fit.title, key=f"report-title-{fit.key}", placeholder="Optional")
    sections = st.pills(
        "Sections",
        list(SECTIONS),
        selection_mode="multi",
        default=USUAL_SECTIONS,
        format_func=SECTIONS.__getitem__,
        key="report-sections",
        persist_state="session",
    )
    keys = [place(run.level, community) for community in range(run.k)]
    titles = community_titles(run)
    community = st.selectbox("Your note on", range(run.k), format_func=titles.__getitem__)
    key = keys[community]
    note = st.text_area(
        "Note",
        fit.notes.get(key, ""),
        key=f"report-note-{fit.file}-{key}",
        height=68,
        label_visibility="collapsed",
    )
    if (title, note.strip()) != (fit.title, fit.notes.get(key, "").strip()):
        session.workspace().annotate(fit, title, fit.notes | {key: note})
    downloads.button("report.html", "report.html", partial(_report, fit, run, sections, keys), primary=True)


def _report(fit: Fit, run: Run, sections: list[str], keys: list[str]) -> str:
    notes = {community: fit.notes[key] for community, key in enumerate(keys) if key in fit.notes}
    return report_html(run, title=fit.title, sections=sections, notes=notes)
