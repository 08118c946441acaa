import { randomUUID } from 'node:crypto';
import { json, requester } from './request';
import { Host, Server, tool } from './server';
import { freePort } from '../../support/loopback';

/** A development server, with `userpass`, `approle` and `transit` enabled at those paths, and version 2 of KV at `secret`. */
export function startVault(): Promise<Server> {
  return Host.serve(async (host) => {
    const [address, token] = [`127.0.0.1:${await freePort()}`, randomUUID()];
    host.spawn(tool('vault/bin/vault'), [
      'server', '-dev', '-dev-no-store-token', `-dev-listen-address=${address}`, `-dev-root-token-id=${token}`,
    ], { OPTOUT_LICENSE_REPORTING: 'true' });
    const [baseUrl, headers] = [`http://${address}/v1`, { 'X-Vault-Token': token }];
    const request = requester(baseUrl, headers);
    await host.awaitAnswer(request, '/secret/config');
    for (const type of ['userpass', 'approle']) await json(request, 'POST', `/sys/auth/${type}`, { type });
    await json(request, 'POST', '/sys/mounts/transit', { type: 'transit' });
    return { baseUrl, token, headers, request, spec: await host.awaitAnswer(request, '/sys/internal/specs/openapi') };
  });
}
