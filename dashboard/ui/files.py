"""The files of a study: add some, or take one away."""

from dataclasses import replace

import streamlit as st

from rbsbm.phrases import counted
from rbsbm.reading.options import OPTIONS
from ui import session, text
from ui.datasets import Dataset


def base() -> Dataset | None:
    """What new files would join."""
    workspace = session.workspace()
    return next(
        (each for each in (workspace.draft, workspace.dataset) if each and each.kind == "upload"), None
    )


def add(uploads: list[tuple[str, bytes]]) -> None:
    workspace, earlier = session.workspace(), base()
    if earlier is None:
        return _use(workspace.receive(uploads))
    reading = workspace.loaded(earlier).reading
    if reading and all(guess.option != "edge_tables" for guess in reading.guesses):  # so ask again
        earlier = replace(earlier, options={k: v for k, v in earlier.options.items() if k != "edge_tables"})
    dataset = workspace.receive(uploads, earlier)
    if dataset.kind == "upload" and (gone := sum(pair not in dataset.files for pair in earlier.files)):
        workspace.remark = (
            f"Replaced {counted(gone, 'file')} of the same name or content. Earlier fits are kept."
        )
    _use(dataset)


def _use(dataset: Dataset) -> None:
    """Earlier choices give way if they name a column or a relation that went with a file."""
    workspace = session.workspace()
    without_names = {
        name: value
        for name, value in dataset.options.items()
        if OPTIONS[name].keyed_by not in ("column", "relation") and OPTIONS[name].metavar != "COLUMN"
    }
    for options in (dataset.options, without_names):
        loaded = workspace.loaded(simpler := replace(dataset, options=options))
        if loaded.network or loaded.question:
            st.session_state.reset_options = simpler if options != dataset.options else None
            dataset = simpler
            break
    session.choose(dataset)


def listing(dataset: Dataset) -> None:
    workspace = session.workspace()
    if dataset.files:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="files"):
            for index, (name, _) in enumerate(dataset.files if len(dataset.files) > 1 else ()):
                others = dataset.with_files([*dataset.files[:index], *dataset.files[index + 1 :]])
                label = f"Remove {text.label(name)}"
                st.button(label, key=f"remove-{index}", icon=":material/close:", on_click=_use, args=[others])
            if workspace.dataset and workspace.dataset.files:
                st.button(
                    "New study", icon=":material/add:", on_click=session.new_study, help="For other data"
                )
    if st.session_state.get("reset_options") == dataset:
        text.notice("Your choices about columns and relations did not suit these files, and were reset.")
    if workspace.fit is None and workspace.fits and not workspace.draft:
        kept = counted(len(workspace.fits), "earlier fit")
        text.paragraph(f"The list at the side keeps {kept}, with the files and your names.", "quiet")
    if workspace.unfitted:
        label = f"Return to the data that you had not fitted yet: {text.label(workspace.unfitted.title)}"
        st.button(label, icon=":material/undo:", on_click=workspace.choose, args=[workspace.unfitted])


def offer_own_study() -> None:
    """For files that were meant as another network, and not as more of this one."""
    workspace = session.workspace()
    if (draft := workspace.draft) and (earlier := workspace.dataset):
        new = [pair for pair in draft.files if pair not in earlier.files]
        if 0 < len(new) < len(draft.files):
            alone = replace(draft.with_files(new), options={})
            st.button(
                "Start a new study with the new files", on_click=lambda: session.choose(alone, apart=True)
            )
