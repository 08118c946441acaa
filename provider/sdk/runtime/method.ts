import { RefinementFault, refinementFaults } from './refinements';
import { Reporter } from '../context';
import { isStandardSchema, JsonSchema, Schema } from '../schema';
import { DiagnosticError } from '../../core/diagnostic';
import { Json, leafTexts, mapValues, Path } from '../../core/json';
import { valueAt } from '../../core/paths';
import { Settings } from '../../settings/settings';
import { ANY } from '../../engine/kinds';
import { Lifecycle } from '../../engine/lifecycle';
import { openLifecycle, Runner } from '../../engine/open';
import { ClientSource, InProcessHandler } from '../../handlers/in-process/handler';
import { WarnedBlock } from '../../handlers/in-process/reporting';
import { isAttributes, isKnown, toJson } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Value } from '../../protocol/value';
import { isSecret, Shape } from '../../schema/shape';
import { DefinedType } from '../../resources/typed/definitions';
import { isHidden } from '../../resources/typed/schema';
import { locateFault } from '../../resources/typed/fault-location';
import { secretsIn } from '../../resources/typed/real';

export interface RawContext extends Reporter {
  readonly desired: unknown;
  readonly client: unknown;
  readonly signal: AbortSignal;
}

/** A block that has methods but no state: a data source, an ephemeral resource, an action or a function. */
export interface MethodOwner {
  /** Names it in messages. */
  readonly name: string;
  readonly shape: Shape;
  readonly settings: Settings;
  readonly source: ClientSource;
  readonly block?: WarnedBlock;
  /** Takes the place of the handler that runs the method. */
  readonly runner?: Pick<Runner, 'handlerFor' | 'provider'>;
}

interface MethodCall {
  readonly event: 'read' | 'update' | 'delete';
  readonly desired: Json;
  /** Every text in it is hidden in logs and errors. */
  readonly secret?: Json;
  /** As a read, it may give any JSON, or nothing. */
  run?(context: RawContext): unknown;
  /** Takes redacted text. Default: Terraform's log. */
  log?(text: string): void;
}

/** Puts one method on the engine, which gives it a client, a time limit, retries and redaction. */
export function openMethod({ name, shape, settings, source, block, runner }: MethodOwner, request: MethodCall, call: Call): Lifecycle {
  const { event, run } = request;
  const method = run && (async (context: object): Promise<unknown> => {
    const { desired, client, signal, log, warn, addSecret } = context as RawContext;
    const result = await run({ desired, client, signal, log, warn, addSecret });
    return event === 'read' ? result ?? null : undefined;
  });
  const hidden = [...isSecret(shape) ? leafTexts(request.desired) : secretsIn(shape, request.desired), ...leafTexts(request.secret)];
  return openLifecycle({ settings, typeName: name, kind: { ...ANY, sensitiveTexts: () => hidden } }, {
    signal: call.signal,
    handlerFor: () => new InProcessHandler({ [event]: method }, source, settings, undefined, block),
    ...runner,
    log: request.log ?? ((text): void => call.log('info', `${name}: ${text.trimEnd()}`)),
    warn: (summary, detail, path) => call.warn(summary, detail, path),
  });
}

export function warnedBlock(type: DefinedType): WarnedBlock {
  const hidden = type.shape.properties.filter((property) => isHidden(type, property));
  return {
    locate: (path) => locateFault(type, path, () => false).attribute,
    // List gives many objects.
    sensitiveIn: (result) => [result].flat().flatMap((object) =>
      [...secretsIn(type.shape, object), ...hidden.flatMap(({ name }) => leafTexts(valueAt(object, [name])))]),
  };
}

/** For code that must run before the provider is configured. */
export function withoutClient({ secrets }: ClientSource): ClientSource {
  return { isKnown: true, secrets, client: () => Promise.resolve(undefined) };
}

/** A schema's refinements are the author's code too, and their messages may quote a sensitive value. */
export async function refinedFaults(
  owner: MethodOwner,
  schema: Schema,
  jsonSchema: JsonSchema,
  partial: Value,
  call: Call,
): Promise<RefinementFault[]> {
  if (!isStandardSchema(schema)) return [];
  const unknown: Path[] = [];
  const value = knownPart(partial, [], unknown);
  let faults: RefinementFault[] = [];
  const run = async ({ desired }: RawContext): Promise<void> => {
    faults = await refinementFaults(schema, jsonSchema, desired, unknown);
  };
  const lifecycle = openMethod({ ...owner, source: withoutClient(owner.source) }, { event: 'read', desired: value, run }, call);
  return lifecycle.ask('read', { alias: 'validate', desired: value }, (_reply, hide) =>
    faults.map(({ path, message }) => ({ path, message: hide(message) })));
}

/** Has null for each unknown part, whose path it adds to `unknown`. */
export function knownPart(value: Value, path: Path, unknown: Path[]): Json {
  if (isKnown(value)) return toJson(value);
  if (Array.isArray(value)) return value.map((item: Value, index) => knownPart(item, [...path, index], unknown));
  if (isAttributes(value)) return mapValues(value, (item, key) => knownPart(item, [...path, key], unknown));
  unknown.push(path);
  return null;
}

/** Reports each fault that the refinements of a type's schema find, at its attribute. */
export async function reportRefinements(
  type: DefinedType, schema: Schema, desired: Value, source: ClientSource, call: Call,
): Promise<void> {
  const { timeout_seconds: seconds, sensitive } = type.settings;
  const owner = { name: type.name, shape: type.shape, settings: { timeout_seconds: seconds, sensitive }, source };
  for (const { path, message } of await refinedFaults(owner, schema, type.schema, desired, call)) {
    const { attribute, name } = locateFault(type, path, () => false);
    call.fail(new DiagnosticError(`${type.name}: invalid ${name || 'value'}`, message, attribute));
  }
}
