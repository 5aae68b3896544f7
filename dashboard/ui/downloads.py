"""Download buttons. A file is made only when its button is pressed."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from rbsbm.export.sheets import csv_bytes


def button(label: str, name: str, content: Callable[[], bytes | str], *, primary: bool = False) -> None:
    st.download_button(
        label,
        content,
        file_name=name,
        key=f"download-{name}",
        on_click="ignore",
        icon=":material/download:",
        type="primary" if primary else "secondary",
    )


def table(label: str, name: str, frame: pd.DataFrame) -> None:
    """A table of the library's as CSV, with communities counted from 1."""
    numbered = {
        column: frame[column] + 1
        for column in ("community", "to", "first", "second", "usual")
        if column in frame
    }
    button(label, name, lambda: csv_bytes(frame.drop(columns="row", errors="ignore").assign(**numbered)))
