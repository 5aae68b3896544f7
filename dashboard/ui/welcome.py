"""What a new window offers above the sample: your data, your studies, and other samples."""

import streamlit as st

from rbsbm.figures.figure import shorten
from rbsbm.reading.samples import catalogue
from ui import session, studies, text
from ui.datasets import Dataset

SAMPLES = {"school": "Groups within groups", "clinic": "Several kinds of link", "forum": "Free text"}
_RECENT = 3


def draw() -> None:
    workspace = session.workspace()
    if workspace.study.is_own or (dataset := workspace.dataset) is None:
        return
    with st.container(border=True, gap="xsmall", key="welcome"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown("This is a sample.", width="content")
            st.button("Bring your data", icon=":material/upload_file:", on_click=session.go_to, args=["data"])
            st.markdown("Or try", width="content")
            for key, label in SAMPLES.items():
                st.button(label, on_click=_try, args=[key], disabled=key == dataset.key)
        if recent := studies.mine()[:_RECENT]:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                st.markdown("Carry on with", width="content")
                for study in recent:
                    label = text.label(shorten(study.name, 32))
                    st.button(label, key=f"recent-{study.token}", on_click=studies.reopen, args=[study])


def _try(key: str) -> None:
    session.choose(Dataset.of_sample(next(sample for sample in catalogue() if sample.key == key)))
    workspace = session.workspace()
    workspace.start_fit(workspace.request)
