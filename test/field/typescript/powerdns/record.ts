import type { Api, OpenApiOwnType } from 'cdktf-stateful/provider';
import { z } from 'zod';

const ZONE = '/servers/{server_id}/zones/{zone_id}';
const key = z.string().meta({ 'x-replace': true });
const set = z.array(z.string()).meta({ uniqueItems: true });
const schema = z.object({ server_id: key, zone_id: key, name: key, type: key, ttl: z.int(), records: set });
const patch = (changetype: string) => async ({ api, desired }: { api: Api; desired: z.infer<typeof schema> }) => {
  const [{ name, type, ttl }, records] = [desired, desired.records.map((content) => ({ content }))];
  await api.request('PATCH', ZONE, { body: { rrsets: [{ name, type, ttl, changetype, records }] } });
};

export default {
  schema,
  identity: ['server_id', 'zone_id', 'name', 'type'],
  create: patch('REPLACE'), update: patch('REPLACE'), delete: patch('DELETE'),
  async read({ api, desired }) {
    const { status, body } = await api.request('GET', ZONE, { allow: [404] });
    const found = status !== 404 && body.rrsets.find(({ name, type }: typeof desired) => name === desired.name && type === desired.type);
    return found ? { ...desired, ttl: found.ttl, records: found.records.map(({ content }: { content: string }) => content) } : null;
  },
} satisfies OpenApiOwnType<typeof schema>;
