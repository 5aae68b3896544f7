"""What is on show and what is running, beside every page."""

from collections.abc import Iterator
from itertools import count

import streamlit as st

from rbsbm.figures.figure import shorten
from ui import session, studies, text
from ui.jobs import Job
from ui.server import server

REFRESH_SECONDS = 0.4


def draw() -> None:
    workspace = session.workspace()
    with st.sidebar:
        if job := session.running_job():
            _progress(job, count())
        studies.button("Your studies", "sidebar-studies")
        if workspace.dataset is not None:  # and not a draft, of which no page shows results
            text.paragraph(shorten(workspace.name or workspace.dataset.title, 70), "strong")
        labels = workspace.fit_labels()
        st.session_state.shown_fit = session.selection().fit or None
        st.selectbox(
            "Fit on show",
            labels,
            index=None,
            format_func=labels.__getitem__,
            placeholder="Not fitted yet",
            required=True,
            key="shown_fit",
            on_change=lambda: session.workspace().show(st.session_state.shown_fit),
            disabled=workspace.busy,
            label_visibility="collapsed",
        )


@st.fragment(run_every=REFRESH_SECONDS)
def _progress(job: Job, refreshes: Iterator[int]) -> None:
    # Not on the first call: to restart before the page is drawn would reset its widgets.
    if next(refreshes) and not job.active:
        st.rerun()
    with st.container(border=True):
        st.progress(min(job.progress.fraction, 1.0), f"**{job.title}**  \n{stage(job)}")
        st.button("Cancel", on_click=session.workspace().cancel, disabled=job.stopping, width="stretch")


def stage(job: Job) -> str:
    if job.stopping:
        return "Stopping…"
    place = server().queue.place(job)
    return f"Waiting for the server: number {place} in the queue" if place else job.progress.stage
