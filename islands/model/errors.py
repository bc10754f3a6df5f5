"""The errors that the product raises on purpose."""


class IslandsError(Exception):
    """A failure that has a plain explanation, shown without a traceback."""


class InputError(IslandsError, ValueError):
    """Bad input or usage. The message names the file, the place and the mend, one fault a line."""


class InputWarning(UserWarning):
    """Input that was read, but that its author may want to look at."""


class TryAgain(InputError):
    """A refusal that may pass by itself, so the exit status is the one that batch services retry."""
