import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

/** It has characters that the basic method must encode. */
export const CLIENT_SECRET = 'client: s3cret+%/&=';

/** oidc-provider on loopback, with the clients `basic` and `post`, each named after how it authenticates. */
export async function startAuthorizationServer() {
  const clients = ['basic', 'post'].map((name) =>
    ({ client_id: name, client_secret: CLIENT_SECRET, token_endpoint_auth_method: `client_secret_${name}`, scope: 'read' }));
  const child = fork(join(__dirname, 'oidc-provider.mjs'), [JSON.stringify(clients)], { silent: true, execArgv: [] });
  let log = '';
  child.stdout!.resume();
  child.stderr!.on('data', (chunk) => (log += chunk));
  const exited = once(child, 'exit');
  const [url] = await Promise.race([once(child, 'message'), exited]);
  if (typeof url !== 'string') throw new Error(`oidc-provider did not start:\n${log}`);
  const post = (action: string, token: string, client_id: string) =>
    fetch(`${url}/token/${action}`, { method: 'POST', body: new URLSearchParams({ token, client_id, client_secret: CLIENT_SECRET }) });
  return {
    tokenUrl: `${url}/token`,
    introspect: async (token: string) =>
      (await post('introspection', token, 'post')).json() as Promise<{ active: boolean; scope?: string; client_id?: string }>,
    revoke: (token: string, client: string) => post('revocation', token, client),
    stop: () => child.kill() && exited,
  };
}
