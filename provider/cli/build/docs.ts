import type { Attribute, Nested, Schema } from '../../protocol/schema';
import type { Type } from '../../protocol/value';
import type { ProviderDescription } from '../../sdk/runtime/describe';
import { OutputFile } from './output';

const KINDS = [
  { key: 'resources', directory: 'resources', title: 'Resource', keyword: 'resource' },
  { key: 'dataSources', directory: 'data-sources', title: 'Data Source', keyword: 'data' },
  { key: 'ephemeralResources', directory: 'ephemeral-resources', title: 'Ephemeral Resource', keyword: 'ephemeral' },
  { key: 'listResources', directory: 'list-resources', title: 'List Resource', keyword: 'list' },
  { key: 'actions', directory: 'actions', title: 'Action', keyword: 'action' },
] as const;

/** A page for the provider and for each thing in it, in the layout that registries show. */
export function docsOf(described: ProviderDescription): OutputFile[] {
  const { name, provider, functions } = described;
  const requirement = requirementOf(described);
  return [
    page('index', `${name} Provider`, provider.description, [fenced('terraform', requirement), ...schemaSections(provider)]),
    ...KINDS.flatMap(({ key, directory, title, keyword }) => Object.entries(described[key]).map(([type, schema]) => {
      const file = `${directory}/${type.replace(`${name}_`, '')}`;
      const usage = `Declare it with \`${keyword} "${type}" "NAME" { ... }\`.`;
      return page(file, `${type} (${title})`, schema.description, [usage, ...schemaSections(schema)]);
    })),
    ...Object.entries(functions).map(([key, found]) =>
      page(`functions/${key}`, `${key} (Function)`, found.summary, ['## Signature', fenced('text', signature(name, key, found))])),
  ];
}

/** The `terraform` block with which a configuration requires the provider. */
export function requirementOf({ name, source, version }: Pick<ProviderDescription, 'name' | 'source' | 'version'>): string {
  return `terraform {
  required_providers {
    ${name} = {
      source  = "${source}"
      version = "${version}"
    }
  }
}`;
}

function page(file: string, title: string, description: string, sections: readonly string[]): OutputFile {
  // A JSON string is a YAML string too.
  const frontMatter = `---\npage_title: ${JSON.stringify(title)}\ndescription: ${JSON.stringify(description)}\n---`;
  const text = [frontMatter, `# ${title}`, description, ...sections].filter(Boolean).join('\n\n');
  return { name: `docs/${file}.md`, content: Buffer.from(`${text}\n`) };
}

const fenced = (language: string, code: string): string => `\`\`\`${language}\n${code}\n\`\`\``;

function signature(provider: string, name: string, { parameters, returns }: ProviderDescription['functions'][string]): string {
  const list = parameters.map((parameter) => `${parameter.name} ${typeText(parameter.type)}`).join(', ');
  return `provider::${provider}::${name}(${list}) ${typeText(returns)}`;
}

function schemaSections({ attributes }: Schema): string[] {
  return Object.keys(attributes).length === 0 ? [] : ['## Schema', ...attributeSections(attributes, [])];
}

function attributeSections(attributes: Schema['attributes'], parents: readonly string[]): string[] {
  const entries = Object.entries(attributes).sort(([a], [b]) => (a < b ? -1 : 1));
  const groups = ['Required', 'Optional', 'Read-Only'].flatMap((group) => {
    const lines = entries.filter(([, attribute]) => groupOf(attribute) === group)
      .map(([name, attribute]) => attributeLine(name, attribute, parents));
    return lines.length === 0 ? [] : [parents.length === 0 ? `### ${group}` : `${group}:`, lines.join('\n')];
  });
  const nested = entries.flatMap(([name, { type }]) => {
    if (!isNested(type)) return [];
    const path = [...parents, name];
    return [`<a id="${anchorOf(path)}"></a>\n### Nested Schema for \`${path.join('.')}\``, ...attributeSections(type.attributes, path)];
  });
  return [...groups, ...nested];
}

function attributeLine(name: string, { type, description, sensitive, writeOnly, isBlock }: Attribute, parents: readonly string[]): string {
  const traits = [isBlock ? 'block' : `\`${typeText(type)}\``, sensitive && 'sensitive', writeOnly && 'write-only'];
  const text = description.trim().replace(/\n(?=.)/g, '\n  ');
  const link = isNested(type) && `See [its attributes](#${anchorOf([...parents, name])}).`;
  return [`- \`${name}\` (${traits.filter(Boolean).join(', ')})`, text, link].filter(Boolean).join(' ');
}

const groupOf = ({ required, optional }: Attribute): string => (required ? 'Required' : optional ? 'Optional' : 'Read-Only');
const anchorOf = (path: readonly string[]): string => `nested--${path.join('--')}`;
const isNested = (type: Type | Nested): type is Nested => typeof type === 'object' && 'nesting' in type;

function typeText(type: Type | Nested): string {
  if (isNested(type)) return type.nesting === 'single' ? 'object' : `${type.nesting}(object)`;
  if (typeof type === 'string') return type === 'dynamic' ? 'any' : type;
  if (type[0] === 'tuple') return `tuple([${type[1].map(typeText).join(', ')}])`;
  if (type[0] !== 'object') return `${type[0]}(${typeText(type[1])})`;
  return `object({ ${Object.entries(type[1]).map(([name, field]) => `${name} = ${typeText(field)}`).join(', ')} })`;
}
