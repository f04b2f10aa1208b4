"""The error that bad input raises."""


class CurveError(ValueError):
    """The input cannot be worked with. The message is for the user: the cause and the way out."""
