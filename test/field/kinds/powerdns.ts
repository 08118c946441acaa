import { Field, find, Kind } from '../kind';
import { startPowerDns } from '../servers/powerdns';
import { json } from '../servers/request';
import { Request } from '../servers/server';

const SERVER = '/servers/localhost';
const ZONES = `${SERVER}/zones`;
const server_id = 'localhost';

const makeZone = (name: string) => (request: Request) => json(request, 'POST', ZONES, { name, kind: 'Native' });

const zone: Kind = {
  name: 'zone',
  path: '/servers/{server_id}/zones/{zone_id}',
  values: ['one', 'two'],
  resource: (account) => ({ server_id, name: 'zone.test.', kind: 'Native', account }),
  observe: async (request) => (await find(request, `${ZONES}/zone.test.`))?.account,
  change: (request, account) => json(request, 'PUT', `${ZONES}/zone.test.`, { account }),
  remove: (request) => json(request, 'DELETE', `${ZONES}/zone.test.`),
};

const RRSET = { name: 'www.record.test.', type: 'A', ttl: 300 };
const patchRecord = (request: Request, change: object) =>
  json(request, 'PATCH', `${ZONES}/record.test.`, { rrsets: [{ ...RRSET, ...change }] });
const record: Kind = {
  name: 'record',
  values: ['127.0.0.2', '127.0.0.3'],
  resource: (content) => ({ server_id, zone_id: 'record.test.', ...RRSET, records: [content] }),
  prepare: makeZone('record.test.'),
  observe: async (request) => (await json(request, 'GET', `${ZONES}/record.test.`)).rrsets
    .find(({ name }: typeof RRSET) => name === RRSET.name)?.records.map(({ content }: { content: string }) => content).join(),
  change: (request, content) => patchRecord(request, { changetype: 'REPLACE', records: [{ content }] }),
  remove: (request) => patchRecord(request, { changetype: 'DELETE' }),
};

const METADATA = `${ZONES}/metadata.test./metadata/X-FIELD`;
const metadata: Kind = {
  name: 'metadata',
  path: '/servers/{server_id}/zones/{zone_id}/metadata/{metadata_kind}',
  values: ['one', 'two'],
  resource: (value) => ({ server_id, zone_id: 'metadata.test.', kind: 'X-FIELD', metadata: [value] }),
  prepare: makeZone('metadata.test.'),
  // Absent metadata reads as an empty list.
  observe: async (request) => (await json(request, 'GET', METADATA)).metadata.join() || undefined,
  change: (request, value) => json(request, 'PUT', METADATA, { metadata: [value] }),
  remove: (request) => json(request, 'DELETE', METADATA),
};

const TSIG_KEY = `${SERVER}/tsigkeys/field.`;
const tsigKey: Kind = {
  name: 'tsig-key',
  path: '/servers/{server_id}/tsigkeys/{tsigkey_id}',
  values: [btoa('the first key'), btoa('the second key')],
  resource: (key) => ({ server_id, name: 'field', algorithm: 'hmac-sha256', key }),
  observe: async (request) => (await find(request, TSIG_KEY))?.key,
  change: (request, key) => json(request, 'PUT', TSIG_KEY, { key }),
  remove: (request) => json(request, 'DELETE', TSIG_KEY),
};

const KEYS = `${ZONES}/dnssec.test./cryptokeys`;
async function onlyKey(request: Request) {
  const keys = await json(request, 'GET', KEYS);
  if (keys.length > 1) throw new Error(`The zone has ${keys.length} keys.`);
  return keys[0];
}
const dnssecKey: Kind = {
  name: 'dnssec-key',
  path: '/servers/{server_id}/zones/{zone_id}/cryptokeys/{cryptokey_id}',
  values: [true, false],
  resource: (active) => ({ server_id, zone_id: 'dnssec.test.', keytype: 'csk', active }),
  prepare: makeZone('dnssec.test.'),
  observe: async (request) => (await onlyKey(request))?.active,
  change: async (request, active) => json(request, 'PUT', `${KEYS}/${(await onlyKey(request)).id}`, { active }),
  remove: async (request) => json(request, 'DELETE', `${KEYS}/${(await onlyKey(request)).id}`),
};

const PRIMARY = { ip: '127.0.0.2', nameserver: 'ns.field.test' };
const autoprimary: Kind = {
  name: 'autoprimary',
  values: ['one', 'two'],
  replaces: true,
  resource: (account) => ({ server_id, ...PRIMARY, account }),
  observe: async (request) => (await json(request, 'GET', `${SERVER}/autoprimaries`))
    .find(({ ip }: typeof PRIMARY) => ip === PRIMARY.ip)?.account,
  change: async (request, account) => {
    await autoprimary.remove(request);
    await json(request, 'POST', `${SERVER}/autoprimaries`, { ...PRIMARY, account });
  },
  remove: (request) => json(request, 'DELETE', `${SERVER}/autoprimaries/${PRIMARY.ip}/${PRIMARY.nameserver}`),
};

export const powerdns: Field = {
  name: 'powerdns',
  start: startPowerDns,
  credential: 'api_key',
  // SQLite takes one writer at a time.
  parallelism: 1,
  inventory: async ({ request }) => (await Promise.all(['zones', 'tsigkeys', 'autoprimaries'].map(async (list) => (
    (await json(request, 'GET', `${SERVER}/${list}`)).map((item: Record<string, string>) => `${list}/${item.id ?? item.nameserver}`)
  )))).flat(),
  kinds: [zone, record, metadata, tsigKey, dnssecKey, autoprimary],
};
