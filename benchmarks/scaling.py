"""Time and memory against edges, drawn to docs/images/scaling.png: python -m benchmarks.scaling"""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from benchmarks import sizes
from benchmarks.common import print_table

NODES = (500, 5_000, 50_000, 500_000)
STYLES = {"pure": ("RB-SBM", "#0072B2", "o"), "mixed": ("RB-MMSBM", "#D55E00", "s")}


def main() -> None:
    networks = [sizes.planted(n, k=8) for n in NODES]
    edges = [network.n_edges for network in networks]
    results = {model: [sizes.measure(network, model) for network in networks] for model in STYLES}
    print_table(
        ["Model", "Edges", "NMI", "Seconds", "Peak GB"],
        (
            [model, f"{count:,}", f"{score:.3f}", f"{seconds:.1f}", f"{gigabytes:.2f}"]
            for model, rows in results.items()
            for count, (score, seconds, gigabytes) in zip(edges, rows, strict=True)
        ),
    )
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    for column, (axes, title) in enumerate(
        zip(figure.subplots(1, 2), ("Seconds", "Peak memory, GB"), strict=True), 1
    ):
        for model, (label, colour, marker) in STYLES.items():
            axes.loglog(
                edges, [row[column] for row in results[model]], color=colour, marker=marker, label=label
            )
        axes.set(xlabel="Edges", ylabel=title)
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.grid(alpha=0.25)
        axes.legend(frameon=False)
    figure.savefig(Path(__file__).parents[1] / "docs/images/scaling.png", dpi=110)


if __name__ == "__main__":
    main()
