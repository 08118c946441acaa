import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineResource } from 'cdktf-stateful/provider';

interface Config {
  directory: string;
}

const fileOf = ({ directory }: Config, id: string): string => join(directory, `${id}.json`);

function write(config: Config, policy: { name: string; zone?: string }): { id: string } {
  writeFileSync(fileOf(config, policy.name), JSON.stringify({ ...policy, zone: policy.zone ?? 'north' }));
  return { id: policy.name };
}

export default defineResource.withClient<Config>()({
  identity: [],
  timeouts: ['create', 'delete'],
  schema: {
    'type': 'object',
    'x-version': 1,
    'properties': {
      name: { 'type': 'string', 'x-replace': true },
      stateful: { 'type': 'boolean', 'x-replace': true },
      zone: { 'type': 'string', 'x-computed': true },
      path: { 'type': 'string', 'readOnly': true, 'x-stable': true },
      labels: { type: 'object', additionalProperties: { type: 'string' } },
      rule: {
        'type': 'array',
        'x-block': true,
        'items': {
          type: 'object',
          properties: { port: { type: 'integer' }, action: { type: 'string', default: 'allow' }, note: { type: 'string' } },
          required: ['port'],
        },
      },
      peer: {
        'type': 'array',
        'x-block': true,
        'uniqueItems': true,
        'items': { type: 'object', properties: { cidr: { type: 'string' }, trusted: { type: 'boolean' } }, required: ['cidr'] },
      },
      logging: {
        'type': 'array',
        'x-block': true,
        'maxItems': 1,
        'items': { type: 'object', properties: { level: { type: 'string' }, days: { type: 'integer' } }, required: ['level'] },
      },
    },
    'required': ['name'],
  },
  create: ({ desired, client }) => write(client, desired),
  read: ({ id, client }) => {
    const path = fileOf(client, id);
    return existsSync(path) ? { ...JSON.parse(readFileSync(path, 'utf8')), path } : null;
  },
  update: ({ desired, client }) => write(client, desired),
  delete: ({ id, client }) => rmSync(fileOf(client, id), { force: true }),
});
