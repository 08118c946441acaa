import { Arguments, storedSample, timeoutOf, valueOf } from './arguments';
import { Subject } from './subject';
import { messageOf, render } from '../../core/diagnostic';
import { isJsonObject, Json } from '../../core/json';
import { formatPath } from '../../core/paths';
import { decide } from '../../engine/decide';
import { OBJECT } from '../../engine/kinds';
import { Reconciler } from '../../engine/reconciler';
import { newRecord } from '../../engine/record';
import { guardProcess } from '../../handlers/in-process/guard';
import { toJson } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { droppedPaths } from '../../resources/typed/dropped';
import { replacePolicy, withSchemaPaths } from '../../resources/typed/paths';
import { desiredIn } from '../../resources/typed/plan';
import { attributesOf } from '../../resources/typed/values';
import { Shape } from '../../schema/shape';
import { ProviderDefinition } from '../../sdk/provider';
import { Connection } from '../../sdk/runtime/connection';
import { checkProvider, nameOfProvider } from '../../sdk/runtime/definition';
import { providerOf } from '../../sdk/runtime/provider';
import { BuiltDefinition } from '../../sdk/runtime/resource';
import { wordedCall } from '../../sdk/runtime/wording';
import { loadDefinition } from '../build/load';
import { UsageError } from '../command';

const OPTIONS = ['resource', 'config', 'desired', 'updated', 'stored', 'timeout'];
/** How long a connection that the author's code leaves open may delay the exit. */
const LINGER_MS = 200;

/** One resource of the provider that an entry file defines. It runs in this process, as it would in the provider's. */
export async function resourceSubject({ values, positionals }: Arguments): Promise<Subject> {
  const stray = Object.keys(values).find((option) => !OPTIONS.includes(option));
  if (stray !== undefined) throw new UsageError(`--${stray} does not go with --resource.`);
  if (positionals.length !== 1 || values.resource === undefined || values.desired === undefined) {
    throw new UsageError('For a provider, give its entry file, --resource and --desired.');
  }
  const timeoutSeconds = timeoutOf(values.timeout);
  const key = values.resource.at(-1);

  const definition = checkProvider(await loadDefinition(positionals[0]) as ProviderDefinition);
  const connection = new Connection(definition);
  const provider = providerOf(definition, connection);
  const served = provider.resources[`${nameOfProvider(definition)}_${key}`] as { definition?: BuiltDefinition } | undefined;
  const resource = served?.definition;
  if (!resource) {
    const keys = Object.keys(definition.resources ?? {}).join(', ') || 'none';
    throw new UsageError(`The provider has no resource "${key}". It has: ${keys}.`);
  }

  const { name, shape, settings } = resource.type;
  const sampleOf = async (flag: string, text: string): Promise<Json> => {
    const config = await accepted(flag, text, shape, (given, call) => resource.validate({ config: given }, call));
    await refuseFaults(flag, (call) => resource.refine(config, call));
    return toJson(desiredIn(shape, config));
  };
  const desired = await sampleOf('--desired', values.desired);
  const updated = values.updated === undefined ? desired : await sampleOf('--updated', values.updated);
  const { action, paths } = decide(newRecord('', 'created', desired), { desired: updated }, replacePolicy(shape, settings));
  if (action === 'replace') {
    throw new UsageError(`--updated changes ${paths.map(formatPath).join(', ')}, which would replace the object. Change another property.`);
  }

  const stored = values.stored === undefined ? undefined : storedSample(values.stored);
  const open = (signal: AbortSignal): Promise<Reconciler> =>
    resource.handler.openConfigured({}, wordedCall(callWith(signal, []), connection, { seconds: timeoutSeconds }));
  const unguarded = { ...console };
  guardProcess((text) => unguarded.error(connection.hide(text)));
  // This runs the author's `configure`, so it comes after the checks of the other flags.
  await accepted('--config', values.config ?? '{}', connection.type.shape, (config, call) => provider.configure({ config }, call));
  const { options: engine } = await open(new AbortController().signal);
  return {
    object: `one ${name}`,
    sample: { desired, updated, stored, engine, ignoreDrift: withSchemaPaths(shape, settings).ignore_drift, isClassic: false },
    open: async (signal) => (await open(signal)).lifecycle,
    hide: (text) => connection.hide(text),
    async close(): Promise<void> {
      try {
        await provider.close();
      } finally {
        Object.assign(console, unguarded);
        setTimeout(() => process.exit(), LINGER_MS).unref();
      }
    },
  };
}

/** Reads a flag's JSON as Terraform would give it to the provider, and has `validate` see it. */
export async function accepted(
  flag: string,
  text: string,
  shape: Shape,
  validate: (config: Attributes, call: Call) => unknown,
): Promise<Attributes> {
  const value = valueOf(flag, text, OBJECT);
  if (!isJsonObject(value)) throw new UsageError(`${flag} takes a JSON object.`);
  const [stray] = droppedPaths(shape, value, undefined);
  if (stray) throw new UsageError(`${flag} has ${stray}, which is not a property of the schema that can be set.`);
  const config = attributesOf(shape, value, (path) => {
    throw new UsageError(`${flag} has a value of the wrong type at ${formatPath(path)}.`);
  }) as Attributes;
  await refuseFaults(flag, (call) => validate(config, call));
  return config;
}

async function refuseFaults(flag: string, validate: (call: Call) => unknown): Promise<void> {
  const faults: unknown[] = [];
  await validate(callWith(new AbortController().signal, faults));
  if (faults.length > 0) throw new UsageError(`${flag} is refused:\n${faults.map(messageOf).join('\n')}`);
}

export function callWith(signal: AbortSignal, faults: unknown[]): Call {
  const warn: Call['warn'] = (summary, text) => console.warn(`${summary}: ${render(text)}`);
  return { signal, fail: (error) => faults.push(error), warn, log: () => {} };
}
