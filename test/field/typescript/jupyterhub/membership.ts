import type { OpenApiOwnType } from 'cdktf-stateful/provider';
import { z } from 'zod';

const key = z.string().meta({ 'x-replace': true });
const schema = z.object({ group: key, user: key });

export default {
  schema,
  identity: ['group', 'user'],
  create: async ({ api, desired }) => void await api.request('POST', '/groups/{group}/users', { body: { users: [desired.user] } }),
  delete: ({ api, desired }) => api.request('DELETE', '/groups/{group}/users', { body: { users: [desired.user] } }),
  async read({ api, desired }) {
    const { status, body } = await api.request('GET', '/groups/{group}', { allow: [404] });
    return status !== 404 && body.users.includes(desired.user) ? desired : null;
  },
} satisfies OpenApiOwnType<typeof schema>;
