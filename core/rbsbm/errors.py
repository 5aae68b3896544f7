"""The exceptions that callers are meant to catch."""


class InputError(ValueError):
    """Data or a setting that cannot be used. The message names the cause and the remedy.

    It is a `ValueError`, and its message is written to be shown to the user as it is.

    Examples
    --------
    >>> import rbsbm
    >>> try:
    ...     rbsbm.planted(100, 3, concentration=0)
    ... except rbsbm.InputError as error:
    ...     print(error)
    concentration is 0. It must be above 0.
    """


class FitCancelled(Exception):
    """A progress callback asked to stop, by returning True.

    Examples
    --------
    >>> import rbsbm
    >>> try:
    ...     rbsbm.RBSBM(3).fit(rbsbm.planted(90, 3).network, callback=lambda progress: True)
    ... except rbsbm.FitCancelled:
    ...     print("stopped")
    stopped
    """
