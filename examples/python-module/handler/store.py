import json
from pathlib import Path
from typing import Any, Dict, Optional, TypedDict
from urllib.parse import quote


class User(TypedDict):
    userName: str
    role: str


def file_of(name: Optional[str]) -> Path:
    if not name:
        raise ValueError("the user has no name")
    return Path("users", quote(name, safe="") + ".json")


def save(user: User) -> None:
    file = file_of(user["userName"])
    file.parent.mkdir(exist_ok=True)
    file.write_text(json.dumps({**user, "homePath": "/home/" + user["userName"]}))


def load(name: Optional[str]) -> Dict[str, Any]:
    user: Dict[str, Any] = json.loads(file_of(name).read_text())
    return user
