"""The exceptions that callers are meant to catch."""


class InputError(ValueError):
    """Data or a setting that cannot be used. The message names the cause and the remedy."""


class FitCancelled(Exception):
    """A progress callback asked to stop."""
