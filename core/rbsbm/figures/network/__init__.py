"""The network figure. `view` describes it; web/network/ draws that in a page, and `picture` as a file."""

from rbsbm.figures.network.view import network_figure

__all__ = ["network_figure"]
