"""Keeps each note in a JSON file, whose path is the note's ID."""
import json
import os
import sys
import uuid

event = sys.argv[1]
path = os.environ["path"]

if event == "exists":
    print(json.dumps(os.path.isfile(path)))
elif event == "delete":
    os.remove(path)
elif event == "read":
    with open(path) as file:
        print(file.read())
else:
    note = json.load(sys.stdin)
    note["@words"] = len(note["text"].split())
    path = path or f"note-{uuid.uuid4()}.json"
    with open(path, "w") as file:
        json.dump(note, file)
    print(json.dumps({**note, "path": path}))
