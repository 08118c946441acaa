import { RefinementFault, refinementFaults } from './refinements';
import { isStandardSchema, JsonSchema, Schema } from '../schema';
import { DiagnosticError } from '../../core/diagnostic';
import { Json, JsonObject, leafTexts } from '../../core/json';
import { Settings } from '../../settings/settings';
import { ANY } from '../../engine/kinds';
import { Lifecycle } from '../../engine/lifecycle';
import { openLifecycle } from '../../engine/open';
import { ClientSource, InProcessHandler } from '../../handlers/in-process/handler';
import { Call } from '../../protocol/provider';
import { isSecret, Shape } from '../../schema/shape';
import { DefinedType } from '../../resources/typed/definitions';
import { locateFault } from '../../resources/typed/fault-location';
import { secretsIn } from '../../resources/typed/real';

export interface RawContext {
  readonly desired: unknown;
  readonly client: unknown;
  readonly signal: AbortSignal;
  log(...values: unknown[]): void;
}

/** A block that has methods but no state: a data source, an ephemeral resource, an action or a function. */
export interface MethodOwner {
  /** Names it in messages. */
  readonly name: string;
  readonly shape: Shape;
  readonly settings: Settings;
  readonly source: ClientSource;
}

export interface MethodCall {
  /** Such as `open`. */
  readonly name: string;
  readonly desired: Json;
  /** Every text in it is hidden in logs and errors. */
  readonly secretOutputs?: JsonObject;
  /** It may give any JSON, or nothing. */
  method(context: RawContext): unknown;
  /** Takes redacted text. Default: Terraform's log. */
  log?(text: string): void;
}

export interface MethodResult {
  readonly result: Json;
  readonly lifecycle: Lifecycle;
  /** Hides secrets and sensitive values. */
  hide(text: string): string;
}

/** Runs one method on the engine, which gives it a client, a time limit, retries and redaction. The result is not redacted. */
export async function runMethod(owner: MethodOwner, request: MethodCall, call: Call): Promise<MethodResult> {
  const { name, shape, settings, source } = owner;
  const read = async (context: object): Promise<unknown> => {
    const { desired, client, signal, log } = context as RawContext;
    return await request.method({ desired, client, signal, log }) ?? null;
  };
  const sensitive = isSecret(shape) ? leafTexts(request.desired) : secretsIn(shape, request.desired);
  const hidden = [...sensitive, ...leafTexts(request.secretOutputs)];
  const lifecycle = openLifecycle({ settings, typeName: name, kind: { ...ANY, sensitiveTexts: () => hidden } }, {
    signal: call.signal,
    handlerFor: () => new InProcessHandler({ read }, source, settings),
    log: request.log ?? ((text): void => call.log('info', `${name}: ${text.trimEnd()}`)),
    warn: (summary, detail) => call.warn(summary, detail),
  });
  return lifecycle.ask('read', { alias: request.name, desired: request.desired }, (result = null, hide) => ({ result, lifecycle, hide }));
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
  value: Json,
  call: Call,
): Promise<RefinementFault[]> {
  if (!isStandardSchema(schema)) return [];
  let faults: RefinementFault[] = [];
  const method = async ({ desired }: RawContext): Promise<void> => {
    faults = await refinementFaults(schema, jsonSchema, desired);
  };
  const { hide } = await runMethod({ ...owner, source: withoutClient(owner.source) }, { name: 'validate', desired: value, method }, call);
  return faults.map(({ path, message }) => ({ path, message: hide(message) }));
}

/** Reports each fault that the refinements of a type's schema find, at its attribute. */
export async function reportRefinements(type: DefinedType, schema: Schema, desired: Json, source: ClientSource, call: Call): Promise<void> {
  const { timeout_seconds: seconds, sensitive } = type.settings;
  const owner = { name: type.name, shape: type.shape, settings: { timeout_seconds: seconds, sensitive }, source };
  for (const { path, message } of await refinedFaults(owner, schema, type.schema, desired, call)) {
    const { attribute, name } = locateFault(type, path, () => false);
    call.fail(new DiagnosticError(`${type.name}: invalid ${name || 'value'}`, message, attribute));
  }
}
