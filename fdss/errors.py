"""The one kind of error that is shown to people as it stands."""


class InputError(Exception):
    """Something a person gave us cannot be used. The message names the cause and the remedy."""
