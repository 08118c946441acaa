import { lstatSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { schemaTemplate } from './from-schema';
import { specTemplate } from './from-spec';
import { packageCopy } from './package-copy';
import { plainTemplate } from './plain';
import { Address, Files, projectFiles } from './project';
import { CliCommand, UsageError } from '../command';
import { orElse } from '../../core/or-else';
import { sourceFault } from '../../core/provider-source';

export const newProject: CliCommand = {
  summary: 'Write a project for a provider of your own',
  help: `Usage: cdktf-stateful new DIR --source ADDRESS [--openapi SPEC | --from-schema FILE]

Writes a provider project into DIR, ready to build and test. If any of its files exists already, nothing is written.

  --source ADDRESS    The provider's address in required_providers, such as example.com/acme/notes.
  --openapi SPEC      A file with an OpenAPI spec. The provider gets a resource type for each kind of object in the spec.
  --from-schema FILE  The output of \`terraform providers schema -json\`. The provider gets the same schema, to replace that one.`,

  run(args) {
    const options = { 'source': { type: 'string' }, 'openapi': { type: 'string' }, 'from-schema': { type: 'string' } } as const;
    const { values: { source, openapi: spec, 'from-schema': schema }, positionals } = parseArgs({ args, allowPositionals: true, options });
    const [directory] = positionals;
    if (positionals.length !== 1 || directory === '') throw new UsageError('Name one directory.');
    if (spec !== undefined && /^(https?:\/\/|$)/i.test(spec)) throw new UsageError('SPEC must be a file. Download it first.');
    if (schema === '') throw new UsageError('--from-schema is empty. Name a file.');
    if (spec !== undefined && schema !== undefined) throw new UsageError('Give --openapi or --from-schema, not both.');
    const address = addressOf(source);

    const template = schema !== undefined
      ? schemaTemplate(address, schema)
      : spec === undefined ? plainTemplate(address) : specTemplate(address, spec, resolve(directory));
    writeNew(directory, projectFiles(address, template, packageCopy(join(__dirname, '..', '..'))));
    console.log([
      `Wrote the provider ${address.source} to ${directory}.`,
      ...template.notes,
      'In that directory, `cdktf-stateful build` builds it, and `npm install` and then `npm test` test it.',
    ].join('\n'));
  },
};

function addressOf(source: string | undefined): Address {
  if (source === undefined) throw new UsageError('Give the provider\'s address with --source.');
  const fault = sourceFault(source);
  if (fault) throw new UsageError(`--source ${fault}`);
  const name = source.split('/').at(2);
  if (name === undefined) throw new UsageError('--source must be HOST/NAMESPACE/NAME in lower case, such as example.com/acme/notes.');
  return { source, name };
}

/** Writes all of the files, or none if something is in the way of one. */
function writeNew(directory: string, files: Files): void {
  const paths = Object.keys(files).map((file) => join(directory, file));
  const notDirectories = [directory, ...paths.map(dirname)].filter((path) => statOf(statSync, path)?.isDirectory() === false);
  const taken = [...new Set([...notDirectories, ...paths.filter((path) => statOf(lstatSync, path))])];
  if (taken.length > 0) throw new Error(`Nothing was written, because these exist: ${taken.join(', ')}. Name another directory.`);
  for (const [index, content] of Object.values(files).entries()) {
    mkdirSync(dirname(paths[index]), { recursive: true });
    writeFileSync(paths[index], content, { flag: 'wx' });
  }
}

/** A path that cannot be examined cannot be written either, and the write then says why. */
function statOf(stat: typeof statSync, path: string): ReturnType<typeof statSync> {
  return orElse(undefined, () => stat(path));
}
