import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { CLI, PACKAGE, ROOT, scratchDirectory, tool, workspace } from '../support';

const addressOf = (name: string) => `registry.terraform.io/hashicorp/${name}`;
const requiring = (names: string[]) =>
  `terraform {\n required_providers {\n${names.map((name) => `${name} = { source = "${addressOf(name)}" }\n`).join('')}}\n}\n`;

function run(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
  return { status, output: stdout + stderr };
}

function start(directory: string, name: string) {
  return run(directory, CLI, 'new', name, '--source', addressOf(name), '--from-schema', 'schema.json');
}

const SECTIONS: Record<string, string> = {
  resource_schemas: '', data_source_schemas: 'data.', ephemeral_resource_schemas: 'ephemeral.', action_schemas: 'action.',
};

/** Every flag and type of a provider's schema, by its place. */
function facts(node: object, place = ''): Record<string, unknown> {
  return Object.assign({}, ...Object.entries(node).map(([key, value]) => {
    if (/^(description(_kind)?|summary|deprecation_message)$/.test(key)) return {};
    if (key === 'block' || key === 'nested_type') return facts(value, place);
    if (key === 'provider') return facts(value, key);
    const isTable = place === '' || key === 'attributes' || key === 'block_types';
    if (!isTable) return { [`${place} ${key}`]: JSON.stringify(value, (name, each) => (name === 'description' ? undefined : each)) };
    const prefix = place === '' ? SECTIONS[key] ?? `${key}.` : `${place}.`;
    return Object.assign({}, ...Object.entries<object>(value).map(([name, each]) => facts(each, prefix + name)));
  }));
}

const text = { type: 'string', optional: true };
const blockOf = (attributes: object, more = {}) => ({ version: 0, block: { attributes, ...more } });

/** What HashiCorp's three providers do not have. */
const RICH = {
  provider: blockOf({ token: { ...text, sensitive: true } }, {
    block_types: { login: { nesting_mode: 'list', max_items: 1, block: { attributes: { user: { type: 'string', required: true } } } } },
  }),
  resource_schemas: {
    rich_user: {
      version: 2,
      block: {
        deprecated: true,
        attributes: {
          id: { type: 'number', computed: true },
          org: { type: 'string', required: true },
          memo: { ...text, deprecated: true },
          a__b: text,
          password_wo: { ...text, write_only: true, sensitive: true },
          password_wo_version: { type: 'number', optional: true },
          anything: { type: 'dynamic', optional: true },
          limits: { nested_type: { nesting_mode: 'map', attributes: { most: { type: 'number', required: true } } }, optional: true },
        },
        block_types: {
          rule: { nesting_mode: 'set', min_items: 1, max_items: 3, block: { attributes: { port: { type: 'number', required: true } } } },
          timeouts: { nesting_mode: 'single', block: { attributes: { create: text } } },
        },
      },
    },
    rich_setting: blockOf({ name: { type: 'string', required: true } }),
  },
  resource_identity_schemas: { rich_user: { version: 1, attributes: { org: { type: 'string', required_for_import: true } } } },
  action_schemas: { rich_notify: { block: { attributes: { message: { type: 'string', required: true } } } } },
};

test('the providers that replace time, archive and random have their schemas, but for the listed differences', async () => {
  const go = workspace();
  go.hcl(requiring(['time', 'archive', 'random']));
  go.write('.terraformrc', `provider_installation {\n filesystem_mirror { path = "${tool('go-providers/plugins')}" }\n}\n`);
  go.env.TF_CLI_CONFIG_FILE = go.path('.terraformrc');
  const original = JSON.parse((await go.runToSuccess(['providers', 'schema', '-json'])).stdout);
  original.provider_schemas[addressOf('rich')] = RICH;

  const directory = scratchDirectory();
  fs.writeFileSync(path.join(directory, 'schema.json'), JSON.stringify(original));
  fs.mkdirSync(path.join(directory, 'node_modules'));
  fs.symlinkSync(PACKAGE, path.join(directory, 'node_modules/cdktf-stateful'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/@types'), path.join(directory, 'node_modules/@types'));
  const names = ['time', 'archive', 'random', 'rich'];
  for (const name of names) expect(start(directory, name)).toEqual({ status: 0, output: expect.stringContaining('force replacement') });
  const files = names.map((name) => `${name}/provider.ts`);
  fs.writeFileSync(path.join(directory, 'tsconfig.json'), JSON.stringify({ extends: './time/tsconfig.json', files }));
  expect(run(directory, path.join(ROOT, 'node_modules/typescript/bin/tsc'))).toEqual({ status: 0, output: '' });

  const ours = workspace({ provider: files.map((file) => path.join(directory, file)) });
  ours.hcl(`${requiring(names)}resource "time_static" "now" {}\n`);
  const made = JSON.parse((await ours.runToSuccess(['providers', 'schema', '-json'])).stdout);
  for (const name of names) {
    const [old, now] = [original, made].map(({ provider_schemas: schemas }) => facts(schemas[addressOf(name)]));
    const sections = fs.readFileSync(path.join(directory, name, 'DIFFERENCES.md'), 'utf8').split('\nThese ');
    const listed = (words: string) => [...sections.find((each) => each.includes(words))?.matchAll(/^- (\S+)$/gm) ?? []].map(([, it]) => it);
    const added = [...listed('are new:'), ...listed('data sources are new')];
    const allowed = [...listed('also marked').map((it) => `${it} computed`), ...listed('now sensitive').map((it) => `${it} sensitive`)];
    const isListed = (fact: string) => !(fact in old)
      && (allowed.includes(fact) || added.some((place) => fact.startsWith(`${place} `) || fact.startsWith(`${place}.`)));
    expect(Object.fromEntries(Object.entries(now).filter(([fact]) => !isListed(fact)))).toEqual(old);
  }
  await expect(ours.apply()).rejects.toThrow(/create in resources\/static.ts has not been written/);
});

test('what cannot be expressed is refused by name, or listed as left out', () => {
  const directory = scratchDirectory();
  const attempt = (schemas: object) => {
    const document = { format_version: '1.0', provider_schemas: { [addressOf('odd')]: schemas } };
    fs.writeFileSync(path.join(directory, 'schema.json'), JSON.stringify(document));
    return start(directory, 'odd');
  };
  const attributes = { pair: { type: ['tuple', ['string', 'bool']], optional: true }, secret: { ...text, write_only: true } };
  const { status, output } = attempt({ resource_schemas: { odd_a: blockOf(attributes), other_b: blockOf({}) } });
  expect(status).toBe(1);
  for (const fault of ['odd_a.pair: the type', 'odd_a.secret: a write-only', 'other_b: the name']) expect(output).toContain(fault);
  expect(fs.readdirSync(directory)).toEqual(['schema.json']);
  expect(start(directory, 'even').output).toContain('no provider named even');

  expect(attempt({ functions: { join: { return_type: 'string', variadic_parameter: { name: 'parts', type: 'string' } } } }).status).toBe(0);
  expect(fs.readFileSync(path.join(directory, 'odd/DIFFERENCES.md'), 'utf8')).toContain('function.join: its parameter "parts" is variadic');
});
