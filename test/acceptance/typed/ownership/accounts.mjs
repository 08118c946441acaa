// Accounts are the files NAME.json. The server chooses a zone, ports and a tier, and adds a label.
import * as fs from 'node:fs';

const text = { type: 'string' };
const rule = { type: 'object', required: ['host'], properties: { host: text, port: { type: 'integer', 'x-computed': true }, note: text } };
const site = { ...rule, properties: { backup: { ...rule, 'x-computed': true }, ...rule.properties } };

export const schema = {
  type: 'object',
  required: ['name'],
  properties: {
    name: { ...text, 'x-replace': true },
    title: text,
    zone: { ...text, 'x-computed': true },
    region: { ...text, 'x-computed': true, 'x-replace': true },
    tier: text,
    isLocal: { type: 'boolean', 'x-replace': true },
    roles: { type: 'array', items: text },
    labels: { type: 'object', additionalProperties: text },
    tags: { 'type': 'object', 'additionalProperties': text, 'x-computed': true },
    rules: { type: 'array', uniqueItems: true, items: rule },
    proxy: rule,
    gateway: { ...rule, 'x-computed': true },
    peers: { 'type': 'object', 'additionalProperties': rule, 'x-computed': true },
    routes: { 'type': 'array', 'items': rule, 'x-computed': true },
    siteList: { type: 'array', items: site },
    siteSet: { type: 'array', uniqueItems: true, items: site },
    siteMap: { type: 'object', additionalProperties: site },
  },
};

const load = (name) => JSON.parse(fs.readFileSync(`${name}.json`, 'utf8'));
const withPort = (it) => it && { port: 100 + it.host.length, ...it };

function save(event, desired) {
  fs.appendFileSync('events', `${event} ${desired.name}\n`);
  const { name, labels, rules, proxy } = desired;
  const real = {
    zone: `${event}-zone`,
    region: 'eu',
    tier: 'basic',
    ...event === 'update' && fs.existsSync('stubborn') && { roles: load(name).roles },
    ...desired,
    labels: { system: 'yes', ...labels },
    tags: desired.tags && { system: 'yes', ...desired.tags },
    rules: rules?.map(withPort).reverse(),
    proxy: withPort(proxy),
  };
  fs.writeFileSync(`${name}.json`, JSON.stringify(real));
  return { ...real, id: name };
}

export default {
  create: ({ desired }) => save('create', desired),
  read: ({ id }) => load(id),
  update: ({ desired }) => save('update', desired),
  delete: ({ id }) => fs.appendFileSync('events', `delete ${id}\n`),
};
