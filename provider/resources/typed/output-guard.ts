import { DefinedType } from './definitions';
import { secretsIn } from './real';
import { isHidden } from './schema';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, equalJson, Json, JsonObject, leafTexts, mapValues } from '../../core/json';
import { valueAt } from '../../core/paths';
import { keepsUnset } from '../../engine/drift/unset';
import { Lifecycle } from '../../engine/lifecycle';
import { ObjectRecord, Withheld } from '../../engine/record';
import { finderOf, REDACTED, textsIn } from '../../engine/redact';
import { allOutputs, compact, SECRET_FIX, withoutAltered, withoutKeys } from '../../engine/withheld';
import { holdsWriteOnly, withDigestsOf } from '../../engine/write-only';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { hasSecrets, isComputed, ObjectShape, propertiesWithin, Property } from '../../schema/shape';
import { StateCodec } from '../definition';
import { OUTCOMES, OutputGuard } from '../output-guard';

/** A shorter sensitive value is in an output by chance too often to stop a run for it. */
const SHORTEST_EXPOSED = 6;

/** An attribute cannot be absent, so a withheld output is null. Terraform would pass that on, so the resource itself must fail. */
export class TypedOutputGuard implements OutputGuard {
  public constructor(
    private readonly type: DefinedType,
    private readonly codec: StateCodec,
    private readonly nameOf: (state: Attributes) => string,
  ) {}

  public async screen(given: ObjectRecord, before: ObjectRecord | undefined, lifecycle: Lifecycle, call: Call): Promise<ObjectRecord> {
    const earlier = before?.withheld;
    const { found, unsure } = await this.findWriteOnly(given, before, lifecycle);
    const writeOnly = [...earlier?.writeOnly ?? [], ...found];
    for (const key of [...found, ...unsure].filter((each) => this.isShown(each, given))) {
      const cause = found.includes(key) ? 'It contains a write-only value' : 'It is too long to be searched for a write-only value';
      call.warn(`${lifecycle.name}: ${this.attributeOf(key)} is not stored`, `${cause}, which must stay out of state. So it is null, as a `
      + 'write-only attribute is. Build what you need from the other attributes.');
    }
    const object = withoutAltered(without(given, [...writeOnly, ...unsure]), earlier, lifecycle);
    const exposing = this.findExposing(object, before);
    const digests = await withDigestsOf([...lifecycle.writeOnly.keys()], earlier?.digests);
    const withheld = compact({ ...object.withheld, writeOnly, exposing, digests });
    return { ...object, outputs: withoutKeys(object.outputs, exposing), withheld };
  }

  public check(state: Attributes, step: keyof typeof OUTCOMES, call: Call): void {
    const object = this.codec.decode(state);
    const refuse = (cause: 'secret' | 'exposing', summary: string, detail: string): void => {
      const names = object.withheld?.[cause]?.filter((key) => this.isShown(key, object)).map((key) => this.attributeOf(key)).join(', ');
      if (names) call.fail(new DiagnosticError(`${this.nameOf(state)}: ${names} ${summary}`, `${detail}\n\n${OUTCOMES[step]}`));
    };
    refuse('secret', 'holds a secret', `A secret must stay out of state, and without it the value would be wrong. ${SECRET_FIX}`);
    refuse('exposing', 'holds a sensitive value', 'It repeats the value of a sensitive attribute, and plans would print it. Mark it as '
    + 'sensitive too in the definition of the type, or have the code leave that value out.');
  }

  /** A run that has the write-only values has redacted them. Any other run looks for their digests in the text that is new to state. */
  private async findWriteOnly(object: ObjectRecord, before: ObjectRecord | undefined, lifecycle: Lifecycle):
  Promise<{ found: string[]; unsure: string[] }> {
    const { writeOnly = [], digests } = before?.withheld ?? {};
    const names = [...lifecycle.writeOnly.values()];
    const known = new Set(digests && before ? textsIn([before.applied, before.outputs, before.reported, object.applied]) : []);
    const [found, unsure]: string[][] = [[], []];
    for (const [key, value] of Object.entries(allOutputs(object))) {
      const property = this.propertyOf(key);
      const isStored = key !== 'id' && (property ? !property.writeOnly : key in object.reported);
      if (!isStored || writeOnly.includes(key)) continue;
      const holds = lifecycle.redactions.secretsIn(value).some((name) => names.includes(name))
        || (before !== undefined && this.wasRedactedEarlier(key, value, before))
        || (digests ? await holdsWriteOnly(textsIn(value).filter((text) => !known.has(text)), digests) : false);
      if (holds !== false) (holds ? found : unsure).push(key);
    }
    return { found, unsure };
  }

