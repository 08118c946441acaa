import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Objects, Signals } from './objects';
import { Project } from './project';
import { Row, Survey } from './survey';
import { Wire } from './wire';
import { Arguments, timeoutOf, valueOf } from '../arguments';
import { messageOf } from '../../../core/diagnostic';
import { isJsonObject } from '../../../core/json';
import { writeJson } from '../../../core/json-write';
import { OBJECT } from '../../../engine/kinds';
import { isSchemaObject } from '../../../schema/flatten';
import { ProviderDefinition } from '../../../sdk/provider';
import { checkProvider, nameOfProvider } from '../../../sdk/runtime/definition';
import { variableOf } from '../../../sdk/runtime/openapi/connection';
import { Correction, CORRECTIONS_FILE, readCorrections } from '../../../sdk/runtime/openapi/corrections';
import { baseUrlFault } from '../../../settings/rest/spec';
import { runEntry } from '../../build/load';
import { UsageError } from '../../command';

const OPTIONS = ['all', 'base-url', 'fix', 'resource', 'config', 'timeout'];
/** After Ctrl-C, a create that is under way gets this long to tell its ID. */
const GRACE_MS = 3000;
/** How long a connection that the author's code leaves open may delay the exit. */
const LINGER_MS = 200;
const CORRECTED = 'works after a correction';

const print = (text: string): void => void process.stdout.write(`${text}\n`);

export async function checkAll({ values, positionals }: Arguments): Promise<void> {
  const { 'base-url': baseUrl, fix } = values;
  const stray = Object.keys(values).find((option) => !OPTIONS.includes(option));
  if (stray !== undefined) throw new UsageError(`--${stray} does not go with --all.`);
  if (positionals.length !== 1 || baseUrl === undefined) throw new UsageError('With --all, give the entry file and --base-url.');
  const fault = baseUrlFault(baseUrl, '');
  if (fault) throw new UsageError(`--base-url ${fault}.`);
  const config = valueOf('--config', values.config ?? '{}', OBJECT);
  if (!isJsonObject(config)) throw new UsageError('--config takes a JSON object.');

  const { definition, file } = await runEntry(positionals[0]);
  const given = checkProvider(definition as ProviderDefinition);
  const keys = Object.keys(given.resources ?? {});
  const named = values.resource ?? [];
  const unknown = named.find((key) => !keys.includes(key));
  if (unknown !== undefined) throw new UsageError(`The provider has no resource "${unknown}". It has: ${keys.join(', ') || 'none'}.`);
  const tokenUrl = String(config.token_url ?? process.env[variableOf(nameOfProvider(given), 'token_url')]);
  const wire = new Wire([baseUrl, ...URL.canParse(tokenUrl) ? [tokenUrl] : []]);
  const block = writeJson({ ...config, base_url: baseUrl });
  const project = new Project(given, file, { baseUrl, config: block, timeoutSeconds: timeoutOf(values.timeout), wire });
  try {
    await survey(project, keys, named, baseUrl, fix === true);
  } finally {
    await project.close();
    setTimeout(() => process.exit(), LINGER_MS).unref();
  }
}

