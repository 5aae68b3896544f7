"""The paper's own procedures."""
