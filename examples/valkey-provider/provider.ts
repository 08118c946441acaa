import { createHash } from 'node:crypto';
import { defineProvider, defineResource } from 'cdktf-stateful/provider';
import { z } from 'zod';
import { fields, Reply, Valkey } from './client';

// A rule is one word, and its first character gives its kind. So a value with no space can never be another rule.
const word = z.string().regex(/^\S+$/);
const command = z.string().regex(/^(?!-@all$)[+-]@?[a-z0-9_.|-]+$/);

const PREFIXES = { read: '%R~', write: '%W~', readwrite: '~' };
type Access = keyof typeof PREFIXES;

const Permissions = z.object({
  commands: z.array(command).optional().describe('Rules such as `+@read` and `-keys`, in order. No command is allowed at first.'),
  keys: z.record(word, z.enum(['read', 'write', 'readwrite'])).optional().describe('The access to each pattern of keys.'),
  channels: z.array(word).optional().meta({
    'uniqueItems': true,
    'x-computed': true,
    'description': 'Patterns of channels. If you do not set them, the server\'s acl-pubsub-default decides.',
  }),
});

const User = Permissions.extend({
  name: word.meta({ 'x-replace': true }),
  enabled: z.boolean().default(true),
  password: z.string().min(1).optional().meta({ writeOnly: true, description: 'If it is not set, the user keeps its passwords.' }),
  anyPassword: z.boolean().default(false).describe('Whether every password is accepted.'),
  selector: z.array(Permissions).optional().meta({ 'x-block': true, 'description': 'A further, independent set of permissions.' }),
  keyPatterns: z.array(word).optional().meta({ 'x-deprecated': 'Use keys, with the access "readwrite".' }),
})
  .refine((user) => !(user.password && user.anyPassword), 'Set password or any_password, not both.')
  .refine((user) => !user.keyPatterns?.some((pattern) => user.keys?.[pattern]), 'A pattern is in both keys and key_patterns.');

type Permissions = z.output<typeof Permissions>;
type User = z.output<typeof User>;

/** Permissions as ACL GETUSER gives them. */
type Rules = Record<'commands' | 'keys' | 'channels', string>;

function rulesOf({ commands = [], keys = {}, channels }: Permissions, defaultChannels: string): string[] {
  return [
    '-@all', ...commands,
    'resetkeys', ...Object.entries(keys).map(([pattern, access]) => PREFIXES[access] + pattern),
    ...channels ? ['resetchannels', ...channels.map((pattern) => `&${pattern}`)] : [defaultChannels],
  ];
}

function permissionsOf({ commands, keys, channels }: Rules): Required<Permissions> {
  const words = (text: string) => text.split(' ').filter(Boolean);
  const accessOf = (rule: string) => (Object.keys(PREFIXES) as Access[]).find((access) => rule.startsWith(PREFIXES[access]))!;
  return {
    commands: words(commands).filter((rule) => rule !== '-@all'),
    keys: Object.fromEntries(words(keys).map((rule) => [rule.slice(rule.indexOf('~') + 1), accessOf(rule)])),
    channels: words(channels).map((rule) => rule.slice(1)),
  };
}

/** Only a digest is sent, because the server quotes a rule that it refuses. */
function passwordRules({ password, anyPassword }: User, hasAnyPassword: boolean): string[] {
  if (anyPassword) return ['nopass'];
  if (password) return ['resetpass', `#${createHash('sha256').update(password).digest('hex')}`];
  return hasAnyPassword ? ['resetpass'] : [];
}

async function getUser(client: Valkey, signal: AbortSignal, name: string) {
  const reply = await client.call<Reply[] | null>(signal, 'ACL', 'GETUSER', name);
  return reply && fields<Rules & { flags: string[]; selectors: Reply[][] }>(reply);
}

/** One ACL SETUSER is atomic, so the user never lacks a permission that it keeps. */
async function save(client: Valkey, signal: AbortSignal, user: User, hasAnyPassword = false) {
  const [, defaultChannels] = await client.call<string[]>(signal, 'CONFIG', 'GET', 'acl-pubsub-default');
  await client.call(
    signal, 'ACL', 'SETUSER', user.name, user.enabled ? 'on' : 'off',
    ...passwordRules(user, hasAnyPassword),
    ...rulesOf(user, defaultChannels),
    ...(user.keyPatterns ?? []).map((pattern) => `~${pattern}`),
    'clearselectors', ...(user.selector ?? []).map((selector) => `(${rulesOf(selector, defaultChannels).join(' ')})`),
  );
}

const user = defineResource.withClient<Valkey>()({
  schema: User,

  plan({ desired, previous, client, warn }) {
    if (desired.name === client.login.username) throw new Error('The provider logs in as this user, and could lock itself out.');
    if (previous?.enabled && desired.enabled === false) warn('The open connections of a disabled user keep working', 'enabled');
    return { outputs: { id: desired.name } };
  },

  async create({ desired, client, signal }) {
    // ACL SETUSER would overwrite it.
    if (await getUser(client, signal, desired.name)) throw new Error(`The user ${desired.name} exists. Import it.`);
    await save(client, signal, desired);
    return { id: desired.name };
  },

  async read({ id, desired, client, signal }) {
    const real = await getUser(client, signal, id);
    if (!real) return null;
    const { keys, ...permissions } = permissionsOf(real);
    // The server has one list of patterns. Each is reported under the argument that set it.
    const keyPatterns = desired.keyPatterns?.filter((pattern) => keys[pattern] === 'readwrite');
    keyPatterns?.forEach((pattern) => delete keys[pattern]);
    return {
      ...permissions,
      name: id,
      enabled: real.flags.includes('on'),
      anyPassword: real.flags.includes('nopass'),
      keys,
      keyPatterns,
      selector: real.selectors.map((selector) => permissionsOf(fields(selector))),
    };
  },

  async update({ id, desired, client, signal }) {
    // `previous` has the value that was applied, and somebody may have changed it since.
    const real = await getUser(client, signal, id);
    await save(client, signal, desired, real?.flags.includes('nopass'));
  },

  async delete({ id, client, signal }) {
    await client.call(signal, 'ACL', 'DELUSER', id);
  },
});

export default defineProvider({
  source: 'example.com/acme/valkey',
  version: '1.0.0',
  config: z.object({
    host: z.string(),
    port: z.int().default(6379),
    username: z.string().default('default'),
    password: z.string().meta({ format: 'password' }),
  }),
  async configure(config, { signal }) {
    const client = new Valkey(config);
    await client.call(signal, 'PING');
    return client;
  },
  resources: { user },
});
