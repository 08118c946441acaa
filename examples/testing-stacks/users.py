"""Keeps each user in a JSON file."""
import json
from pathlib import Path


def update(call):
    name = call.desired["userName"]
    Path(f"{name}.json").write_text(json.dumps(call.desired))
    return {"id": name, "homePath": f"/home/{name}"}


def read(call):
    file = Path(f"{call.id}.json")
    return json.loads(file.read_text()) if file.exists() else None


def delete(call):
    Path(f"{call.id}.json").unlink(missing_ok=True)


create = update
