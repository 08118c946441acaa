"""JSON that never rounds a number, and that refuses what it cannot hold."""
import dataclasses
import datetime
import enum
import json
import uuid
from collections.abc import Mapping
from decimal import Decimal


def parse(text):
    # Through Decimal, since int() limits the number of digits in a string.
    return json.loads(text, parse_int=lambda digits: int(Decimal(digits)), parse_float=_fraction)


def _fraction(digits):
    """A float, which every library takes, unless that would lose digits."""
    exact = Decimal(digits)
    return float(digits) if Decimal(repr(float(digits))) == exact else exact


def write(value, path="", ancestors=()):
    """Raises a ValueError that names the path of what is wrong."""
    def refuse(cause):
        raise ValueError("the value{} {}".format(path and " at " + path.lstrip("."), cause))

    if id(value) in ancestors:
        refuse("refers back to a value that contains it, and JSON cannot hold a cycle")
    inside = (*ancestors, id(value))
    plain = _simplify(value)
    if plain is None or isinstance(plain, (bool, str)):
        return json.dumps(plain)
    if isinstance(plain, (int, float, Decimal)):
        number = Decimal(float.__repr__(plain) if isinstance(plain, float) else plain)
        return str(number) if number.is_finite() else refuse("is {}, which JSON has no number for".format(number))
    if isinstance(plain, (list, tuple)):
        return "[" + ",".join(write(item, "{}[{}]".format(path, index), inside) for index, item in enumerate(plain)) + "]"
    if not isinstance(plain, Mapping):
        refuse("is of type {}, which JSON cannot hold".format(type(plain).__name__))
    if not all(isinstance(key, str) for key in plain):
        refuse("has a key that is not a string")
    return "{" + ",".join(json.dumps(key) + ":" + write(item, path + "." + key, inside) for key, item in plain.items()) + "}"


def write_outputs(outputs):
    """The outputs of a call that failed. Where they are not JSON, the ID is kept alone."""
    try:
        return write(outputs)
    except Exception:
        return write_id(outputs)


def write_id(outputs):
    for pick in (lambda: {"id": _simplify(outputs)["id"]}, lambda: {"id": outputs.id}):
        try:
            return write(pick())
        except Exception:
            continue
    return "null"


def _simplify(value):
    if isinstance(value, enum.Enum):
        return value.value
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, uuid.UUID):
        return str(value)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    return value
