import { parseArgs } from 'node:util';
import { CliCommand, UsageError } from './command';
import { portablePath } from './generate/selection';
import { baseUrlFault } from '../core/http';
import { Discovery } from '../schema/discovery';
import { loadDocuments } from '../schema/load-documents';
import { oneLine } from '../core/text';

export const discover: CliCommand = {
  summary: 'Print a resource type for each kind of object in an OpenAPI spec',
  help: `Usage: cdktf-stateful discover SPEC [--json] [--base-url URL]

Prints a definitions file, to be saved in the current directory as stateful.types.yaml. Each type lists its API operations.
The API paths that get no type are listed on standard error, each with the reason.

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
    console.error(summaryOf(discovery).map(oneLine).join('\n'));
  },
};

function summaryOf({ types, manageablePaths, leftOut, advice }: Discovery): string[] {
  return [
    ...types.flatMap(({ name, limits }) => limits.map((limit) => `Type ${name}: ${limit}`)),
    `Types: ${types.length}. They cover ${manageablePaths - leftOut.length} of the ${manageablePaths} manageable paths.`,
    ...advice,
  ];
}

function asJson({ types, connection }: Discovery, specFile: string): string {
  const definitions = types.map(({ name, selection }) => [name, { openapi: { spec_file: specFile, ...connection, ...selection } }]);
  return JSON.stringify({ types: Object.fromEntries(definitions) as unknown }, undefined, 2);
}

/** The connection is written once, and merged into each type, so that there is one place to edit it. */
function asYaml({ types, connection, advice }: Discovery, specFile: string): string {
  const entries = (object: object, indent: string): string[] =>
    Object.entries(object).filter(([, value]) => value !== undefined).map(([key, value]) => `${indent}${key}: ${scalar(value)}`);
  return [
    ...advice.map((line) => `# ${oneLine(line)}`),
    'api: &api',
    ...entries({ spec_file: specFile, ...connection }, '  '),
    '',
    'types:',
    ...types.flatMap(({ name, selection, limits }) => [
      ...limits.map((limit) => `  # ${limit}`),
      `  ${/^(true|false|null)$/.test(name) ? JSON.stringify(name) : name}:`,
      '    openapi:',
      '      <<: *api',
      ...entries(selection, '      '),
    ]),
  ].join('\n');
}

/** JSON is YAML too, so all but paths and operations of the usual characters are written as JSON. */
function scalar(value: unknown): string {
  return typeof value === 'string' && /^(none|([A-Z]+ )?\/[\w/{}.-]*)$/.test(value) ? value : JSON.stringify(value);
}
