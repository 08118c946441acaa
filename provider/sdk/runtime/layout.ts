import { Connection } from './connection';
import { hasIdentity, identitySchemaOf } from './identity';
import { Ids } from './ids';
import { inward, outward } from './names';
import { digestOfArguments, memoFromAttributes, readPrivate, writePrivate } from './private-state';
import { OPERATIONS, timeoutOf, timeoutsBlock, withFailedUpdate } from './timeouts';
import { worded } from './wording';
import { DiagnosticError } from '../../core/diagnostic';
import { exactId, shownId } from '../../core/escaped-id';
import { dict, mapValues } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { oncePerObject } from '../../core/lazy';
import { memoText } from '../../engine/memo';
import { isKnown, toJson } from '../../protocol/convert';
import { PlanRequest, PlanResult, StateResult, UpdateRequest } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attribute, Schema } from '../../protocol/schema';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { sameValue } from '../../resources/configured';
import { Layout, Operation } from '../../resources/layout';
import { TypedDefinition } from '../../resources/typed/definition';
import { isMandatory } from '../../resources/typed/schema';
import { desiredOf } from '../../resources/typed/values';
import { versionOf } from '../../schema/evolution';
import { ObjectShape } from '../../schema/shape';
import { StandInSettings } from '../stand-in';

/** Terraform sees `NAME_wo` arguments and private state where a typed resource has `write_only` and `memo`. */
export class BuiltLayout implements Layout {
  public readonly schema: Schema;
  /** The arguments of `timeouts`. */
  public readonly timeouts: readonly string[];
  /** The attributes that also have the forms `NAME_wo` and `NAME_wo_version`. */
  private readonly secrets: readonly string[];
  private readonly privateStateOf = oncePerObject((inner: Attributes) => writePrivate(this.shape, this.withId(this.outer(inner)), inner));

  public constructor(
    private readonly shape: ObjectShape,
    private readonly typed: TypedDefinition,
    private readonly connection: Connection,
    private readonly ids: Ids,
    settings: StandInSettings,
  ) {
    const { attributes, description: about, deprecation: deprecated } = typed.schema;
    this.secrets = shape.properties.filter(({ writeOnly, readOnly }) => writeOnly && !readOnly).map(({ attribute }) => attribute)
      .filter((name) => typeof attributes[name].type === 'string' && !(`${name}_wo` in attributes || `${name}_wo_version` in attributes));
    const own = shape.properties.flatMap((property): [string, Attribute][] => {
      const { attribute: name, writeOnly, readOnly } = property;
      const { type, deprecation } = attributes[name];
      if (!this.secrets.includes(name)) {
        const isRequired = writeOnly && !readOnly && isMandatory(property);
        return [[name, isRequired ? { ...attributes[name], optional: false, computed: false, required: true } : attributes[name]]];
      }
      const unstored = `The same as \`${name}\`, but the value stays out of the plan and state. Needs Terraform 1.11.`;
      return [
        [name, attributes[name]],
        [`${name}_wo`, { type, optional: true, writeOnly: true, sensitive: true, description: unstored, deprecation }],
        [`${name}_wo_version`, { type: 'number', optional: true, description: `Change this number to send \`${name}_wo\` again.` }],
      ];
    });
    this.timeouts = settings.timeouts ?? OPERATIONS;
    const timeouts = { ...timeoutsBlock(this.timeouts), ...settings.timeoutsAsAttribute && { isBlock: false } };
    this.schema = {
      version: versionOf(shape),
      description: about,
      deprecation: deprecated,
      attributes: { ...ids.attributes, ...outward(shape, dict(own)), ...this.timeouts.length > 0 && { timeouts } },
      ...hasIdentity(settings) && { identity: identitySchemaOf(shape, settings) },
    };
  }

  public serve<T>(attributes: Attributes, call: Call, work: (call: Call) => Promise<T>, operation?: Operation): Promise<T> {
    const secondsFor = (name: string): number | undefined => (this.timeouts.includes(name) ? timeoutOf(attributes, name) : undefined);
    const isLimited = operation && (this.timeouts.includes(operation) || this.timeouts.includes('default'));
    return worded(call, this.connection, work, isLimited ? { seconds: secondsFor(operation) ?? secondsFor('default') } : undefined);
  }

