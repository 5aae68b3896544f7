"""What the visitor has clicked, and how that is written in the URL."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from rbsbm.errors import InputError
from rbsbm.run import Run

Query = Mapping[str, list[str]]


@dataclass(frozen=True)
class Selection:
    fit: str = ""  # the key of the fit that this is a selection in
    community: int = 0
    covariates: tuple[str, ...] = ()
    node: str | None = None
    block: tuple[int, int] | None = None
    level: int = 0

    @property
    def scope(self) -> str:
        """For the key of a widget that holds a community's number, which means nothing outside it."""
        return f"{self.fit}-{self.level}"

    def picked(self, target: str, value: str) -> "Selection":
        """After a click on a figure; see rbsbm.figures.figure.pick."""
        match target:
            case "community":
                return replace(self, community=int(value))
            case "covariate":
                return replace(self, covariates=(value,))
            case "node":
                return replace(self, node=value)
        first, second = map(int, value.split("-"))
        return replace(self, block=(first, second))

    def within(self, fit: str, run: Run) -> "Selection":
        """Only what exists in this fit and level. Nodes and covariates carry over; numbers do not."""
        everyone, same_fit = range(run.k), (fit, run.level) == (self.fit, self.level)
        node = None
        with suppress(InputError):
            node = None if self.node is None else run.network.ids[run.row(self.node)]
        return Selection(
            fit,
            self.community if same_fit and self.community in everyone else 0,
            tuple(name for name in dict.fromkeys(self.covariates) if name in run.network.covariates.names),
            node,
            self.block if same_fit and self.block and all(end in everyone for end in self.block) else None,
            run.level,
        )

    def to_query(self) -> Query:
        """Communities count from 1 here, as people see them."""
        query = {
            "fit": [self.fit] if self.fit else [],
            "level": [str(self.level + 1)] if self.level else [],
            "community": [str(self.community + 1)] if self.community else [],
            "covariate": list(self.covariates),
            "node": [] if self.node is None else [self.node],
            "block": [str(end + 1) for end in self.block or ()],
        }
        return {name: values for name, values in query.items() if values}

    @classmethod
    def from_query(cls, query: Query) -> "Selection":
        community, block, level = (
            [int(text) - 1 for text in query.get(name, []) if text.isdecimal() and len(text) < 9]
            for name in ("community", "block", "level")
        )
        return cls(
            query.get("fit", [""])[0],
            community[0] if community else 0,
            tuple(query.get("covariate", [])),
            query["node"][0] if "node" in query else None,
            (block[0], block[1]) if len(block) == 2 else None,
            level[0] if level else 0,
        )
