import { Field, find, Kind } from '../kind';
import { json } from '../servers/request';
import { startVault } from '../servers/vault';

/** An object that POST writes at `route`, with the value in `property`. */
function item(route: string, property: string, fixed: object): Pick<Kind, 'resource' | 'observe' | 'change' | 'remove'> {
  return {
    resource: (value) => ({ ...fixed, [property]: value }),
    observe: async (request) => (await find(request, route))?.data[property],
    change: (request, value) => json(request, 'POST', route, { [property]: value }),
    remove: (request) => json(request, 'DELETE', route),
  };
}

function mount(name: string, table: string, type: string): Kind {
  return {
    name,
    path: `${table}/{path}`,
    values: ['one', 'two'],
    ...item(`${table}/field`, 'description', { path: 'field', type }),
    observe: async (request) => (await json(request, 'GET', table)).data['field/']?.description,
    change: (request, description) => json(request, 'POST', `${table}/field/tune`, { description }),
  };
}

const identity = (name: string): Kind => ({
  name,
  path: new RegExp(`^/identity/${name}/(id|name)/\\{\\w+\\}$`),
  values: [['one'], ['two']],
  ...item(`/identity/${name}/name/field`, 'policies', { name: 'field' }),
});

const policy: Kind = {
  name: 'acl-policy',
  path: '/sys/policies/acl/{name}',
  values: ['path "one" { capabilities = ["read"] }', 'path "two" { capabilities = ["read"] }'],
  ...item('/sys/policies/acl/field', 'policy', { name: 'field' }),
};

const secret: Kind = {
  name: 'kv-secret',
  path: '/secret/data/{path}',
  values: ['one', 'two'],
  resource: (word) => ({ path: 'field', data: { word } }),
  observe: async (request) => (await find(request, '/secret/data/field'))?.data.data.word,
  change: (request, word) => json(request, 'POST', '/secret/data/field', { data: { word } }),
  remove: (request) => json(request, 'DELETE', '/secret/data/field'),
};

const user: Kind = {
  name: 'user',
  path: '/auth/userpass/users/{username}',
  values: [['one'], ['two']],
  hasUnreadable: true,
  ...item('/auth/userpass/users/field', 'token_policies', { username: 'field', password: 'only-for-tests' }),
};

const appRole: Kind = {
  name: 'approle',
  path: '/auth/approle/role/{role_name}',
  values: [['one'], ['two']],
  ...item('/auth/approle/role/field', 'token_policies', { role_name: 'field' }),
};

const KEY = '/transit/keys/field';
const transitKey: Kind = {
  name: 'transit-key',
  path: '/transit/keys/{name}',
  values: [86400, 172800],
  ...item(KEY, 'auto_rotate_period', { name: 'field', deletion_allowed: true }),
  change: (request, period) => json(request, 'POST', `${KEY}/config`, { auto_rotate_period: period }),
  remove: async (request) => {
    await json(request, 'POST', `${KEY}/config`, { deletion_allowed: true });
    await json(request, 'DELETE', KEY);
  },
};

export const vault: Field = {
  name: 'vault',
  start: startVault,
  credential: 'token',
  async inventory({ request, spec }) {
    // The spec ends the path of each list with a slash.
    const lists = [...Object.keys(JSON.parse(spec).paths).filter((route) => /^[^{]*\/$/.test(route)), '/secret/metadata/'];
    const names: string[] = [];
    for (const route of [...lists, '/sys/mounts', '/sys/auth', '/sys/audit']) {
      const { status, text } = await request('GET', lists.includes(route) ? `${route}?list=true` : route);
      const data = status === 200 ? JSON.parse(text).data : {};
      names.push(...(lists.includes(route) ? data?.keys ?? [] : Object.keys(data)).map((key: string) => `${route} ${key}`));
    }
    return names;
  },
  kinds: [
    policy, mount('mount', '/sys/mounts', 'kv'), mount('auth-method', '/sys/auth', 'userpass'), secret, user, appRole,
    identity('entity'), identity('group'), transitKey,
  ],
};
