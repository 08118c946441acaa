import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { tool } from './tools';
import { freePort } from '../../support/loopback';

const START_TIMEOUT_MS = 120_000;

/** Without the `read_principals`, Kinto answers 403 for a bucket that does not exist, and for all that was in it. */
function configuration(port: number): string {
  return `[app:main]
use = egg:kinto
kinto.includes = kinto.plugins.accounts
kinto.userid_hmac_secret = only-for-tests
kinto.account_create_principals = system.Everyone
kinto.bucket_read_principals = account:admin
kinto.collection_read_principals = account:admin
kinto.group_read_principals = account:admin
kinto.record_read_principals = account:admin
multiauth.policies = account
multiauth.policy.account.use = kinto.plugins.accounts.AccountsPolicy
[server:main]
use = egg:waitress#main
host = 127.0.0.1
port = ${port}
`;
}

/** A new server on loopback that keeps its data in memory, with the account `admin`. */
export async function startKinto(password: string) {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-kinto-'));
  const port = await freePort();
  fs.writeFileSync(path.join(directory, 'kinto.ini'), configuration(port));
  const server = spawn(tool('kinto/bin/python'), ['-m', 'pyramid.scripts.pserve', 'kinto.ini'], { cwd: directory, stdio: 'pipe' });
  const exited = once(server, 'exit');
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (log += chunk));
  const stop = async (): Promise<void> => {
    server.kill('SIGKILL');
    await exited;
    fs.rmSync(directory, { recursive: true });
  };

  const baseUrl = `http://127.0.0.1:${port}/v1`;
  const deadline = Date.now() + START_TIMEOUT_MS;
  let served: Response | undefined;
  while (!(served = await fetch(`${baseUrl}/__api__`).catch(() => undefined))?.ok) {
    if (server.exitCode !== null || Date.now() > deadline) {
      await stop();
      throw new Error(`Kinto did not start:\n${log}`);
    }
    await sleep(100);
  }
  const spec = await served.text();

  const headers = { 'content-type': 'application/json', 'connection': 'close' };
  await fetch(`${baseUrl}/accounts/admin`, { method: 'PUT', headers, body: JSON.stringify({ data: { password } }) });
  /** Calls the API as `admin`, and gives the response's `data`. */
  const request = async (method: string, route: string, data?: object): Promise<unknown> => {
    const authorization = `Basic ${btoa(`admin:${password}`)}`;
    const body = data && JSON.stringify({ data });
    const response = await fetch(baseUrl + route, { method, headers: { ...headers, authorization }, body });
    if (!response.ok) throw new Error(`${method} ${route} answered ${response.status}: ${await response.text()}`);
    return (await response.json() as { data: unknown }).data;
  };
  return { baseUrl, spec, request, stop };
}
