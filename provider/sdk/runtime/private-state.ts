import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { showsFailedUpdate } from './timeouts';
import { exactId } from '../../core/escaped-id';
import { dict, Json, JsonObject } from '../../core/json';
import { hashOf, writeJson } from '../../core/json-write';
import { oncePerText } from '../../core/lazy';
import { orElse } from '../../core/or-else';
import { Learned, withPaths } from '../../engine/drift/learned';
import { memoObject, memoText, parseMemo } from '../../engine/memo';
import { newRecord, Withheld } from '../../engine/record';
import { toJson } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';
import { isComputed, ObjectShape, Shape } from '../../schema/shape';
import { assumeWithheld } from '../../resources/typed/output-guard';
import { TypedCodec } from '../../resources/typed/state';
import { setPart } from '../../resources/typed/unset';
import { renamed, renamedPath } from '../../resources/typed/renames';
import { desiredOf } from '../../resources/typed/values';
import { mapShape } from '../../resources/typed/walk';

/**
 * Go's plugin framework refuses private state unless it is a JSON object whose values are JSON in base64. So ours is one such value, under
 * this key. Release 0.2.0 wrote it as plain JSON.
 */
const KEY = 'cdktf-stateful';

/** The private state of a built resource. A released format. */
export interface PrivateState {
  /** A digest of the `id` attribute that it was written with. */
  readonly of?: string;
  /** A digest of the arguments that it was written with. A Go provider may change those, and pass the private state on as it is. */
  readonly shows?: string;
  /**
   * A typed resource's `memo`, without settings: as in any provider, the provider block says where the object is.
   * It must repeat the attributes, since Terraform removes those that the schema has lost before it asks for an upgrade.
   */
  readonly memo?: JsonObject;
  /** In a plan: what the update is to do. */
  readonly action?: string;
}

/** Terraform writes its whole state after each resource. From this length on, deflating the text saves it more time than it costs us. */
const DEFLATED_LENGTH = 512;

/** Deflated text is kept as a JSON string, in base64. */
const pack = oncePerText((text) => {
  const own = text.length < DEFLATED_LENGTH ? text : `"${deflateRawSync(text).toString('base64')}"`;
  return JSON.stringify({ [KEY]: Buffer.from(own).toString('base64') });
});

/** The JSON text in private state, in any of its forms. */
export function jsonInPrivate(text: string): string {
  const whole = parseMemo(text);
  if (typeof whole?.[KEY] !== 'string') return text;
  const own = Buffer.from(whole[KEY], 'base64').toString();
  return own.startsWith('"') ? orElse('', () => inflateRawSync(Buffer.from(own.slice(1, -1), 'base64')).toString()) : own;
}

const parsePrivate = oncePerText((text): PrivateState => parseMemo(jsonInPrivate(text)) ?? {});

/** Private state that was written for an object with another ID is ignored. */
export function readPrivate(text: string | undefined, state?: Attributes): PrivateState {
  const kept = parsePrivate(text ?? '');
  return state && kept.of === digestOf(state) ? kept : { action: kept.action };
}

/** The object's ID, where its attributes do not show it. */
export function idInPrivate(text: string): string | undefined {
  const id = parsePrivate(text).memo?.id;
  return typeof id === 'string' ? id : undefined;
}

/** `id` is the exact ID, which is kept if the `id` of `state` does not give it. */
export function writePrivate(shape: ObjectShape, state: Attributes, { id, memo }: Attributes, action?: string): string {
  const { settings: _settings, creation: _creation, ...rest } = memoObject(String(memo));
  const whole = typeof id === 'string' && id !== exactId(state.id) ? { id, ...rest } : rest;
  return pack(memoText({ of: digestOf(state), shows: digestOfArguments(shape, state), memo: whole, action }));
}

/** Terraform normalises Unicode in what it stores. */
export function digestOfArguments(shape: ObjectShape, state: Attributes): string {
  return hashOf(writeJson(toJson(desiredOf(shape, state))).normalize()).slice(0, 10);
}

function digestOf({ id }: Attributes): string {
  return hashOf(String(id)).slice(0, 10);
}

/**
 * The `memo` of an object whose private state is missing, or is from another `x-version`. The attributes have its ID, value and outputs.
 * `old` says only how the object came into state, what was learned of it, and whether its last update failed.
 */
export function memoFromAttributes(shape: ObjectShape, codec: TypedCodec, state: Attributes, old?: JsonObject): string {
  const id = exactId(String(state.id));
  const shown = toJson(desiredOf(shape, state));
  const keepsUnset = Boolean(old?.wasImported || old?.imported) && !old?.owns;
  const applied = old?.wasImported && keepsUnset ? setPart(shape, shown, renamed(shape, old.applied)) : shown;
  const outputs = wholeValue(shape, state) as JsonObject;
  const computed = shape.properties.filter((it) => (it.readOnly || isComputed(it)) && it.name in outputs);
  const reported = dict<Json>([...computed.map(({ name }) => [name, outputs[name]] as const), ['id', id]]);
  const exact = typeof old?.id === 'string' ? old.id : id;
  return codec.memo({
    ...newRecord(exact, old?.imported ? 'imported' : 'created', applied, reported),
    outputs: dict([...Object.entries(outputs), ...Object.entries(reported)]),
    withheld: old ? old.withheld as Withheld | undefined : assumeWithheld(shape, state),
    learned: withPaths(old?.learned as Learned | undefined, (steps) => renamedPath(shape, steps)),
    pendingId: old?.pendingId as string | undefined,
    wasImported: old?.wasImported === true,
    ownsUnset: old?.owns === true,
    isInferred: !keepsUnset,
    updateFailed: old ? old.failed === true : showsFailedUpdate(state),
  }, null, undefined);
}

/** As `desiredOf`, with the read-only properties too. */
function wholeValue(root: Shape, value: Value = null): Json {
  return mapShape(root, value, {
    object: ({ properties }, fields) => dict(properties
      .map(({ name, attribute, shape }) => [name, wholeValue(shape, fields[attribute])] as const).filter(([, item]) => item !== null)),
    leaf: (shape, part) => toJson(desiredOf(shape, part)),
  }) as Json;
}
