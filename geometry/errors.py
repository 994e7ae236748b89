"""The one exception for bad input. It lives here because every other layer may import geometry."""


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the value and the mend."""
