// Disks in files, with a plan method, warnings and a token from a sign-in.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { defineAction, defineDataSource, defineEphemeralResource, defineProvider, defineResource } from 'cdktf-stateful/provider';
import { z } from 'zod';

const text = z.string().meta({ readOnly: true });
const load = (id: string) => (existsSync(id) ? JSON.parse(readFileSync(id, 'utf8')) : null);

function save(disk: { name: string; size: number }, serial: string) {
  const stored = { ...disk, label: existsSync(`mislabel-${disk.name}`) ? 'other' : `${disk.size} GB`, serial };
  writeFileSync(`${disk.name}.json`, JSON.stringify(stored));
  return { ...stored, id: `${disk.name}.json` };
}

const disk = defineResource({
  schema: z.object({ name: z.string(), size: z.number(), label: text, serial: text }),
  plan({ previous, desired: { name, size }, unknown, outputs, warn }) {
    if (size === 13) throw new Error('No disk has 13 GB');
    if (size === 1) warn('One gigabyte is little', 'size');
    const mayShrink = previous && (unknown.includes('size') || size! < previous.size);
    const label = size === undefined ? undefined : `${size} GB`;
    return { replace: mayShrink ? ['size'] : [], outputs: { id: name && `${name}.json`, label, serial: outputs.serial } };
  },
  create({ desired, client, warn }) {
    warn(`Created with ${client}`);
    return save(desired, String(Math.random()));
  },
  read: ({ id }) => load(id),
  update: ({ desired, outputs }) => save(desired, String(outputs.serial)),
  delete: ({ id }) => rmSync(id),
});

export default defineProvider({
  source: 'example.com/acme/disks',
  version: '1.0.0',
  config: z.object({ user: z.string() }),
  configure({ user }, { addSecret, warn }) {
    const token = 'token-from-the-sign-in';
    addSecret(token);
    if (user !== 'ann') throw new Error(`${user} may not use ${token}`);
    warn('The password expires soon', 'user');
    return token;
  },
  resources: { disk },
  dataSources: {
    zone: defineDataSource({
      schema: z.object({ name: text }),
      read({ warn }) {
        warn('The zone is closing');
        return { name: 'north' };
      },
    }),
  },
  ephemeralResources: {
    lease: defineEphemeralResource({
      schema: z.object({ key: text }),
      open({ warn }) {
        warn('Opened key-of-the-lease');
        return { key: 'key-of-the-lease' };
      },
      close: ({ outputs, warn }) => warn(`Closed ${outputs.key}`),
    }),
  },
  actions: { scrub: defineAction({ schema: z.object({}), invoke: ({ warn }) => warn('Nothing to scrub') }) },
});
