import { Connection } from './connection';
import { memoFromAttributes, readPrivate, writePrivate } from './private-state';
import { timeoutOf, TIMEOUTS, withFailedUpdate } from './timeouts';
import { worded } from './wording';
import { exactId, shownId } from '../../core/escaped-id';
import { dict, mapValues } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { memoText } from '../../engine/memo';
import { isKnown, toJson } from '../../protocol/convert';
import { PlanRequest, PlanResult, StateResult, UpdateRequest } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attribute, Schema } from '../../protocol/schema';
import { Attributes, UNKNOWN } from '../../protocol/value';
import { sameValue } from '../../resources/configured';
import { Layout, Operation } from '../../resources/layout';
import { TypedDefinition } from '../../resources/typed/definition';
import { isMandatory } from '../../resources/typed/schema';
import { desiredOf } from '../../resources/typed/values';
import { versionOf } from '../../schema/evolution';
import { ObjectShape } from '../../schema/shape';

/** Terraform sees `NAME_wo` arguments and private state where a typed resource has `write_only` and `memo`. */
export class BuiltLayout implements Layout {
  public readonly schema: Schema;
  /** The attributes that also have the forms `NAME_wo` and `NAME_wo_version`. */
  private readonly secrets: readonly string[];

  public constructor(
    private readonly shape: ObjectShape,
    private readonly typed: TypedDefinition,
    private readonly connection: Connection,
  ) {
    const { attributes, description: about } = typed.schema;
    this.secrets = shape.properties.filter(({ writeOnly, readOnly }) => writeOnly && !readOnly).map(({ attribute }) => attribute)
      .filter((name) => typeof attributes[name].type === 'string' && !(`${name}_wo` in attributes || `${name}_wo_version` in attributes));
    const own = shape.properties.flatMap((property): [string, Attribute][] => {
      const { attribute: name, writeOnly, readOnly } = property;
      const { type, description, sensitive } = attributes[name];
      if (!this.secrets.includes(name)) {
        const isRequired = writeOnly && !readOnly && isMandatory(property);
        return [[name, isRequired ? { type, description, sensitive, required: true } : attributes[name]]];
      }
      const unstored = `The same as \`${name}\`, but the value stays out of the plan and state. Needs Terraform 1.11.`;
      return [
        [name, attributes[name]],
        [`${name}_wo`, { type, optional: true, writeOnly: true, sensitive: true, description: unstored }],
        [`${name}_wo_version`, { type: 'number', optional: true, description: `Change this number to send \`${name}_wo\` again.` }],
      ];
    });
    const id = { ...attributes.id, description: 'The object\'s ID.' };
    this.schema = { version: versionOf(shape), description: about, attributes: { id, ...dict(own), timeouts: TIMEOUTS } };
  }

  public serve<T>(attributes: Attributes, call: Call, work: (call: Call) => Promise<T>, operation?: Operation): Promise<T> {
    return worded(call, this.connection, work, operation && { seconds: timeoutOf(attributes, operation) });
  }

  public open(outer: Attributes, { memo = null }: Attributes = {}): Attributes {
    const given = (suffix: string): Attributes | null => {
      const entries = this.secrets.map((name) => [name, outer[name + suffix] ?? null] as const).filter(([, value]) => value !== null);
      return entries.length > 0 ? dict(entries) : null;
    };
    const versions = given('_wo_version');
    const version = versions && (isKnown(versions) ? writeJson(toJson(versions)) : UNKNOWN);
    const id = exactId(outer.id ?? null);
    return { ...this.properties(outer), id, memo, construct: null, write_only: given('_wo'), write_only_version: version };
  }

  /** An upgrade has changed the attributes but not the private state, so that is brought up to date here. */
  public async load({ state, privateState }: StateResult, call: Call): Promise<Attributes> {
    const { memo } = readPrivate(privateState, state);
    if (!memo || Number(String(memo.version ?? 0)) !== this.schema.version) {
      return this.open(state, { memo: memoFromAttributes(this.shape, this.typed.codec, state, memo) });
    }
    const stored = dict([['id', exactId(String(state.id))], ['memo', memoText(memo)]]);
    return this.open(state, (await this.typed.upgrade({ stored, version: 0 }, call)).stored);
  }

  public actionOf({ privateState }: UpdateRequest): string {
    return readPrivate(privateState).action ?? '';
  }

  public savePlan({ planned, replace = [], plannedAction }: PlanResult, request: PlanRequest, prior: Attributes | null): PlanResult {
    const { config, privateState } = request;
    // The delete of a replacement gets the private state of this plan.
    if (!request.prior || !prior) return { planned: this.outer(planned, config), privateState };
    const isBookkeeping = plannedAction === 'record' && sameValue(desiredOf(this.shape, planned), desiredOf(this.shape, prior));
    return {
      planned: this.outer(isBookkeeping ? prior : planned, config),
      replace: replace.flatMap((path) => (path[0] === 'write_only_version' ? this.versionAttributes.map((name) => [name]) : [path])),
      privateState: writePrivate(request.prior, prior.memo, isBookkeeping ? '' : plannedAction),
    };
  }

  public save(inner: Attributes, source: Attributes = {}, outcome?: string): StateResult {
    const state = this.outer(inner, outcome === 'update failed' ? withFailedUpdate(source) : source);
    return { state, privateState: writePrivate(state, inner.memo) };
  }

  private get versionAttributes(): string[] {
    return this.secrets.map((name) => `${name}_wo_version`);
  }

  /** `source` supplies `timeouts` and the `_wo_version` attributes, which a typed resource lacks. */
  private outer(inner: Attributes, source: Attributes): Attributes {
    const kept = dict(['timeouts', ...this.versionAttributes].map((name) => [name, source[name] ?? null]));
    return { ...mapValues(this.schema.attributes, () => null), ...this.properties(inner), ...kept, id: shownId(inner.id ?? null) };
  }

  private properties(attributes: Attributes): Attributes {
    return dict(this.shape.properties.map(({ attribute }) => [attribute, attributes[attribute] ?? null]));
  }
}
