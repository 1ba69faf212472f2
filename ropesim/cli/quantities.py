"""Values with units on the command line."""

from ropesim import limits
from ropesim.errors import InputError
from ropesim.units import parse_quantity


def quantity(flag: str, text: str, unit: str) -> float:
    """A plain number is in `unit`; otherwise the text carries its own, as in "600 kN"."""
    try:
        value = parse_quantity(text, unit)
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None
    if abs(value) > limits.MAGNITUDE:
        raise InputError(f"{flag}: {text!r} is too large; give at most {limits.MAGNITUDE:g}")
    return value
