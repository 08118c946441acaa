// A provider for Vault. Save the server's /v1/sys/internal/specs/openapi as openapi.json beside this file.
import { defineProvider, openApiResources } from 'cdktf-stateful/provider';
import { z } from 'zod';

const resources = openApiResources({
  specFile: 'openapi.json',

  async login({ api, config }) {
    const { body } = await api.request('POST', '/auth/userpass/login/{user}', {
      params: { user: config.user },
      body: { password: config.passphrase },
    });
    return { 'x-vault-token': body.auth.client_token };
  },

  types: {
    transit_key: {
      path: '/transit/keys/{name}',
      responseKey: 'data',
      async delete({ api, next }) {
        await api.request('POST', '/transit/keys/{name}/config', { body: { deletion_allowed: true } });
        await next();
      },
    },

    secret: {
      schema: z.object({
        name: z.string().meta({ 'x-replace': true }),
        data: z.record(z.string(), z.string()).meta({ 'x-sensitive': true }),
      }),
      identity: ['name'],
      async create({ api, desired }) {
        await api.request('POST', '/secret/data/{name}', { body: { data: desired.data } });
      },
      async read({ api, desired }) {
        const { status, body } = await api.request('GET', '/secret/data/{name}', { allow: [404] });
        return status === 404 ? null : { name: desired.name, data: body.data.data };
      },
      async update({ api, desired }) {
        await api.request('POST', '/secret/data/{name}', { body: { data: desired.data } });
      },
      delete: ({ api }) => api.request('DELETE', '/secret/metadata/{name}'),
    },
  },

  dataSources: {
    seal_status: { path: '/sys/seal-status' },
  },
});

export default defineProvider({
  source: 'example.com/acme/vault',
  version: '1.0.0',
  config: z.object({ user: z.string(), passphrase: z.string().meta({ 'x-sensitive': true }) }),
  resources,
});
