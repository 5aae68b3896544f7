"""Where a climb begins: starts, moves, the number of communities, and levels."""
