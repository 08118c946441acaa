import * as fs from 'node:fs';
import * as path from 'node:path';
import { parseArgs } from 'node:util';
import { constructFile, fixedNames, Kind } from './construct-file';
import { handlerFile } from './handler-file';
import { Namespace } from './names';
import { openApiOrigin, schemaOrigin } from './origins';
import { pythonFile } from './python-file';
import { moduleName } from './python-names';
import { PYTHON_HEADER } from './python-text';
import { JSON_FLAGS, portablePath, selectionOf, TEXT_FLAGS } from './selection';
import { HEADER } from './source-text';
import { loadDocuments } from '../../schema/load-documents';
import { messageOf } from '../../core/diagnostic';
import { snakeCase } from '../../schema/names';
import { shapeOf } from '../../schema/build-shape';
import { typeNameFault } from '../../settings/types';
import { CliCommand, UsageError } from '../command';

const OPTIONS = ['out', 'name', 'language', 'openapi', ...TEXT_FLAGS, ...JSON_FLAGS];

/** The files of one type, each as its name and content. `types` is shared by the files of one run. */
type Language = (kind: Kind, types: Namespace) => [string, string][];

const LANGUAGES = new Map<string, Language>([
  ['typescript', typescriptFiles],
  ['python', (kind, types): [string, string][] => [[`${moduleName(kind.name)}.py`, pythonFile(kind, types)]]],
]);

export const generate: CliCommand = {
  summary: 'Write typed constructs and handler types from schemas',
  help: `Usage: cdktf-stateful generate SCHEMA_FILE... [--out DIR] [--name NAME] [--language NAME]
       cdktf-stateful generate --openapi SPEC --path PATH [OPTIONS] [--out DIR] [--name NAME] [--language NAME]

For each JSON Schema, in JSON or YAML, writes NAME.ts with two constructs and NAME.handler.ts with types for a handler module.
For a collection of an OpenAPI spec, writes NAME.ts. For Python, writes NAME.py in both cases.

  --language NAME typescript or python. Default: typescript.
  --out DIR       Where to write. Default: generated.
  --name NAME     The name of one type. Default: the file's name up to its first dot, or the last word of PATH.
  --openapi SPEC  The spec, which the app reads again at synth.
  --path PATH     The collection, as the spec writes it, such as /pets.

OPTIONS are the props of ResourceType.fromOpenApi, written as flags. These take text:
  ${TEXT_FLAGS.filter((flag) => flag !== 'path').map((flag) => `--${flag}`).join(' ')}
These take JSON, such as --overrides '{"name": {"replace": false}}':
  ${JSON_FLAGS.map((flag) => `--${flag}`).join(' ')}`,

  run(args) {
    const { values, positionals: files } = parseArgs({
      args,
      allowPositionals: true,
      options: Object.fromEntries(OPTIONS.map((option) => [option, { type: 'string' as const }])),
    });
    const { out = 'generated', name, language: wanted = 'typescript', openapi, ...selection } =
      values as Record<string, string | undefined>;
    const empty = Object.entries(values).find(([option, value]) => value === '' && option !== 'response-key');
    if (empty) throw new UsageError(`--${empty[0]} is empty. Give it a value, or leave it out.`);
    const language = LANGUAGES.get(wanted);
    if (!language) throw new UsageError(`--language must be ${[...LANGUAGES.keys()].join(' or ')}, but is "${wanted}".`);
    if (openapi !== undefined) {
      if (files.length > 0) throw new UsageError('Give schema files or --openapi, not both.');
      write(out, render([fromOpenApi(openapi, selection as Record<string, string>, name)], language));
      return;
    }
    const [stray] = Object.keys(selection);
    if (stray) throw new UsageError(`--${stray} needs --openapi.`);
    if (files.length === 0) throw new UsageError('Name a schema file.');
    if (files.length > 1 && name !== undefined) throw new UsageError('--name is for one schema. Run the command once for each.');
    write(out, render(files.map((file) => fromSchema(file, name)), language));
  },
};

function fromSchema(file: string, given: string | undefined): Kind {
  const name = typeName(given ?? path.basename(file).split('.')[0]);
  return reading(file, () => {
    // This code runs bundled, from the directory that also holds the parsers.
    const schema = loadDocuments(__dirname).readSchemaFile(file);
    return { name, shape: shapeOf(schema), origin: schemaOrigin(schema), source: { schema } };
  });
}

function fromOpenApi(file: string, flags: Readonly<Record<string, string>>, given: string | undefined): Kind {
  const collection = flags.path;
  if (!collection) throw new UsageError('--openapi needs --path, such as --path /pets.');
  const name = typeName(given ?? path.posix.basename(collection.replace(/\{[^}]*\}/g, '')));
  const { selection, props } = selectionOf(file, flags);
  return reading(file, () => {
    const { schema } = loadDocuments(__dirname).readOpenApi(file, selection);
    const specFile = portablePath(file);
    return { name, shape: shapeOf(schema), origin: openApiOrigin(specFile, props), source: { specFile, props } };
  });
}

function reading(file: string, read: () => Kind): Kind {
  try {
    return read();
  } catch (error) {
    throw new Error(`Cannot generate from ${file}: ${messageOf(error)}`);
  }
}

function typeName(text: string): string {
  const name = snakeCase(text);
  // One letter gives names such as `IProps`, which jsii refuses.
  const fault = /[a-z].*[a-z0-9]/i.test(text) ? typeNameFault(name) : `"${text}" needs a letter from A to Z, and another or a digit`;
  if (fault) throw new UsageError(`The type's name ${fault}. Choose another with --name.`);
  return name;
}

/** The content of each file, by its name. */
function render(kinds: readonly Kind[], language: Language): [string, string][] {
  const types = new Namespace();
  const sorted = [...kinds].sort((a, b) => (a.name < b.name ? -1 : 1));
  const clash = sorted.flatMap(({ name }) => fixedNames(name)).find((name) => !types.take(name));
  if (clash) throw new UsageError(`Two schemas would both declare ${clash}. Rename one file, or generate it alone with --name.`);
  return sorted.flatMap((kind) => language(kind, types));
}

function typescriptFiles(kind: Kind, types: Namespace): [string, string][] {
  const base = kind.name.replace(/_/g, '-');
  const constructs: [string, string] = [`${base}.ts`, constructFile(kind, types)];
  return kind.origin.hasHandler ? [constructs, [`${base}.handler.ts`, handlerFile(kind)]] : [constructs];
}

/** Reads a generated file. A header that the package for the other framework wrote is changed to this package's name. */
function textOf(file: string): string {
  return fs.readFileSync(file, 'utf8').replace(/cdkt[fn]/, 'cdktf');
}

function write(directory: string, contents: readonly [string, string][]): void {
  const files = contents.map(([name, content]) => ({ file: path.join(directory, name), content }));
  const isOurs = (text: string): boolean => [HEADER, PYTHON_HEADER].some((header) => text.startsWith(header));
  const foreign = files.find(({ file }) => fs.existsSync(file) && !isOurs(textOf(file)));
  if (foreign) throw new Error(`${foreign.file} exists, and this command did not write it. Move it, or choose another --out.`);
  fs.mkdirSync(directory, { recursive: true });
  for (const { file, content } of files) {
    fs.writeFileSync(file, content);
    console.log(`Wrote ${file}`);
  }
}
