"""Quantities written as text, such as "120 kN". pint is loaded when the first one appears."""

import math
import re
from functools import cache
from typing import Any

from ropesim import limits

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
# One unit name with an optional one-digit power. pint would evaluate any arithmetic, such as
# 9**9**9, so it is only ever shown single names.
_FACTOR = re.compile(r"\s*([*/.·]?)\s*([^\W\d²³]+|°[CF]?|%)(?:(?:\^|\*\*)?(-?[1-9])|([²³]))?")
_TEMPERATURE_STEPS = {"°C": "K", "degC": "K", "°F": "degR", "degF": "degR"}
# pint does not know these, or reads "Nm" as a yarn count.
_ENGINEERING_NAMES = {"Nm": "N*m", "kNm": "kN*m", "Ns": "N*s", "kNs": "kN*s", "°": "degree"}
_AMBIGUOUS = {"ton": "t (1000 kg) or short_ton", "tons": "t (1000 kg) or short_ton"}


def parse_quantity(text: str, unit: str) -> float:
    """The value of `text` in `unit`. Raises ValueError with a message for the user."""
    if len(text) > limits.UNIT_TEXT:
        raise ValueError(f"a quantity has at most {limits.UNIT_TEXT} characters; shorten it")
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise ValueError(f"{text!r} is not a quantity; write a number, or {_example(unit)}")
    number, written = match.groups()
    if re.match(r"[,'\d]", written) and not re.match(r"1 ?/", written):
        raise ValueError(f"{text!r}: use a decimal point and no separator between thousands")
    return float(number) * (conversion_factor(written, unit) if written else 1.0)


@cache
def conversion_factor(written: str, unit: str) -> float:
    """What a value in the unit `written` is multiplied by to be in `unit` ("" for a ratio)."""
    if written == unit:
        return 1.0
    if len(written) > limits.UNIT_TEXT:
        raise ValueError(f"a unit has at most {limits.UNIT_TEXT} characters; shorten it")
    given, wanted = _base_units(written), _base_units(unit)
    if unit == "Hz" and given.units == _base_units("rad/s").units:
        return float(given.magnitude) / math.tau
    # An angle is a ratio, so N m/rad and N m agree; but an angle alone is no percentage.
    if given.dimensionality != wanted.dimensionality or (
        wanted.dimensionless and given.units != wanted.units
    ):
        raise ValueError(f"the unit {written!r} has the wrong dimension; write {_example(unit)}")
    factor = float(given.magnitude / wanted.magnitude)
    # Fourteen digits, so that "26 mm" does not pick up the round-off of pint's chain of units.
    return float(f"{factor:.14e}")


def _example(unit: str) -> str:
    return f'a value such as "1.5 {unit}"' if unit else 'a ratio such as 0.05 or "5 %"'


def _base_units(written: str) -> Any:
    product = _registry().Quantity(1.0)
    rest = written.replace("(", " ").replace(")", " ").strip().removeprefix("1")
    divides = False
    while rest:
        match = _FACTOR.match(rest)
        if not match:
            raise ValueError(f"cannot read the unit {written!r}; write it like kN, kg/m or N m^2")
        operator, name, power, superscript = match.groups()
        divides = operator == "/" or (divides and "/(" in written.replace(" ", ""))
        exponent = int(power or {"²": 2, "³": 3, None: 1}[superscript])
        *leading, last = _ENGINEERING_NAMES.get(name, name).split("*")
        factor = _named_unit(last) ** exponent
        for other in leading:
            factor = factor * _named_unit(other)
        product = product / factor if divides else product * factor
        rest = rest[match.end() :]
    try:
        return product.to_base_units()
    except ArithmeticError:
        raise ValueError(f"the unit {written!r} is out of range; use an SI unit") from None


def _named_unit(name: str) -> Any:
    import pint

    if name in _AMBIGUOUS:
        raise ValueError(f"the unit {name!r} is ambiguous; write {_AMBIGUOUS[name]}")
    try:
        return _registry().Quantity(1.0, _TEMPERATURE_STEPS.get(name, name)) ** 1 * 1.0
    except (pint.PintError, ValueError, TypeError, AssertionError):
        raise ValueError(
            f"unknown unit {name!r}; units are case-sensitive, as in kN, mm, t, GPa, km/h"
        ) from None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
