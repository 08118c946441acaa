// Renders the provider's schema as the second part of docs/reference/hcl.md.
import { createRequire } from 'node:module';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';
import { root } from './run.mjs';

const MARKER = '<!-- The rest is generated from the provider\'s schema by `npm run docs`. -->';

/** The provider's own table, from source, so that no Terraform is needed. */
function loadProvider() {
  const entry = path.join(root, 'provider/builtin/provider.ts');
  const { outputFiles } = buildSync({ entryPoints: [entry], bundle: true, platform: 'node', format: 'cjs', write: false });
  const loaded = { exports: {} };
  // The environment has no say: it could rename the provider, or add a user's types.
  const bareProcess = Object.create(process, { env: { value: {} } });
  compileFunction(outputFiles[0].text, ['require', 'module', '__dirname', 'process'])(
    createRequire(entry), loaded, path.dirname(entry), bareProcess,
  );
  return loaded.exports.statefulProvider();
}

function typeText(type) {
  if (typeof type === 'string') return type === 'dynamic' ? 'any' : type;
  const [kind, inner] = type;
  if (kind !== 'object') return `${kind}(${typeText(inner)})`;
  return `object({ ${Object.entries(inner).map(([name, field]) => `${name} = ${typeText(field)}`).join(', ')} })`;
}

function table(entries) {
  const rows = entries.map(([name, attribute]) => {
    const use = attribute.required ? 'required' : attribute.optional ? 'optional' : 'read-only';
    const flags = attribute.sensitive ? `${use}, sensitive` : use;
    const cells = [`\`${name}\``, `\`${typeText(attribute.type)}\``, flags, attribute.description];
    return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  });
  return ['| Name | Type | Use | Meaning |', '|---|---|---|---|', ...rows].join('\n');
}

/** The attributes that all of these blocks have alike. */
function sharedBy([first, ...others]) {
  return Object.entries(first.schema.attributes)
    .filter(([name, attribute]) => others.every(({ schema }) => isDeepStrictEqual(schema.attributes[name], attribute)));
}

function sections(provider) {
  const blocksOf = (kind, types) => Object.entries(types).map(([name, { schema }]) => ({ title: `${kind} "${name}"`, schema }));
  const blocks = [
    { title: 'provider "stateful"', schema: provider.schema },
    ...blocksOf('resource', provider.resources),
    ...blocksOf('data', provider.dataSources),
    ...blocksOf('ephemeral', provider.ephemeralResources),
    ...blocksOf('action', provider.actions),
  ];
  const groups = [
    { title: 'Lifecycle attributes', sign: 'on_create' },
    { title: 'Command options', sign: 'timeout_seconds' },
  ].map(({ title, sign }) => {
    const members = blocks.filter(({ schema }) => sign in schema.attributes);
    return { title, members, entries: sharedBy(members) };
  });
  const without = (entries, others) => entries.filter(([name]) => !others.some((group) => group.entries.some(([key]) => key === name)));

  return [
    ...blocks.flatMap((block) => {
      const own = groups.filter(({ members }) => members.includes(block));
      const links = own.map(({ title }) => `[${title.toLowerCase()}](#${title.toLowerCase().replaceAll(' ', '-')})`);
      const also = links.length > 0 ? ` It also has the ${links.join(' and the ')}.` : '';
      return [`## \`${block.title}\``, block.schema.description + also, table(without(Object.entries(block.schema.attributes), own))];
    }),
    ...groups.flatMap(({ title, entries }, index) => [`## ${title}`, table(without(entries, groups.slice(index + 1)))]),
    '## Functions',
    [
      '| Function | Returns | Meaning |',
      '|---|---|---|',
      ...Object.entries(provider.functions).map(([name, { parameters, returns, summary }]) =>
        `| \`provider::stateful::${name}(${parameters.map((each) => each.name).join(', ')})\` | \`${typeText(returns)}\` | ${summary} |`),
    ].join('\n'),
  ];
}

/** Keeps the written start of the page, and renews the rest. */
export async function renderHclReference(page) {
  return `${[page.split(MARKER)[0].trimEnd(), MARKER, ...sections(await loadProvider())].join('\n\n')}\n`;
}
