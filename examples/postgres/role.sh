#!/bin/sh
set -e

# Runs SQL with the temporary views "wanted" and "roles". Values are quoted by psql and by format(), so they stay data.
sql() {
  { cat <<'SQL'; printf '%s\n' "$1"; } | psql --no-psqlrc --quiet --no-align --tuples-only --set ON_ERROR_STOP=1
\set context `cat "$STATEFUL_CONTEXT"`
CREATE TEMP VIEW wanted AS
  SELECT c->>'id' AS id, d.* FROM (SELECT :'context'::json AS c) AS context,
    json_to_record(c->'desired') AS d (name text, "connectionLimit" int, password text);
CREATE TEMP VIEW roles AS
  SELECT oid::text AS id, rolname AS name, rolconnlimit AS "connectionLimit" FROM pg_roles;
SQL
}

# A password that is not set stays as it is.
OPTIONS="concat(' CONNECTION LIMIT ', coalesce(wanted.\"connectionLimit\", -1), ' PASSWORD ' || quote_literal(password))"

case $STATEFUL_EVENT in
  validate) sql "SELECT json_build_array(json_build_object('path', 'name', 'message', 'PostgreSQL would cut it to 63 bytes.'))
    FROM wanted WHERE octet_length(name) > 63;" ;;
  create) sql "SELECT format('CREATE ROLE %I LOGIN', name) || $OPTIONS FROM wanted \gexec
    SELECT json_build_object('id', roles.id) FROM roles JOIN wanted USING (name);" > "$STATEFUL_OUTPUT" ;;
  update) sql "SELECT format('ALTER ROLE %I RENAME TO %I', roles.name, wanted.name) FROM roles JOIN wanted USING (id)
    WHERE roles.name <> wanted.name \gexec
    SELECT format('ALTER ROLE %I', roles.name) || $OPTIONS FROM roles JOIN wanted USING (id) \gexec" ;;
  delete) sql "SELECT format('DROP ROLE %I', roles.name) FROM roles JOIN wanted USING (id) \gexec" ;;
  list) sql "SELECT coalesce(json_agg(roles), '[]') FROM roles
    WHERE name IN (SELECT rolname FROM pg_roles WHERE rolcanlogin AND NOT rolsuper);" ;;
  read)
    role=$(sql 'SELECT to_json(roles) FROM roles JOIN wanted USING (id);')
    test -n "$role" || exit 44
    printf '%s\n' "$role" ;;
esac