  public open(shown: Attributes, { memo = null }: Attributes = {}): Attributes {
    const outer = this.withId(shown);
    const given = (suffix: string): Attributes | null => {
      const entries = this.secrets.map((name) => [name, outer[name + suffix] ?? null] as const).filter(([, value]) => value !== null);
      return entries.length > 0 ? dict(entries) : null;
    };
    const versions = given('_wo_version');
    const version = versions && (isKnown(versions) ? writeJson(toJson(versions)) : UNKNOWN);
    const id = exactId(outer.id ?? null);
    return Object.assign(this.properties(outer), { id, memo, construct: null, write_only: given('_wo'), write_only_version: version });
  }

  /** An upgrade has changed the attributes but not the private state, so that is brought up to date here. */
  public async load({ state, privateState }: StateResult, call: Call): Promise<Attributes> {
    const { shape, typed } = this;
    const outer = this.withId(state);
    const { memo, shows } = readPrivate(privateState, outer);
    if (outer.id === null && memo?.id === undefined) {
      throw new DiagnosticError(
        `${typed.handler.describe({}).typeName}: state has no ID`,
        `It has no value in ${this.ids.source}, so the object cannot be found, and nothing was run. `
        + 'Remove the resource with `terraform state rm`, and import it.',
      );
    }
    const isEdited = shows !== undefined && memo?.layout === typed.codec.layout && shows !== digestOfArguments(shape, outer);
    if (!memo || isEdited || Number(String(memo.version ?? 0)) !== this.schema.version) {
      return this.open(state, { memo: memoFromAttributes(shape, typed.codec, outer, memo) });
    }
    const stored = dict([['id', exactId(String(outer.id))], ['memo', memoText(memo)]]);
    return this.open(state, (await typed.upgrade({ stored, version: 0 }, call)).stored);
  }

  public actionOf({ privateState }: UpdateRequest): string {
    return readPrivate(privateState).action ?? '';
  }

  public savePlan({ planned, replace = [], plannedAction }: PlanResult, request: PlanRequest, prior: Attributes | null): PlanResult {
    const { config, privateState } = request;
    // The delete of a replacement gets the private state of this plan.
    if (!request.prior || !prior) return { planned: this.outer(planned, config), privateState };
    const isBookkeeping = plannedAction === 'record' && sameValue(desiredOf(this.shape, planned), desiredOf(this.shape, prior));
    const action = isBookkeeping ? '' : plannedAction;
    // `load` will make the same of it again.
    const staysAsIs = !action && readPrivate(privateState).action === undefined;
    return {
      planned: this.outer(isBookkeeping ? prior : planned, config),
      replace: replace.flatMap((path) => (path[0] === 'write_only_version' ? this.versionAttributes.map((name) => [name]) : [path]))
        .map(([name, ...rest]) => [...Object.keys(outward(this.shape, { [name]: null })), ...rest]),
      privateState: staysAsIs ? privateState : writePrivate(this.shape, this.withId(request.prior), prior, action),
    };
  }

  public save(inner: Attributes, source: Attributes = {}, outcome?: string): StateResult {
    const state = this.outer(inner, outcome === 'update failed' ? withFailedUpdate(source, this.timeouts) : source);
    return { state, privateState: this.privateStateOf(inner) };
  }

  /** `source` supplies `timeouts` and the `_wo_version` attributes, which a typed resource lacks. */
  public outer(inner: Attributes, source: Attributes = {}): Attributes {
    const given = inward(this.shape, source);
    const names = [...this.timeouts.length > 0 ? ['timeouts'] : [], ...this.versionAttributes];
    const kept = dict(names.map((name) => [name, given[name] ?? null]));
    const shown = outward(this.shape, Object.assign(this.properties(inner), kept));
    return Object.assign(mapValues(this.schema.attributes, (_, name) => shown[name] ?? null), this.ids.show(inner.id ?? null));
  }

  private get versionAttributes(): string[] {
    return this.secrets.map((name) => `${name}_wo_version`);
  }

  /** Terraform's attributes under their inner names, and with an `id` that is a string, whatever the schema has. */
  private withId(shown: Attributes): Attributes {
    const attributes = inward(this.shape, shown);
    const id = shownId(this.ids.in(attributes));
    return attributes.id === id ? attributes : { ...attributes, id };
  }

  private properties(attributes: Attributes): Record<string, Value> {
    return dict(this.shape.properties.map(({ attribute }) => [attribute, attributes[attribute] ?? null]));
  }
}
