#!/bin/sh
set -e

# Runs SQL with :name, :limit and :password set. psql quotes them, so they stay data.
sql() {
  { cat <<'SQL'; printf '%s\n' "$1"; } | psql --no-psqlrc --quiet --no-align --tuples-only --set ON_ERROR_STOP=1
\set context `cat "$STATEFUL_CONTEXT"`
\getenv password ROLE_PASSWORD
SELECT d->>'name' AS name, (d->>'connectionLimit')::int AS limit FROM (SELECT :'context'::json->'desired' AS d) AS context \gset
SQL
}

case $STATEFUL_EVENT in
  create) sql "CREATE ROLE :\"name\" LOGIN CONNECTION LIMIT :limit PASSWORD :'password';" ;;
  update) sql "ALTER ROLE :\"name\" CONNECTION LIMIT :limit PASSWORD :'password';" ;;
  delete) sql 'DROP ROLE IF EXISTS :"name";' ;;
  read)
    role=$(sql "SELECT json_build_object('name', rolname, 'connectionLimit', rolconnlimit) FROM pg_roles WHERE rolname = :'name';")
    test -n "$role" || exit 44
    printf '%s\n' "$role" ;;
esac
