import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { whenServing } from './spec-server';
import { tool } from './tools';
import { freePort } from '../../support/loopback';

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
  const baseUrl = `http://127.0.0.1:${port}/v1`;
  const { spec, stop } = await whenServing('Kinto', server, directory, `${baseUrl}/__api__`);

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
