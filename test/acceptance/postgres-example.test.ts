import * as fs from 'node:fs';
import * as path from 'node:path';
import { ROOT, scratchDirectory, tool } from './support';
import { example } from './support/cdktf-app';
import { killRun } from './support/fleet';
import { flat, until } from './support/objects';
import { startPostgres } from './support/postgres';

const REPORTS = 'Sales\' "reports"';
const STACK = 'cdktf.out/stacks/postgres';
const source = (file: string) => fs.readFileSync(path.join(ROOT, 'examples/postgres', file), 'utf8');

/** The example as it is, and as it was before its property was renamed. */
const CURRENT = Object.fromEntries(['main.ts', 'role.yaml', 'role.sh'].map((file) => [file, source(file)]));
const EARLIER = Object.fromEntries(Object.entries(CURRENT).map(([file, text]) =>
  [file, text.replace(', x-renamed-from: maxConnections', '').replaceAll('connectionLimit', 'maxConnections')]));

/** A psql that, while the file `hold` is beside it, stops at the read after the create of the reports role. */
function holdingPsql(): string {
  const directory = scratchDirectory();
  fs.writeFileSync(path.join(directory, 'psql'), `#!/bin/sh
    here=$(dirname "$0")
    if test -f "$here/hold" && test "$STATEFUL_EVENT" = read && test -n "$STATEFUL_ID" && grep -q Sales "$STATEFUL_CONTEXT"; then
      touch "$here/held"; exec sleep 60
    fi
    exec '${tool('postgresql/bin/psql')}' "$@"`, { mode: 0o755 });
  return directory;
}

test('a role is adopted, survives a kill and a renamed property, rotates its password, and is found by a query', async () => {
  const postgres = await startPostgres();
  try {
    const gate = holdingPsql();
    const env: Record<string, string> = {
      ...postgres.env,
      PATH: [gate, postgres.env.PATH].join(path.delimiter),
      ADMIN_PASSWORD: postgres.password,
      TF_VAR_app_password: 'it\'s $(a) \\ "password"',
      TF_VAR_reports_password: 'reports-password',
    };
    const { app, apply, destroy, start, state, synth, terraform } = await example('postgres', env, EARLIER);
    const admin = (sql: string) => postgres.query(sql, { PGPASSWORD: env.ADMIN_PASSWORD });
    const logins = (columns: string) => admin(`SELECT ${columns} FROM pg_authid WHERE rolcanlogin AND NOT rolsuper ORDER BY oid`);
    const idsInState = () => JSON.parse(state()).resources.map(({ instances }) => instances[0].attributes.id).sort().join('\n');
    const logIn = (PGUSER: string, PGPASSWORD: string) => postgres.query('SELECT current_user', { PGUSER, PGPASSWORD });
    const first = env.TF_VAR_app_password;

    // A role that exists is adopted and updated.
    admin('CREATE ROLE app LOGIN CONNECTION LIMIT 5 PASSWORD \'made-by-hand\'');
    const appId = logins('oid');
    await terraform('apply', '-auto-approve', '-target=stateful_role.app');
    expect([logins('oid, rolconnlimit'), idsInState(), logIn('app', first)]).toEqual([`${appId}|20`, appId, 'app']);

    // Terraform dies after a create, before state has the role.
    fs.writeFileSync(path.join(gate, 'hold'), '');
    const killed = start('apply', '-auto-approve');
    await until(() => fs.existsSync(path.join(gate, 'held')), 'the role is created');
    await killRun(killed);
    fs.rmSync(path.join(gate, 'hold'));
    const ids = logins('oid');
    expect([logins('rolname, rolconnlimit'), idsInState()]).toEqual([`app|20\n${REPORTS}|2`, appId]);
    expect(flat(await apply())).toMatch(/Warning: \S+ adopted "\d+" from an interrupted apply/);
    expect([logins('oid'), idsInState(), logIn(REPORTS, 'reports-password')]).toEqual([ids, ids, REPORTS]);

    // Neither the property's new name nor new passwords plan a change.
    await synth(CURRENT);
    admin('ALTER ROLE postgres PASSWORD \'second-admin-password\'');
    Object.assign(env, { ADMIN_PASSWORD: 'second-admin-password', TF_VAR_app_password: 'second-app-password' });
    expect(await apply()).toContain('No changes');

    admin('ALTER ROLE app CONNECTION LIMIT 1; ALTER ROLE app RENAME TO renamed');
    env.TF_VAR_password_version = '2';
    const output = await apply();
    expect(output).toMatch(/connection_limit += 1 -> 20/);
    expect([logins('oid'), logIn('app', 'second-app-password')]).toEqual([ids, 'app']);
    expect(() => logIn('app', first)).toThrow('password authentication failed');
    expect(output + state()).not.toMatch(/(admin|app|reports)-password/);

    // The configuration that a query writes cannot be applied in the stack's directory.
    admin('CREATE ROLE analyst LOGIN CONNECTION LIMIT 3 PASSWORD \'made-by-hand\'');
    const before = logins('*');
    app.write(`${STACK}/roles.tfquery.hcl`, app.read('roles.tfquery.hcl'));
    await terraform('query', '-generate-config-out=found.tf');
    expect(app.read(`${STACK}/found.tf`)).toContain('"analyst"');
    await expect(apply()).rejects.toThrow(/nothing\s+is\s+imported\s+while\s+found\.tf/);
    expect(logins('*')).toBe(before);
    fs.rmSync(app.path(`${STACK}/found.tf`));
    admin('DROP ROLE analyst');
    expect(idsInState()).toEqual(logins('oid'));

    app.write(`${STACK}/long.tf`, `resource "stateful_role" "long" { name = "${'é'.repeat(32)}" }`);
    await expect(terraform('plan', '-target=stateful_role.long')).rejects.toThrow(/cut\s+it\s+to\s+63\s+bytes/);
    fs.rmSync(app.path(`${STACK}/long.tf`));

    await destroy();
    expect(logins('rolname')).toBe('');
  } finally {
    await postgres.stop();
  }
});
