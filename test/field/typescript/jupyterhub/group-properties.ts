import type { Api, OpenApiOwnType } from 'cdktf-stateful/provider';
import { z } from 'zod';

const schema = z.object({ name: z.string().meta({ 'x-replace': true }), properties: z.record(z.string(), z.string()) });
const put = async (api: Api, body: object) => void await api.request('PUT', '/groups/{name}/properties', { body });

export default {
  schema,
  identity: ['name'],
  create: ({ api, desired }) => put(api, desired.properties),
  update: ({ api, desired }) => put(api, desired.properties),
  delete: ({ api }) => put(api, {}),
  async read({ api }) {
    const { status, body } = await api.request('GET', '/groups/{name}', { allow: [404] });
    return status !== 404 && Object.keys(body.properties).length > 0 ? { properties: body.properties } : null;
  },
} satisfies OpenApiOwnType<typeof schema>;
