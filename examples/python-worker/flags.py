#!/usr/bin/env python3
"""Keeps feature flags as rows of a SQLite database."""
import json
import sqlite3
import sys

db = sqlite3.connect("flags.db", isolation_level=None)
db.execute("CREATE TABLE IF NOT EXISTS flags (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, percent INTEGER)")


def handle(event, id, flag):
    if event == "create":
        return {"id": db.execute("INSERT INTO flags (name, percent) VALUES (:name, :percent)", flag).lastrowid}
    if event == "read":
        row = db.execute("SELECT name, percent FROM flags WHERE id = ?", [id]).fetchone()
        return row and {"name": row[0], "percent": row[1]}
    if event == "update":
        db.execute("UPDATE flags SET name = ?, percent = ? WHERE id = ?", [flag["name"], flag["percent"], id])
    elif event == "delete":
        db.execute("DELETE FROM flags WHERE id = ?", [id])
    else:
        raise ValueError(f"unknown event {event}")


for line in sys.stdin:
    message = json.loads(line)
    if "cancel" in message:
        continue
    try:
        reply = {"result": handle(message["event"], message["id"], message["desired"])}
    except Exception as error:
        reply = {"error": str(error)}
    print(json.dumps({"call": message["call"], **reply}), flush=True)
