import type { Api, OpenApiOwnType } from 'cdktf-stateful/provider';
import { z } from 'zod';

const ZONE = '/servers/{server_id}/zones/{zone_id}';
const key = z.string().meta({ 'x-replace': true });
const schema = z.object({ server_id: key, zone_id: key, name: key, type: key, ttl: z.int(), records: z.array(z.string()).meta({ uniqueItems: true }) });
const patch = (changetype: string) => async ({ api, desired: { name, type, ttl, records } }: { api: Api; desired: z.infer<typeof schema> }) => {
  await api.request('PATCH', ZONE, { body: { rrsets: [{ name, type, ttl, changetype, records: records.map((content) => ({ content })) }] } });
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
