import { Field, find, Kind } from '../kind';
import { startJupyterHub } from '../servers/jupyterhub';
import { json } from '../servers/request';
import { Request } from '../servers/server';

const user: Kind = {
  name: 'user',
  path: '/users/{name}',
  values: [false, true],
  resource: (admin) => ({ name: 'field', admin }),
  observe: async (request) => (await find(request, '/users/field'))?.admin,
  change: (request, admin) => json(request, 'PATCH', '/users/field', { admin }),
  remove: (request) => json(request, 'DELETE', '/users/field'),
};

const group: Kind = {
  name: 'group',
  path: '/groups/{name}',
  values: ['field'],
  resource: (name) => ({ name }),
  observe: async (request) => (await find(request, '/groups/field'))?.name,
  remove: (request) => json(request, 'DELETE', '/groups/field'),
};

const membership: Kind = {
  name: 'membership',
  values: ['member'],
  resource: (name) => ({ group: 'team', user: name }),
  prepare: async (request) => {
    for (const route of ['/groups/team', '/users/member']) await json(request, 'POST', route);
  },
  observe: async (request) => (await json(request, 'GET', '/groups/team')).users.join() || undefined,
  remove: (request) => json(request, 'DELETE', '/groups/team/users', { users: ['member'] }),
};

const properties: Kind = {
  name: 'group-properties',
  values: ['one', 'two'],
  resource: (word) => ({ name: 'described', properties: { word } }),
  prepare: (request) => json(request, 'POST', '/groups/described'),
  observe: async (request) => (await json(request, 'GET', '/groups/described')).properties.word,
  change: (request, word) => json(request, 'PUT', '/groups/described/properties', { word }),
  remove: (request) => json(request, 'PUT', '/groups/described/properties', {}),
};

async function onlyToken(request: Request) {
  const { api_tokens: tokens } = await json(request, 'GET', '/users/holder/tokens');
  if (tokens.length > 1) throw new Error(`The user has ${tokens.length} tokens.`);
  return tokens[0];
}
const token: Kind = {
  name: 'token',
  path: '/users/{name}/tokens/{token_id}',
  values: ['one', 'two'],
  replaces: true,
  resource: (note) => ({ name: 'holder', note }),
  prepare: (request) => json(request, 'POST', '/users/holder'),
  observe: async (request) => (await onlyToken(request))?.note,
  remove: async (request) => json(request, 'DELETE', `/users/holder/tokens/${(await onlyToken(request)).id}`),
};

export const jupyterhub: Field = {
  name: 'jupyterhub',
  start: startJupyterHub,
  credential: 'token',
  inventory: async ({ request }) => (await Promise.all(['/users', '/groups'].map(async (list) => (
    (await json(request, 'GET', list)).map(({ name }: { name: string }) => `${list}/${name}`)
  )))).flat(),
  kinds: [user, group, membership, properties, token],
};
