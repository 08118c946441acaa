"""Types for a handler module that is written in Python.

The wheel has this package for editors and type checkers. The provider brings its own copy, so a module can import it where nothing is
installed. It imports only the standard library.
"""
import threading
from dataclasses import dataclass, field
from typing import Any, Dict, Generic, Mapping, Optional, Sequence, TypedDict, TypeVar, Union

__all__ = ["Call", "Cancellation", "Fault", "Faults", "HandlerError", "Listing", "Outputs", "Real", "Upgraded"]

Desired = TypeVar("Desired")


class Cancellation(threading.Event):
    """An event that is set on a time-out or Ctrl-C. It is true once it is set, and `wait(seconds)` is a sleep that ends early."""

    def __bool__(self) -> bool:
        return self.is_set()


@dataclass
class Call(Generic[Desired]):
    """What each function gets. `Call[User]` says that `desired` is a `User`, which may be a `TypedDict`."""

    desired: Desired
    """The value to create or update to; in read and delete, the last applied one."""
    event: str = ""
    id: Optional[str] = None
    """None in create."""
    previous: Optional[Desired] = None
    """In update: the last applied value."""
    outputs: Dict[str, Any] = field(default_factory=dict)
    idempotency_key: Optional[str] = None
    """In create: a UUID that stays the same when the create is repeated."""
    environment: Mapping[str, str] = field(default_factory=dict)
    """The variables that the provider, the object and the handler set."""
    secrets: Mapping[str, str] = field(default_factory=dict, repr=False)
    value: Any = None
    """In normalize: a desired or a real value."""
    filter: Mapping[str, Any] = field(default_factory=dict)
    """In list: the property values to look for."""
    version: Optional[int] = None
    """In upgrade: the version of the schema that `desired` and `outputs` were stored under."""
    cancelled: Cancellation = field(default_factory=Cancellation, repr=False)

    def log(self, *values: object) -> None:
        """Prints to this call's log. Unlike `print`, it finds that log from any thread."""
        print(*values)


class HandlerError(Exception):
    """A failure that has made something. With `outputs={"id": ...}`, the object is tracked as tainted."""

    def __init__(self, message: str, outputs: Optional[Mapping[str, Any]] = None) -> None:
        super().__init__(message)
        self.outputs = outputs


class _FaultPath(TypedDict, total=False):
    path: Union[str, Sequence[Union[str, int]]]


class Fault(_FaultPath):
    """What is wrong with `desired`. Leave `path` out for a fault of the whole value."""

    message: str


class _UpgradedOutputs(TypedDict, total=False):
    outputs: Mapping[str, Any]


class Upgraded(_UpgradedOutputs):
    """What upgrade returns. Without `outputs`, the stored ones stay."""

    desired: Mapping[str, Any]


Outputs = Optional[Mapping[str, Any]]
"""What create and update return. The `id` among the outputs becomes the ID."""

Real = Optional[Mapping[str, Any]]
"""What read returns: the real value, or None if the object is gone."""

Faults = Optional[Sequence[Fault]]
"""What validate returns."""

Listing = Sequence[Mapping[str, Any]]
"""What list returns: all objects, as read would give them, each with its `id`."""
