import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { until } from './objects';
import { ACCOUNT, ROOT, tool } from './tools';
import { freePort } from '../../support/loopback';

export interface Postgres {
  /** What a client needs but for the password, with `psql` on the PATH. */
  readonly env: Record<'PATH' | 'PGHOST' | 'PGPORT' | 'PGUSER' | 'PGDATABASE', string>;
  /** The first password of the superuser, `postgres`. */
  readonly password: string;
  /** Gives the rows, with `|` between columns. Throws if it fails. */
  query(sql: string, login?: { PGUSER?: string; PGPASSWORD: string }): string;
  stop(): Promise<void>;
}

/** A new server on loopback that asks for passwords. */
export async function startPostgres(): Promise<Postgres> {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-postgres-'));
  const password = 'first-admin-password';
  fs.writeFileSync(path.join(directory, 'password'), password);
  if (ACCOUNT) [directory, path.join(directory, 'password')].forEach((file) => fs.chownSync(file, ACCOUNT.uid, ACCOUNT.gid));
  const options = { ...ACCOUNT, cwd: directory };

  let bin = tool('postgresql/bin');
  if (spawnSync(path.join(bin, 'postgres'), ['--version'], options).status !== 0) {
    // The checkout is in a directory that only root may enter.
    const install = 'import("./scripts/support/tools.mjs").then((tools) => tools.installCondaToolAt("postgresql", process.argv[1]))';
    execFileSync(process.execPath, ['-e', install, path.join(directory, 'programs')], { cwd: ROOT, stdio: 'pipe' });
    bin = path.join(directory, 'programs/bin');
  }
  const init = ['-D', 'data', '-U', 'postgres', '--pwfile=password', '--auth=scram-sha-256', '--no-sync', '--no-locale', '-E', 'UTF8'];
  execFileSync(path.join(bin, 'initdb'), init, { ...options, stdio: 'pipe' });

  const port = String(await freePort());
  const args = ['-D', 'data', '-h', '127.0.0.1', '-p', port, '-k', '', '-F'];
  const server = spawn(path.join(bin, 'postgres'), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(server, 'exit');
  let log = '';
  server.stderr.on('data', (chunk) => (log += chunk));
  await until(() => log.includes('ready to accept connections') || server.exitCode !== null, 'PostgreSQL is ready');
  if (server.exitCode !== null) throw new Error(`PostgreSQL did not start:\n${log}`);

  const PATH = [bin, process.env.PATH].join(path.delimiter);
  const env = { PATH, PGHOST: '127.0.0.1', PGPORT: port, PGUSER: 'postgres', PGDATABASE: 'postgres' };
  return {
    env,
    password,
    query: (sql, login = { PGPASSWORD: password }) =>
      execFileSync(path.join(bin, 'psql'), ['-XAtqw', '-c', sql], { env: { ...env, ...login }, encoding: 'utf8', stdio: 'pipe' }).trim(),
    async stop() {
      server.kill('SIGINT');
      await exited;
      fs.rmSync(directory, { recursive: true });
    },
  };
}
