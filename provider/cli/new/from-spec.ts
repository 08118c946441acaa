import { readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { exampleOf } from './example';
import { Address, FIRST_VERSION, Template, VALIDATION_TEST } from './project';
import { propOf } from '../../settings/rest/option-table';
import { baseUrlFault } from '../../settings/rest/spec';
import { checkCommand, disabledIn, DiscoveredType, Discovery, isEnabled, reportOn } from '../../schema/discovery';
import { loadDocuments } from '../../schema/load-documents';
import { variableOf } from '../../sdk/runtime/openapi/connection';
import { literal } from '../generate/source-text';
import { oneLine } from '../../core/text';

const REFERS_TO_FILE = /\$ref["']?\s*:\s*["']?[^#"'\s{]/;

/** A provider with a type for everything in the spec that can be created, read and deleted. */
export function specTemplate(address: Address, spec: string, directory: string): Template {
  const discovery = loadDocuments(__dirname).discoverTypes(spec);
  if (discovery.types.length === 0) throw new Error(`${spec} has nothing that can be created and then updated or deleted.`);
  const enabled = discovery.types.filter(isEnabled);

  const content = readFileSync(spec);
  // A copy of one file of several would have broken references.
  const isCopied = !REFERS_TO_FILE.test(content.toString());
  const copy = /\.json$/i.test(spec) ? 'openapi.json' : 'openapi.yaml';
  const specFile = isCopied ? copy : relative(directory, resolve(spec)).replaceAll(sep, '/');
  const baseUrl = serverOf(discovery);
  const variable = variableOf(address.name, 'base_url');
  return {
    files: {
      'provider.ts': provider(address, specFile, baseUrl),
      'types.ts': typesFile(discovery),
      'provider.test.mjs': VALIDATION_TEST,
      ...isCopied && { [copy]: content },
    },
    example: exampleOf(address.name, spec, enabled, baseUrl),
    guide: 'types.ts lists the resource types, with the requests that each one makes. Delete the types that you do not need. '
      + `Then run \`${checkCommand('provider.ts')}\` with the URL of a test server, and review and commit the corrections that it `
      + 'writes. The spec is read when the provider is built.\n\n'
      + `The provider block takes \`base_url\` (or \`${variable}\`) and credentials. After a build, \`dist/docs/index.md\` lists them.`,
    notes: [
      ...reportOn(enabled),
      `Types in types.ts: ${enabled.length}.`,
      ...disabledIn(discovery.types).map(({ summary }) => `${summary}, so they are commented out there.`),
      ...discovery.leftOut.length > 0 ? [`Paths that have no type: ${discovery.leftOut.length}. The end of types.ts says why.`] : [],
      baseUrl
        ? `base_url is ${baseUrl} by default, from the spec. Check it in provider.ts, as credentials are sent there.`
        : `The spec names no server, so users must set base_url or ${variable}.`,
      ...loadDocuments(__dirname).readSecurity(spec).isDeclared
        ? []
        : ['The spec names no login, so the provider takes a bearer token. If it needs none, set `anonymous: true` in provider.ts.'],
      ...isCopied ? [] : [`The spec refers to other files, so it was not copied. The project reads it in ${dirname(resolve(spec))}.`],
      `No type has been tried. Next, in that directory, try and correct them on a test server: ${checkCommand('provider.ts')}`,
    ].map(oneLine),
  };
}

/** Discovery gives a host that cannot exist when the spec names none. */
function serverOf({ connection }: Discovery): string | undefined {
  const url = String(connection.base_url);
  return baseUrlFault(url) || new URL(url).hostname.endsWith('.invalid') ? undefined : url;
}

function provider({ source }: Address, specFile: string, baseUrl: string | undefined): string {
  return `import { defineProvider, openApiResources } from 'cdktf-stateful/provider';
import { types } from './types';

export default defineProvider({
  source: '${source}',
  version: '${FIRST_VERSION}',
  resources: openApiResources({
    specFile: ${quoted(specFile)},
${baseUrl ? `    // The default of base_url. Credentials are sent there.\n    baseUrl: ${quoted(baseUrl)},\n` : ''}    types,
  }),
});
`;
}

function typesFile({ types, leftOut }: Discovery): string {
  const entry = ({ name, selection, limits, notes }: DiscoveredType): string[] => [
    `${name}: {`,
    ...[...limits, ...notes].map((note) => `  // ${oneLine(note)}`),
    ...Object.entries(selection).filter(([, value]) => value !== undefined)
      .map(([option, value]) => `  ${propOf(option)}: ${quoted(value)},`),
    '},',
  ];
  return [
    'import type { OpenApiTypeOptions } from \'cdktf-stateful/provider\';',
    '',
    '// Each key is a resource type, without the provider\'s prefix. Rename it freely until someone uses it.',
    `// They come from the spec alone. Try and correct them on a test server: ${checkCommand('provider.ts')}`,
    'export const types: Record<string, OpenApiTypeOptions> = {',
    ...types.filter(isEnabled).flatMap(entry).map((line) => `  ${line}`),
    ...disabledIn(types).flatMap((group) => ['', ...[...group.note, ...group.types.flatMap(entry)].map((line) => `  // ${oneLine(line)}`)]),
    '};',
    ...leftOut.length > 0 ? ['', '// These paths have no type. Where the reason names an option, you can write the type by hand.'] : [],
    ...leftOut.map(({ path, reason }) => oneLine(`// ${path}: ${reason}`)),
    '',
  ].join('\n');
}

/** In the single quotes that the rest of the project has, where that needs no escapes. */
function quoted(value: unknown): string {
  return literal(value).replace(/^"([^'"\\]*)"$/, '\'$1\'');
}
