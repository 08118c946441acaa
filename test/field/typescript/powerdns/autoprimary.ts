import type { OpenApiOwnType } from 'cdktf-stateful/provider';
import { z } from 'zod';

const ALL = '/servers/{server_id}/autoprimaries';
const key = z.string().meta({ 'x-replace': true });
const schema = z.object({ server_id: key, ip: key, nameserver: key, account: z.string().optional() });

export default {
  schema,
  identity: ['server_id', 'ip', 'nameserver'],
  create: async ({ api, desired }) => void await api.request('POST', ALL, { body: desired }),
  read: async ({ api, desired }) => (await api.request('GET', ALL)).body
    .find(({ ip, nameserver }: typeof desired) => ip === desired.ip && nameserver === desired.nameserver) ?? null,
  async update({ api, desired }) {
    await api.request('DELETE', `${ALL}/{ip}/{nameserver}`);
    await api.request('POST', ALL, { body: desired });
  },
  delete: ({ api }) => api.request('DELETE', `${ALL}/{ip}/{nameserver}`),
} satisfies OpenApiOwnType<typeof schema>;