  /** An earlier release kept no digests. What it redacted, and no secret explains now, may have been a write-only value. */
  private wasRedactedEarlier(key: string, value: Json, before: ObjectRecord): boolean {
    const isRedacted = (part: Json): boolean => textsIn(part).some((text) => text.includes(REDACTED));
    const maySend = this.type.shape.properties.some(({ name, writeOnly }) => writeOnly && valueAt(before.applied, [name]) === null);
    return maySend && before.withheld === undefined && isRedacted(allOutputs(before)[key] ?? null) && !isRedacted(value);
  }

  /** The read-only attributes that a plan prints, and that repeat a sensitive value which it prints nowhere else. */
  private findExposing({ id, applied, outputs }: ObjectRecord, before: ObjectRecord | undefined): string[] {
    const { shape } = this.type;
    const values = [applied, before?.applied ?? null];
    const textsOf = (properties: readonly Property[]): string[] =>
      values.flatMap((value) => properties.flatMap(({ name }) => leafTexts(valueAt(value, [name]))));
    const listed = shape.properties.filter((property) => isHidden(this.type, property));
    const sensitive = [...values.flatMap((value) => secretsIn(shape, value)), ...textsOf(listed)];
    if (sensitive.length === 0) return [];
    const printed = shape.properties.filter((property) => !listed.includes(property) && !hasSecrets(property.shape));
    const shown = [id, ...textsOf(printed)].join('\n');
    const repeats = finderOf(sensitive.filter((text) => text.length >= SHORTEST_EXPOSED && !shown.includes(text)));
    const isOutput = (it: Property): boolean => it.readOnly || (isComputed(it) && !(it.name in (applied as JsonObject)));
    return printed.filter((property) => isOutput(property) && repeats(leafTexts(outputs[property.name]))).map(({ name }) => name);
  }

  /** Whether an attribute takes its value from this output. One that the user sets does not. */
  private isShown(key: string, object: ObjectRecord): boolean {
    const property = this.propertyOf(key);
    if (!property || property.writeOnly) return false;
    const isUnset = (keepsUnset(object) || isComputed(property)) && !(key in (object.applied as JsonObject));
    return property.readOnly || propertiesWithin(property.shape).some(({ readOnly }) => readOnly) || isUnset;
  }

  private propertyOf(key: string): Property | undefined {
    return this.type.shape.properties.find(({ name }) => name === key);
  }

  private attributeOf(key: string): string {
    return this.propertyOf(key)?.attribute ?? key;
  }
}

/**
 * For an object whose private state Terraform has dropped, as it does when it taints one. Only the attributes are left, and an output that
 * is null beside a write-only value may have held it.
 */
export function assumeWithheld({ properties }: ObjectShape, state: Attributes): Withheld | undefined {
  const isSent = ({ writeOnly, required, attribute }: Property): boolean =>
    Boolean(writeOnly) && (state[attribute] ?? null) === null && (required || (state[`${attribute}_wo_version`] ?? null) !== null);
  const empty = properties.filter(({ readOnly, attribute }) => readOnly && (state[attribute] ?? null) === null);
  return properties.some(isSent) ? compact({ writeOnly: empty.map(({ name }) => name) }) : undefined;
}

/** The record with no trace of what read or a write gave for these keys. Drift in one of them is still drift. */
function without(object: ObjectRecord, keys: readonly string[]): ObjectRecord {
  if (keys.length === 0) return object;
  const applied = object.applied as JsonObject;
  const observed = mapValues(object.observed as JsonObject ?? dict(), (value, key): Json => {
    if (!keys.includes(key) || equalJson(value, applied[key])) return value;
    return typeof value === 'string' ? REDACTED : null;
  });
  return { ...object, observed, outputs: withoutKeys(object.outputs, keys), reported: withoutKeys(object.reported, keys) };
}
