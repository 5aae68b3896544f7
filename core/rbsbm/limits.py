"""Sizes past which input is refused at once."""

MAX_COMMUNITIES = 200
# The paper's mixed procedure keeps two role vectors for each of n² pairs.
MAX_NODES_PAPER_MIXED = 1_000
