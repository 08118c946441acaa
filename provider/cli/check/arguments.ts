import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { StoredSample } from './method-checks';
import { Sample } from './trial';
import { BUNDLE_NAME, bundleModule } from '../../install/bundle';
import { Decimal } from '../../core/decimal';
import { isPythonModule } from '../../core/entry';
import { dict, idText, isJsonObject, Json, JsonObject } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { fromPlain } from '../../core/json-plain';
import { messageOf } from '../../core/diagnostic';
import { TIMEOUT_RULE } from '../../settings/options';
import { Settings } from '../../settings/settings';
import { decodeText } from '../../core/text';
import { Kind, MAP, OBJECT, STRING } from '../../engine/kinds';
import { Scratch } from '../../process/scratch';
import { readSettings } from '../../settings/read-settings';
import { UsageError } from '../command';

const KINDS = new Map([['object', OBJECT], ['map', MAP], ['string', STRING]]);
const TIMEOUT_SECONDS = '60';

const text = { type: 'string' } as const;
const flag = { type: 'boolean' } as const;
const texts = { type: 'string', multiple: true } as const;

const OPTIONS = {
  'create': text, 'read': text, 'update': text, 'delete': text, 'worker': text, 'kind': text, 'desired': text, 'updated': text,
  'environment': texts, 'secret': texts, 'ignore-drift': texts, 'timeout': text,
  'validate': text, 'normalize': text, 'upgrade': text, 'list': text, 'method': texts, 'stored': text,
  'resource': texts, 'config': text, 'bundle': text, 'all': flag, 'base-url': text, 'fix': flag,
} as const;

export type Arguments = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;

export function readArguments(args: string[]): Arguments {
  return parseArgs({ args, allowPositionals: true, options: OPTIONS });
}

export function timeoutOf(given = TIMEOUT_SECONDS): number {
  if (!TIMEOUT_RULE.holds(Number(given))) throw new UsageError('--timeout takes a number of seconds above zero.');
  return Number(given);
}

export function readHandler({ values, positionals }: Arguments, scratch: Scratch): { settings: Settings; kind: Kind; sample: Sample } {
  const { worker, kind: kindName = 'object' } = values;
  const commands = { on_create: values.create, on_read: values.read, on_update: values.update, on_delete: values.delete };
  const hasCommands = Object.values(commands).some((command) => command !== undefined);
  if (positionals.length + Number(worker !== undefined) + Number(hasCommands) !== 1) {
    throw new UsageError('Give one of: a module, --worker, or commands.');
  }
  const kind = KINDS.get(kindName);
  if (!kind || (kind !== OBJECT && !hasCommands)) throw new UsageError('--kind is object; or, for commands, map or string.');
  const extras = { on_validate: values.validate, on_normalize: values.normalize, on_upgrade: values.upgrade, on_list: values.list };
  if (kind !== OBJECT && Object.values(extras).some((command) => command !== undefined)) {
    throw new UsageError('A map or string has no validate, normalize, upgrade or list.');
  }
  if (values.method && worker === undefined) throw new UsageError('--method goes only with --worker.');
  if (values.bundle && !isPythonModule(positionals[0] ?? '')) throw new UsageError('--bundle goes only with a Python module.');

  const sample = {
    ...samplesOf(kind, values.desired, values.updated),
    stored: values.stored === undefined ? undefined : storedSample(values.stored),
    ignoreDrift: values['ignore-drift'],
    isClassic: kind !== OBJECT,
  };
  const served = values.method ? { shell: worker, methods: values.method } : worker;
  const bundle = values.bundle && resolve(values.bundle);
  const handler = positionals.length > 0 ? { module: bundled(positionals[0], scratch), bundle } : served;
  try {
    const settings = readSettings(fromPlain({
      ...commands,
      ...extras,
      handler,
      environment: Object.fromEntries((values.environment ?? []).map(variableOf)),
      secrets: Object.fromEntries((values.secret ?? []).map((name) => [name, { environment: name }])),
      timeout_seconds: values.timeout ?? TIMEOUT_SECONDS,
    }) as JsonObject);
    return { settings, kind, sample };
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

function variableOf(pair: string): [string, string] {
  const equals = pair.indexOf('=');
  if (equals < 1) throw new Error('--environment takes NAME=VALUE.');
  return [pair.slice(0, equals), pair.slice(equals + 1)];
}

function bundled(file: string, scratch: Scratch): string {
  if (isPythonModule(file)) return resolve(file);
  try {
    const { code, sourceMap } = bundleModule(resolve(file));
    const bundle = scratch.program(BUNDLE_NAME, code);
    writeFileSync(`${bundle}.map`, sourceMap);
    return bundle;
  } catch (error) {
    throw new Error(`${file} ${messageOf(error)}`);
  }
}

function samplesOf(kind: Kind, desired: string | undefined, updated: string | undefined): Pick<Sample, 'desired' | 'updated'> {
  const name = `stateful-check-${randomBytes(4).toString('hex')}`;
  const invented = (value: string): Json => (kind.raw ? `${name} ${value}` : fromPlain({ name, value }));
  const first = desired === undefined ? invented('one') : valueOf('--desired', desired, kind);
  if (updated !== undefined) return { desired: first, updated: valueOf('--updated', updated, kind) };
  return { desired: first, updated: desired === undefined ? invented('two') : first };
}

export function storedSample(given: string): StoredSample {
  const value = valueOf('--stored', given, OBJECT);
  const { version, id, desired, outputs = dict<Json>() } = isJsonObject(value) ? value : dict<Json>();
  if (version instanceof Decimal && isJsonObject(desired) && isJsonObject(outputs)) {
    return { version, id: idText(id ?? outputs.id) ?? 'stateful-check', desired, outputs };
  }
  throw new UsageError('--stored takes {"version": NUMBER, "desired": {...}}, and may also have "outputs" and "id".');
}

export function valueOf(flag: string, given: string, { raw }: Kind): Json {
  try {
    const content = given.startsWith('@') ? decodeText(readFileSync(given.slice(1))) : given;
    return raw ? content.normalize() : parseJson(content.normalize());
  } catch (error) {
    throw new UsageError(`Cannot read ${flag}: ${messageOf(error)}.`);
  }
}
