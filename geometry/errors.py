"""The one exception for bad input. It lives here because every other layer may import geometry."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the value and the mend."""


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a place, such as a file or a key, in front of any input error. None leaves the error as it is."""
    try:
        yield
    except InputError as error:
        if place is None:
            raise
        raise InputError(f"{place}: {error}") from None
