"""Where a network comes from, as a small record that can be saved, and how to get the network from it."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from rbsbm import simulate
from rbsbm.data.network import Network
from rbsbm.errors import InputError
from rbsbm.export.saved import load_run
from rbsbm.reading.reader import Reading, read
from rbsbm.reading.samples import Sample, catalogue
from rbsbm.run import Source


@dataclass(frozen=True)
class Dataset:
    kind: Literal["sample", "upload", "saved", "simulation"]
    title: str
    key: str = ""  # of a sample, or the name of the simulating function
    files: list[list[str]] = field(default_factory=list)  # [the user's name for it, the store's]
    options: dict[str, Any] = field(default_factory=dict)  # of the reader, or of the simulating function

    @classmethod
    def of_sample(cls, sample: Sample) -> "Dataset":
        return cls("sample", sample.title, sample.key, options=dict(sample.options))

    @classmethod
    def of_uploads(cls, uploads: list[tuple[str, bytes]]) -> "Dataset":
        files = [[name, f"{hashlib.sha256(content).hexdigest()}.upload"] for name, content in uploads]
        kind: Literal["saved", "upload"] = (
            "saved" if any(name.endswith(".rbsbm") for name, _ in files) else "upload"
        )
        return cls(kind, ", ".join(name for name, _ in files), files=files)


@dataclass(frozen=True, eq=False)
class Loaded:
    """Without a network, either `problem` or one of the reading's questions says why."""

    network: Network | None = None
    source: Source = field(default_factory=Source)
    reading: Reading | None = None
    truth: simulate.Simulation | None = None
    problem: str | None = None


def load(dataset: Dataset, stored: Callable[[str], bytes]) -> Loaded:
    """`stored` gives the content of a file in the store."""
    try:
        match dataset.kind:
            case "simulation":
                truth = getattr(simulate, dataset.key)(**dataset.options)
                recipe = {"function": dataset.key, "arguments": dataset.options}
                return Loaded(truth.network, Source(simulation=recipe), truth=truth)
            case "saved":
                if len(dataset.files) > 1:
                    raise InputError("A saved run holds its own data. Upload it without other files.")
                run = load_run(stored(dataset.files[0][1]))
                return Loaded(run.network, run.source, truth=run.truth)
            case "sample":
                paths = _sample(dataset.key).files()
                reading, names = read(*paths, **dataset.options), [str(path) for path in paths]
            case "upload":
                uploads = [(name, stored(file)) for name, file in dataset.files]
                reading, names = read(*uploads, **dataset.options), [name for name, _ in uploads]
    except InputError as error:
        return Loaded(problem=str(error))
    return Loaded(reading.network, Source(tuple(names), dataset.options), reading, problem=reading.problem)


def _sample(key: str) -> Sample:
    for sample in catalogue():
        if sample.key == key:
            return sample
    raise InputError(f"The sample {key!r} is no longer on this server. Pick another.")
