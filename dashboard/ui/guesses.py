"""How the files were read: every guess of the reader as a box that can be changed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from rbsbm.phrases import counted
from rbsbm.reading.decisions import Guess
from rbsbm.reading.reader import Reading
from ui import session, text
from ui.datasets import Dataset

_FORMAT_OPTIONS = ("encoding", "delimiter", "header", "decimal")
_MAX_COLUMNS = 24


def questions(dataset: Dataset, reading: Reading) -> None:
    for guess in reading.questions:
        text.notice(guess.reason, "warning")
        _box(dataset, guess)


def review(dataset: Dataset, reading: Reading) -> None:
    settled = [guess for guess in reading.guesses if not guess.open]
    if not reading.tables and not settled:
        return
    st.header("How the files were read", anchor=False)
    st.caption("These are guesses from the content. Change any that is wrong, and the files are read again.")
    if overall := [guess for guess in settled if not guess.table]:
        with st.container(border=True):
            text.paragraph("The whole network", "strong")
            _boxes(dataset, overall)
    for index, table in enumerate(reading.tables):
        own = [guess for guess in settled if guess.table == table.name]
        columns = [guess for guess in own if guess.option == "kind"]
        with st.container(border=True):
            text.paragraph(f"{table.name} · {counted(table.n_rows, 'row')}", "strong")
            st.dataframe(
                table.preview(20).iloc[:, :50], hide_index=True, height=176 if table.n_rows > 4 else "auto"
            )
            _boxes(dataset, [guess for guess in own if guess.option not in ("kind", *_FORMAT_OPTIONS)])
            if columns:
                text.paragraph("What each column is taken for", "strong")
            if len(columns) > _MAX_COLUMNS:
                columns.sort(key=lambda guess: guess.value == "ignore")
                typed = st.text_input(
                    f"Find one of the {len(columns):,} columns ({_MAX_COLUMNS} are shown)",
                    key=f"columns-{index}",
                )
                columns = [guess for guess in columns if typed.casefold() in guess.label.casefold()]
            _boxes(dataset, columns[:_MAX_COLUMNS])
            if formats := [guess for guess in own if guess.option in _FORMAT_OPTIONS]:
                with st.expander("File format", type="compact"):
                    _boxes(dataset, formats)


def _boxes(dataset: Dataset, guesses: Sequence[Guess]) -> None:
    if not guesses:
        return
    grid = st.grid(5, min_column_width=280)
    for guess in sorted(guesses, key=lambda guess: guess.option != "role"):
        with grid.container(gap="xxsmall"):
            _box(dataset, guess)
            text.paragraph(guess.reason, "quiet")
        if guess.option == "weight" and guess.value:
            with grid:
                _number(
                    dataset, "min_weight", "Minimum weight of a link", placeholder="No minimum", format="%g"
                )
        if guess.option == "binning" and guess.value != "none":
            with grid:
                _number(dataset, "bins", "Number of bins", placeholder="10", min_value=2, max_value=100)


def _box(dataset: Dataset, guess: Guess) -> None:
    key = f"guess-{guess.option}-{guess.table}-{guess.subject}"
    st.session_state[key] = None if guess.open else guess.value
    st.selectbox(
        text.label(guess.label) if guess.option == "kind" else guess.label,
        guess.choices,
        index=None if guess.open else 0,
        format_func=guess.describe,
        placeholder="Choose one",
        key=key,
        on_change=lambda: _read_with(dataset, guess.choose(dataset.options, st.session_state[key])),
    )


def _number(dataset: Dataset, option: str, label: str, **settings: Any) -> None:
    def changed() -> None:
        options = dataset.options | {option: st.session_state[option]}
        _read_with(dataset, {name: value for name, value in options.items() if value is not None})

    st.session_state[option] = dataset.options.get(option)
    st.number_input(label, value=None, key=option, on_change=changed, **settings)


def _read_with(dataset: Dataset, options: dict[str, Any]) -> None:
    session.workspace().choose(replace(dataset, options=options))
