"""Each file format, and Python's own objects, to tables."""
