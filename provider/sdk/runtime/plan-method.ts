import { withBigints } from './bigints';
import { Connection } from './connection';
import { knownPart, openMethod, RawContext, warnedBlock, withoutClient } from './method';
import { PlanContext } from '../plan';
import { DiagnosticError, fix } from '../../core/diagnostic';
import { dict, idText, isJsonObject, Json, JsonObject, mapValues, Path } from '../../core/json';
import { toPlain } from '../../core/json-plain';
import { formatPath } from '../../core/paths';
import { meantName } from '../../core/spelling';
import { isUnknown } from '../../engine/decide';
import { Lifecycle } from '../../engine/lifecycle';
import { ObjectRecord } from '../../engine/record';
import { unknownConfigError } from '../../handlers/in-process/handler';
import { isAttributes } from '../../protocol/convert';
import { Call } from '../../protocol/provider';
import { Attributes, Value } from '../../protocol/value';
import { DefinedType } from '../../resources/typed/definitions';
import { desiredOf } from '../../resources/typed/values';
import { resolvePath } from '../../schema/paths';
import { ObjectShape } from '../../schema/shape';

type PlanMethod = (context: PlanContext<unknown, unknown, unknown>) => unknown;

/** What an author's `plan` has returned, in the schema's names. */
export interface Answer {
  readonly replace: readonly string[];
  readonly outputs: JsonObject;
  readonly unknown: readonly string[];
}

interface Question {
  /** Absent for a create. */
  readonly record?: ObjectRecord;
  readonly desired: Value;
  readonly config: Attributes;
  /** The names of the outputs, and of the arguments that the server may choose. */
  readonly names: { readonly outputs: readonly string[]; readonly computed: readonly string[] };
}

const KEYS = ['replace', 'outputs', 'unknown'];

/** Calls an author's `plan`. While the provider block is unknown, one that asks for the client ends there, and has no effect. */
export async function askPlan(
  type: DefinedType, method: PlanMethod, connection: Connection, { record, desired, config, names }: Question, call: Call,
): Promise<Answer & { readonly lifecycle: Lifecycle; readonly desired: Json }> {
  const { name, shape, settings: { timeout_seconds, sensitive, retries } } = type;
  const isShown = (key: string): boolean => names.outputs.includes(key) || names.computed.includes(key);
  const outputs = dict(Object.entries(record ? { ...record.outputs, id: record.id } : {}).filter(([key]) => isShown(key)));
  const writeOnly = writeOnlyIn(shape, config);
  const unknown: Path[] = [];
  const request = {
    alias: 'plan', id: record?.id, outputs, desired: knownPart(desired, [], unknown),
    writeOnly: knownPart(writeOnly, [], unknown) as JsonObject,
  };
  const typed = (value: Value): object => withBigints(type.schema, plainOf(value)) as object;
  const run = async (context: RawContext): Promise<unknown> => {
    const noClient = unknownConfigError();
    try {
      return await method({
        ...context,
        id: record?.id,
        previous: record && typed(record.observed),
        desired: typed({ ...desired as Attributes, ...writeOnly }),
        unknown: unknown.map(formatPath),
        outputs: typed(outputs),
        get client(): unknown {
          if (!connection.isKnown) throw noClient;
          return context.client;
        },
      });
    } catch (error) {
      if (error !== noClient) throw error;
      return undefined;
    }
  };
  const source = connection.isKnown ? connection : withoutClient(connection);
  const block = warnedBlock(type);
  const secret = [...block.sensitiveIn([request.desired, record?.observed ?? null, outputs])];
  const owner = { name, shape, settings: { timeout_seconds, sensitive, retries }, source, block };
  const lifecycle = openMethod(owner, { event: 'read', desired: request.desired, secret, run }, call);
  const answer = answerIn(type, names, await lifecycle.ask('read', request, (reply) => reply ?? dict()));
  const cleaned = mapValues(answer.outputs, (value) => lifecycle.clean(value, request));
  return { ...answer, outputs: cleaned, lifecycle, desired: request.desired };
}

/** A mistake here could update an object that must be replaced, so nothing is ignored. */
function answerIn({ name, shape }: DefinedType, names: Question['names'], reply: Json): Answer {
  const refuse = (cause: string, advice: string): never => {
    throw new DiagnosticError(`${name}: plan returned an invalid result`, [cause, fix('definition', advice)]);
  };
  const refuseStray = (given: readonly string[], known: readonly string[], what: string): void => {
    const stray = given.find((key) => !known.includes(key));
    if (stray === undefined) return;
    const meant = meantName(stray, known);
    refuse(`"${stray}" is not ${what}.`, meant ? `Rename it to ${meant}.` : `Use one of ${known.join(', ')}.`);
  };
  if (!isJsonObject(reply)) return refuse('It is not an object.', 'Return { replace, outputs, unknown }, or nothing.');
  refuseStray(Object.keys(reply), KEYS, 'a key of the result');
  const [replace, unknown] = ['replace', 'unknown'].map((key) => {
    const list = reply[key] ?? [];
    if (Array.isArray(list) && list.every((item) => typeof item === 'string')) return list;
    return refuse(`Its ${key} is not a list of strings.`, 'Return a list such as ["name"].');
  });
  const outputs = reply.outputs ?? dict();
  if (!isJsonObject(outputs)) return refuse('Its outputs are not an object.', 'Return the outputs by name.');
  refuseStray(Object.keys(outputs), names.outputs, 'an output');
  refuseStray(unknown, [...names.outputs, ...names.computed], 'an output, nor an optional x-computed property without a default');
  if ('id' in outputs && idText(outputs.id) === undefined) refuse('Its id is not an ID.', 'Return a string or a number, or leave it out.');
  const resolved = (text: string): string => resolvePath(shape, text)?.text
    ?? refuse(`Its replace has "${text}", which is not a path in the schema.`, 'Name a property, or a part of one.');
  return { replace: replace.map((text) => (names.outputs.includes(text) ? text : resolved(text))), outputs, unknown };
}

/** The values that the configuration gives as `NAME_wo`, by the names of their properties. */
export function writeOnlyIn({ properties }: ObjectShape, { write_only: given }: Attributes): Attributes {
  if (!isAttributes(given)) return {};
  return dict(properties.filter(({ attribute }) => (given[attribute] ?? null) !== null)
    .map(({ name, attribute, shape }) => [name, desiredOf(shape, given[attribute])]));
}

/** As `toPlain`, with `undefined` for each unknown part. */
function plainOf(value: Value): unknown {
  if (Array.isArray(value)) return value.map(plainOf);
  if (isAttributes(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plainOf(item)]));
  return isUnknown(value) ? undefined : toPlain(value as Json);
}
