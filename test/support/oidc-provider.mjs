import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';

// A program of its own, because oidc-provider is an ES module, which jest cannot load. It ends with its parent.
const server = createServer();
await once(server.listen(0, '127.0.0.1'), 'listening');
const url = `http://127.0.0.1:${server.address().port}`;
const clients = JSON.parse(process.argv[2]);
const provider = new Provider(url, {
  clients: clients.map((client) => ({ ...client, grant_types: ['client_credentials'], redirect_uris: [], response_types: [] })),
  scopes: ['read', 'write'],
  features: {
    clientCredentials: { enabled: true },
    introspection: { enabled: true },
    revocation: { enabled: true },
    devInteractions: { enabled: false },
  },
  ttl: { ClientCredentials: 600 },
});
// It would take either way of sending the secret from any client, and the tests must tell them apart.
provider.use(async (context, next) => {
  await next();
  const method = context.get('authorization') ? 'client_secret_basic' : 'client_secret_post';
  if (context.path === '/token' && context.status === 200 && context.oidc.client.tokenEndpointAuthMethod !== method) {
    context.status = 401;
    context.body = { error: 'invalid_client' };
  }
});
server.on('request', provider.callback());
process.on('disconnect', () => process.exit()).send(url);
