"""Widgets that show a part of the selection, and change it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from ui import session
from ui.selection import Selection


def bound(
    name: str, shown: Any, change: Callable[[Selection, Any], Selection] | None = None
) -> dict[str, Any]:
    """Arguments for a widget that holds `shown`. By default its value goes to the field called `name`."""
    key = f"selected-{name}"
    st.session_state[key] = shown

    def changed() -> None:
        value = st.session_state[key]
        if change is None:
            session.select(**{name: value})
        else:
            session.select(change(session.selection(), value))

    return {"key": key, "on_change": changed}
