"""The network figure on a page. A large network is laid out in the background first."""

from typing import Any

import streamlit as st

from rbsbm.figures.network.view import is_quick, lay_out, network_figure
from rbsbm.run import Run
from ui import page, session, show, text

_JOB = "Drawing the network"


def figure(run: Run, key: str, *, stay: tuple[str, ...] = (), **options: Any) -> None:
    """`options` are those of `network_figure`."""
    workspace = session.workspace()
    job = workspace.job
    if is_quick(run):
        show.figure(network_figure(run, **options), key, stay=stay)
    elif job is not None and job.active:
        when = "" if job.title == _JOB else " once the running job has ended"
        text.notice(f"The network will be drawn here{when}. The sidebar shows the progress.")
    elif job is not None and job.title == _JOB and job.status != "done":
        page.analysis_button("Draw the network", _JOB, run, lay_out)
    else:
        workspace.start_analysis(_JOB, run, lay_out)
        st.rerun()  # so that the sidebar follows the job