async function survey(project: Project, keys: readonly string[], named: readonly string[], baseUrl: string, fixes: boolean): Promise<void> {
  const known = readCorrections(project.directory);
  const corrections = { ...known };
  const objects = new Objects(project, listen());
  const { types } = objects;
  const unopened = new Map<string, Row>();
  for (const key of keys) {
    const source = project.sourceOf(key);
    try {
      if (source) types.set(key, await project.open(key, Object.hasOwn(known, source.name) ? known[source.name] : {}));
      else unopened.set(key, { result: 'not tried', lines: ['It has its own schema. Try it with --resource and --desired, not --all.'] });
    } catch (error) {
      if (error instanceof UsageError) throw error;
      unopened.set(key, { result: 'fails', lines: [messageOf(error)] });
    }
  }

  print(`This makes real changes: it creates, updates and deletes objects at ${baseUrl}\n`);
  const width = Math.max(...keys.map((key) => key.length));
  const counts = new Map(['works', CORRECTED, 'fails', 'not tried'].map((result) => [result, 0]));
  const report = (key: string, { result, lines, correction }: Row): void => {
    const added = correction ? changesIn(correction, types.get(key)!.correction) : [];
    if (added.length > 0) corrections[project.sourceOf(key)!.name] = correction!;
    const shown = result === 'works' && added.length > 0 ? CORRECTED : result;
    counts.set(shown, counts.get(shown)! + 1);
    const [first, ...rest] = (result === 'works' ? [added.join(', '), ...lines] : [...lines, added.join(', ')])
      .flatMap((text) => text.split('\n')).filter((line) => line.trim() !== '');
    print([`${key.padEnd(width)}  ${shown}${first === undefined ? '' : `: ${first}`}`, ...rest.map((line) => `    ${line}`)].join('\n'));
  };

  const trials = new Survey(objects, named, report);
  const wanted = named.length > 0 ? named : keys;
  try {
    for (const [place, key] of wanted.entries()) {
      if (process.stderr.isTTY) process.stderr.write(`[${place + 1}/${wanted.length}]\r`);
      else if (place % 10 === 0) process.stderr.write(`Trying type ${place + 1} of ${wanted.length}\n`);
      if (unopened.has(key)) report(key, unopened.get(key)!);
      else await trials.try(key);
    }
  } finally {
    await objects.removeAll().catch((error: unknown) => print(`The clean-up has failed: ${messageOf(error)}`));
    if (objects.remaining.size > 0) print('\nThese objects may be left on the server. Remove them by hand.');
    for (const { type, record, origin, mark, cause } of objects.remaining) {
      const name = record ? `"${record.id}"` : `with "${mark}" in its values`;
      print(`  ${type.key} ${name}, from ${origin}: ${cause?.split('\n')[0] ?? 'It was not deleted.'}`);
    }
  }

  print(`\n${[...counts].map(([result, count]) => `${result}: ${count}`).join(', ')}`);
  const file = join(project.directory, CORRECTIONS_FILE);
  const isCorrected = !isDeepStrictEqual(corrections, known);
  if (isCorrected && fixes) {
    writeFileSync(file, `${JSON.stringify(corrections, undefined, 2)}\n`);
    print(`Wrote ${relative('', file)}. Review it, commit it, and build the provider again.`);
  }
  const faults = [
    objects.signals.stop.aborted && 'The check was interrupted.',
    counts.get('fails')! > 0 && 'Some types fail.',
    counts.get('works')! + counts.get(CORRECTED)! === 0 && 'No type was seen to work.',
    objects.remaining.size > 0 && 'Objects may be left on the server.',
    isCorrected && !fixes && 'The corrections are not saved: run it again with --fix.',
  ].filter(Boolean);
  if (faults.length > 0) throw new Error(faults.join(' '));
}

/** The first signal ends the trials, and the second the clean-up. */
function listen(): Signals {
  const [stop, work, cleanUp] = [0, 1, 2].map(() => new AbortController());
  const interrupt = (): void => {
    if (stop.signal.aborted) return [work, cleanUp].forEach((each) => each.abort());
    process.stderr.write('Deleting what the check has made. Press Ctrl-C again to leave it.\n');
    stop.abort();
    setTimeout(() => work.abort(), GRACE_MS).unref();
  };
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, interrupt);
  // A reader that has gone, such as `head`, must not keep the objects from being deleted.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => stop.abort());
  return { stop: stop.signal, work: work.signal, cleanUp: cleanUp.signal };
}

/** The options that `now` has and `before` lacks, each as a short text. */
function changesIn(now: Correction, before: Correction, prefix = ''): string[] {
  return Object.entries(now).filter(([key, value]) => !isDeepStrictEqual(value, before[key])).flatMap(([key, value]) => {
    const old = isSchemaObject(before[key]) ? before[key] : {};
    if (!isSchemaObject(value)) return [`${prefix}${key} = ${JSON.stringify(value)}`];
    if (prefix + key === 'outputs') return [`outputs (${Object.keys(value).filter((name) => !(name in old)).join(', ')})`];
    return changesIn(value, old, `${prefix}${key}.`);
  });
}
