import { parseArgs } from 'node:util';
import { stringify } from 'yaml';
import { CliCommand, UsageError } from './command';
import { portablePath } from './generate/selection';
import { baseUrlFault } from '../settings/rest/spec';
import { checkCommand, disabledIn, DiscoveredType, Discovery, isEnabled, reportOn } from '../schema/discovery';
import { loadDocuments } from '../schema/load-documents';
import { oneLine } from '../core/text';

const STYLE = { lineWidth: 0, blockQuote: false, aliasDuplicateObjects: false };

export const discover: CliCommand = {
  summary: 'Print a resource type for each kind of object in an OpenAPI spec',
  help: `Usage: cdktf-stateful discover SPEC [--json] [--base-url URL]

Prints a definitions file, to be saved in the current directory as stateful.types.yaml. Each type lists its API operations.
The API paths that get no type are listed on standard error, each with the reason.
A type that has no read or no delete is commented out, or left out of JSON, because Terraform would lose track of its objects.

  --json          Print JSON, for stateful.types.json.
  --base-url URL  The URL of the API, to which the spec's paths are appended. Default: the spec's first server.`,

  run(args) {
    const options = { 'json': { type: 'boolean' }, 'base-url': { type: 'string' } } as const;
    const { values: { json, 'base-url': baseUrl }, positionals: files } = parseArgs({ args, allowPositionals: true, options });
    if (files.length !== 1) throw new UsageError('Name one spec file.');
    if (/^https?:\/\//i.test(files[0])) throw new UsageError('SPEC must be a file, as the types read it again. Download it first.');
    const fault = baseUrl !== undefined && baseUrlFault(baseUrl);
    if (fault) throw new UsageError(`--base-url ${fault}.`);

    const discovery = loadDocuments(__dirname).discoverTypes(files[0], baseUrl);
    for (const { path, reason } of discovery.leftOut) console.error(oneLine(`Left out ${path}: ${reason}`));
    if (discovery.types.length === 0) throw new Error(`${files[0]} has nothing that can be created and then updated or deleted.`);
    const specFile = portablePath(files[0]);
    console.log(json ? asJson(discovery, specFile) : asYaml(discovery, specFile));
    console.error(summaryOf(discovery, json).map(oneLine).join('\n'));
  },
};

function summaryOf({ types, manageablePaths, leftOut, advice }: Discovery, isJson = false): string[] {
  const fate = isJson ? 'left out. Without --json, they are printed as comments' : 'commented out';
  return [
    ...reportOn(types),
    `Types: ${types.length}. They cover ${manageablePaths - leftOut.length} of the ${manageablePaths} manageable paths.`,
    ...disabledIn(types).map(({ summary }) => `${summary}, so they are ${fate}.`),
    ...advice,
    'No type has been tried. To find the options that they need, make a project with `cdktf-stateful new --openapi`, and run this there: '
    + checkCommand('provider.ts'),
  ];
}

function asJson({ types, connection }: Discovery, specFile: string): string {
  const definitions = types.filter(isEnabled)
    .map(({ name, selection }) => [name, { openapi: { spec_file: specFile, ...connection, ...selection } }]);
  return JSON.stringify({ types: Object.fromEntries(definitions) as unknown }, undefined, 2);
}

/** The connection is written once, and merged into each type, so that there is one place to edit it. */
function asYaml({ types, connection, advice }: Discovery, specFile: string): string {
  const entries = (object: object, indent: string): string[] =>
    stringify(object, STYLE).trimEnd().split('\n').map((line) => indent + line);
  const lines = ({ name, selection, limits, notes }: DiscoveredType): string[] => [
    `${stringify(name).trimEnd()}:`,
    ...[...limits, ...notes].map((note) => `  # ${oneLine(note)}`),
    '  openapi:',
    '    <<: *api',
    ...entries(selection, '    '),
  ];
  return [
    ...advice.map((line) => `# ${oneLine(line)}`),
    'api: &api',
    ...entries({ spec_file: specFile, ...connection }, '  '),
    '',
    'types:',
    ...types.filter(isEnabled).flatMap((type) => lines(type)).map((line) => `  ${line}`),
    ...disabledIn(types).flatMap((group) =>
      ['', ...group.note.map((line) => `# ${line}`), ...group.types.flatMap(lines).map((line) => `  # ${line}`)]),
  ].join('\n');
}
