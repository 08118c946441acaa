import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { requester } from './request';
import { Host, Server, tool } from './server';
import { freePort } from '../../support/loopback';

function configuration(port: number, token: string): string {
  return `from jupyterhub.proxy import Proxy
from jupyterhub.spawner import Spawner

class NoProxy(Proxy):
    should_start = False
    async def add_route(self, routespec, target, data): pass
    async def delete_route(self, routespec): pass
    async def get_all_routes(self): return {}

class NoSpawner(Spawner):
    async def start(self): raise RuntimeError("This hub starts no servers.")
    async def stop(self, now=False): pass
    async def poll(self): return 0

c.JupyterHub.proxy_class = NoProxy
c.JupyterHub.spawner_class = NoSpawner
c.JupyterHub.authenticator_class = "null"
c.JupyterHub.ip = "127.0.0.1"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:${port}"
c.JupyterHub.db_url = "sqlite:///:memory:"
c.JupyterHub.services = [{"name": "terraform", "api_token": "${token}"}]
c.JupyterHub.load_roles = [{"name": "admin", "services": ["terraform"]}]
`;
}

/** The hub alone, which starts no proxy and no notebook servers. */
export function startJupyterHub(): Promise<Server> {
  return Host.serve(async (host) => {
    const [port, token] = [await freePort(), randomBytes(16).toString('hex')];
    host.spawn(tool('jupyterhub/bin/python'), ['-m', 'jupyterhub', '-f', host.write('hub.py', configuration(port, token))]);
    const [baseUrl, headers] = [`http://127.0.0.1:${port}/hub/api`, { Authorization: `Bearer ${token}` }];
    const request = requester(baseUrl, headers);
    await host.awaitAnswer(request, '/users');
    return { baseUrl, token, headers, request, spec: fs.readFileSync(tool('jupyterhub/rest-api.yml'), 'utf8') };
  });
}
