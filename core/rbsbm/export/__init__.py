"""A Run as files: tables, graphs, a report, code, and the saved run."""
