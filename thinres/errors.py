"""The errors that thinres raises on purpose, and its gravest kind of warning."""


class ThinresError(Exception):
    """Base of every error that thinres raises on purpose."""


class InputError(ThinresError, ValueError):
    """A file or setting cannot be used. The message names it, the cause and the remedy."""


class Alarm(str):
    """A warning of something that can put the maps outside their error bars."""
