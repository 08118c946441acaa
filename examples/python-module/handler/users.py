"""Keeps each user in a JSON file."""
from stateful_handler import Call, Faults, Outputs, Real

import store


def create(call: Call[store.User]) -> Outputs:
    print("creating", call.desired["userName"])
    store.save(call.desired)
    return {"id": call.desired["userName"]}


def read(call: Call[store.User]) -> Real:
    try:
        return store.load(call.id)
    except FileNotFoundError:
        return None


def update(call: Call[store.User]) -> None:
    store.save(call.desired)


def delete(call: Call[store.User]) -> None:
    store.file_of(call.id).unlink(missing_ok=True)


def validate(call: Call[store.User]) -> Faults:
    if call.desired["userName"] == "root":
        return [{"path": "userName", "message": "is reserved"}]
    return None
