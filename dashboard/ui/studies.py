"""The list of a visitor's studies, and what is said about how they are kept."""

from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

import streamlit as st

from rbsbm.export.saved import run_bytes
from rbsbm.figures.figure import shorten
from rbsbm.phrases import counted
from ui import downloads, privacy, session, text
from ui.server import server
from ui.store import DAY, KEEP_DAYS, StoreError
from ui.study import Study

_SHOWN = 12
_MOST_REMEMBERED = 500
_memory = st.components.v2.component(
    "rbsbm_studies", js=Path(__file__).with_name("studies.js").read_text(encoding="utf-8")
)


def mine() -> list[Study]:
    """The owner's are all of them. Anyone else has those whose addresses their browser has opened."""
    return server().studies(server().store.tokens() if session.is_owner() else st.session_state.tokens)


def remember() -> None:
    """The browser keeps the tokens, so that a shared server needs no record of who made what."""
    state, workspace = st.session_state, session.workspace()

    def recalled() -> None:
        if isinstance(tokens := state["remembered"].tokens, list):
            state.tokens.update(str(token) for token in tokens[-_MOST_REMEMBERED:])

    def resume() -> None:
        if token := state["remembered"].resume:
            session.open_study(str(token))

    data = {
        "token": workspace.token,
        "isOwn": workspace.study.is_own,
        "isStandIn": state.get("stand_in") == workspace.token,
        "ask": not session.is_owner(),
        "known": sorted(state.tokens),
        "most": _MOST_REMEMBERED,
    }
    with st.container(key="memory"):
        _memory(key="remembered", data=data, on_tokens_change=recalled, on_resume_change=resume)


def button(label: str, key: str) -> None:
    if st.button(label, icon=":material/folder_open:", key=key):
        _list()


def reopen(study: Study) -> None:
    session.open_study(study.token)
    found = server().find(study.token)
    session.go_to("communities" if found and found.fit and not found.draft else "data")


@st.dialog("Your studies", width="medium")
def _list() -> None:
    studies = mine()
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("New study", icon=":material/add:", type="primary"):
            session.new_study()
            session.go_to("data")
            st.rerun()
        if len(studies) > _SHOWN:
            typed = st.text_input("Find a study", placeholder="Find a study", label_visibility="collapsed")
            studies = [each for each in studies if typed.casefold() in f"{each.name} {each.data}".casefold()]
    if not studies:
        text.paragraph("None so far. A study appears here once you bring data, or work on a sample.")
    for study in studies[:_SHOWN]:
        _row(study)
    if len(studies) > _SHOWN:
        text.paragraph(f"And {len(studies) - _SHOWN} more. Type a part of the name to find one.", "quiet")
    if session.is_owner():
        st.caption("They stay on this computer until you delete them.")
    else:
        st.caption(
            "These are the studies that this browser has opened. Other visitors see one only if you give "
            f"them its address. Opening one puts its expiry off to {KEEP_DAYS} days from then; a full "
            "server may remove it sooner."
        )
        if st.session_state.is_direct:
            st.caption(
                f"Is this your own computer? Start with `{privacy.MODE}=personal` to keep them for good."
            )


def _row(study: Study) -> None:
    store, is_open = server().store, study.token == session.workspace().token
    facts = [
        *([shorten(study.data, 60)] if study.data != study.name else []),
        counted(study.n_fits, "fit"),
        "open now" if is_open else f"last used {_date(store.last_use(study.token))}",
        *([] if store.is_lasting(study.token) else [f"expires {_expiry(study.token)}"]),
    ]
    with st.container(border=True, horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(gap="xxsmall"):
            text.paragraph(shorten(study.name, 80), "strong")
            text.paragraph(" · ".join(facts), "quiet")
        if st.button("Open", key=f"open-{study.token}"):
            reopen(study)
            st.rerun()
        with st.popover("Rename"):
            name = st.text_input("Name of the study", study.name, max_chars=80, key=f"name-{study.token}")
            if name.split() != study.name.split() and (found := server().find(study.token)):
                found.set_name(name)
                del st.session_state[f"name-{study.token}"]
                st.rerun()
        _delete_button(study, "Delete", f"delete-{study.token}")


def _delete_button(study: Study, label: str, key: str) -> None:
    with st.popover(label):
        text.paragraph(f"This removes the files, fits and names of “{shorten(study.name, 80)}” for good.")
        if not st.button("Delete everything", type="primary", key=key):
            return
        is_open = study.token == session.workspace().token
        try:
            server().delete(study.token)
        except StoreError as error:
            text.notice(str(error), "error")
            return
        if is_open:
            session.new_study()
            session.go_to("data")
        session.workspace().remark = "The study's files, fits and names are deleted."
        st.rerun()


def keeping() -> None:
    """For the Export page."""
    workspace = session.workspace()
    st.header("How this study is kept", anchor=False)
    if workspace.trouble:
        kept = "It is not saved at present."
    elif session.is_owner() and not workspace.study.is_own:
        kept = "This is a sample as it comes. It joins **Your studies** once you change something."
    elif server().store.is_lasting(workspace.token):
        kept = "It stays on this computer until you delete it. **Your studies**, at the side, reopens it."
    else:
        kept = (
            f"It expires on {_expiry(workspace.token)}, unless you open it again before then. If the server "
            "is full, it may go after a day without use."
        )
    st.markdown(kept if session.is_owner() else f"{kept} **Anyone with this address can see and change it.**")
    _delete_button(workspace.study, "Delete this study", "delete-study")


def banners() -> None:
    workspace = session.workspace()
    if remark := workspace.remark:
        workspace.remark = ""
        st.toast(remark, duration="long")
    if not workspace.trouble or not workspace.study.is_own:
        return
    text.notice(
        f"This study is not saved. {workspace.trouble} You can carry on, but the latest work is only in "
        "memory, until the server stops or for a day. Download the run, or make room and try again.",
        "error",
    )
    with st.container(horizontal=True):
        if shown := session.shown():
            downloads.button("Download the run", "unsaved.rbsbm", partial(run_bytes, shown[1]), primary=True)
        st.button("Try to save again", on_click=workspace.save)


def _expiry(token: str) -> str:
    return _date(server().store.last_use(token) + KEEP_DAYS * DAY)


def _date(seconds: float) -> str:
    day = datetime.fromtimestamp(seconds, UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    return f"{day.day} {day:%b %Y}"
