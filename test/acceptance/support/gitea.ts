import { execFileSync, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { whenServing } from './spec-server';
import { ACCOUNT } from '../../support/account';
import { freePort } from '../../support/loopback';

export interface Gitea {
  /** What the paths of its spec are appended to. */
  readonly baseUrl: string;
  /** A token with every scope, for the administrator, who is called `root`. */
  readonly token: string;
  /** The Swagger 2 document that the server serves. */
  readonly spec: string;
  /** Calls the API as the administrator. */
  request(method: string, route: string, body?: unknown): Promise<{ status: number; body: unknown }>;
  stop(): Promise<void>;
}

function configuration(directory: string, port: number): string {
  return `WORK_PATH = ${directory}
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
OFFLINE_MODE = true
DISABLE_SSH = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
SQLITE_TIMEOUT = 30000
[security]
INSTALL_LOCK = true
[webhook]
ALLOWED_HOST_LIST = loopback
[cron.update_checker]
ENABLED = false
[log]
LEVEL = Error
`;
}

/** A new server on loopback, with an SQLite database. It needs `git` on the PATH. */
export async function startGitea(installed = path.join(__dirname, '../../../.tools/gitea/bin/gitea')): Promise<Gitea> {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-gitea-'));
  const port = await freePort();
  const [program, settings] = ['gitea', 'app.ini'].map((name) => path.join(directory, name));
  // Gitea refuses to run as root, and the checkout may be in a directory that only root may enter.
  fs.copyFileSync(installed, program);
  fs.writeFileSync(settings, configuration(directory, port));
  if (ACCOUNT) [directory, settings].forEach((file) => fs.chownSync(file, ACCOUNT.uid, ACCOUNT.gid));
  const options = { ...ACCOUNT, cwd: directory, env: { PATH: process.env.PATH, HOME: directory, USER: 'gitea' } };
  const run = (...args: string[]): string =>
    execFileSync(program, ['--config', settings, ...args], { ...options, encoding: 'utf8', stdio: 'pipe' });

  run('migrate');
  run('admin', 'user', 'create', '--admin', '--username', 'root', '--email', 'root@example.com', '--random-password');
  const token = run('admin', 'user', 'generate-access-token', '--username', 'root', '--scopes', 'all', '--raw').trim();

  const server = spawn(program, ['--config', settings, 'web'], { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const origin = `http://127.0.0.1:${port}`;
  const { spec, stop } = await whenServing('Gitea', server, directory, `${origin}/swagger.v1.json`);

  const baseUrl = `${origin}/api/v1`;
  return {
    baseUrl,
    token,
    spec,
    async request(method, route, body) {
      const headers = { 'authorization': `Bearer ${token}`, 'content-type': 'application/json', 'connection': 'close' };
      const response = await fetch(baseUrl + route, { method, headers, body: JSON.stringify(body) });
      const text = await response.text();
      return { status: response.status, body: text && response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text };
    },
    stop,
  };
}
