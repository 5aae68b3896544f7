"""The Python code and the command that give the same fit again."""

import json
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from rbsbm.reading.options import flag_of, flags_from
from rbsbm.run import Run, Source, annotations

# Where data came from Python objects, the saved run is the only file that holds them.
SAVED_RUN = "run.rbsbm"
SHORT_FLAGS = {"n_nodes": "-n", "n_communities": "-k", "n_covariates": "-m", "random_state": "--seed"}


def python_code(run: Run) -> str:
    source = run.source
    if source.simulation:
        call = _call(f"rbsbm.{source.simulation['function']}", [], source.simulation["arguments"])
        lines = [f"network = {call}.network"]
    elif _names_files(source):
        lines = [f"network = {_call('rbsbm.read_network', list(source.files), source.options)}"]
    else:
        lines = [f"network = rbsbm.load_run({SAVED_RUN!r}).network  # save this run beside the script"]
    if dropped := _still_to_drop(run):
        lines.append(f"network = rbsbm.drop_covariates(network, {dropped!r})")
    lines += [
        f"model = {_call(f'rbsbm.{type(run.model).__name__}', [], _settings(run))}.fit(network)",
        "run = rbsbm.Run(network, model)",
        *_annotating(run),
    ]
    return "\n".join(
        ["import rbsbm", "", *lines, 'print(rbsbm.describe_communities(run)[["title", "size"]])', ""]
    )


def _annotating(run: Run) -> Iterator[str]:
    """The steps that name and assess each level, ending on the one that is shown."""
    by_level = annotations(run)
    for level in [*sorted(by_level.keys() - {run.level}), run.level]:
        names, stability = by_level.get(level, ({}, None))
        if len(run.model.levels_) > 1:
            yield f"run = run.at_level({level})"
        if names:
            yield f"run = run.with_names({dict(names)!r})"
        if stability is not None:
            yield f"run = rbsbm.assess_stability(run, n_refits={stability.n_refits})"


def shell_command(run: Run) -> str:
    """Quoted for a POSIX shell."""
    source, commands = run.source, []
    if source.simulation:
        generator = {"generator": source.simulation["function"], **source.simulation["arguments"]}
        commands.append(["rbsbm", "simulate", "--out", "simulated", *_flags(generator)])
        inputs = ["simulated"]
    elif _names_files(source):
        paths = [f"./{file}" if file.startswith("-") else file for file in source.files]
        inputs = [*paths, *flags_from(dict(source.options))]
    else:
        inputs = [SAVED_RUN]
    settings = _flags({"model": run.model.model_name, **_settings(run)})
    if len(run.model.levels_) > 1:
        settings += ["--level", str(run.level + 1)]
    dropped = [f"--without={name}" for name in _still_to_drop(run)]
    stability = [] if run.stability is None else ["--stability", "--refits", str(run.stability.n_refits)]
    commands.append(["rbsbm", "fit", *inputs, *settings, *dropped, *stability, "--out", "result"])
    return " && ".join(map(shlex.join, commands))


def _names_files(source: Source) -> bool:
    return bool(source.files) or "edges" in source.options


def _still_to_drop(run: Run) -> list[str]:
    """A saved run already lacks them."""
    return list(run.source.dropped) if _names_files(run.source) or run.source.simulation else []


def _settings(run: Run) -> dict[str, Any]:
    """The two that matter most, and any other that is not at its default."""
    defaults = type(run.model)().settings()
    return {
        name: value
        for name, value in run.model.settings().items()
        if value != defaults[name] or name in ("n_communities", "random_state")
    }


def _call(function: str, arguments: list[str], keywords: Mapping[str, Any]) -> str:
    parts = [*map(repr, arguments), *(f"{name}={value!r}" for name, value in keywords.items())]
    if len(inline := ", ".join(parts)) <= 60:
        return f"{function}({inline})"
    return "\n    ".join([f"{function}(", *(f"{part}," for part in parts)]) + "\n)"


def _flags(settings: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in settings.items():
        flag = SHORT_FLAGS.get(name, flag_of(name))
        if isinstance(value, bool):
            words.append(flag if value else flag.replace("--", "--no-", 1))
        elif value is not None:
            words += [flag, value if isinstance(value, str) else json.dumps(value)]
    return words
