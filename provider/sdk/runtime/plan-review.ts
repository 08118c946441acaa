import { misfitRefusal } from './block';
import { Connection } from './connection';
import { Ids } from './ids';
import { Answer, askPlan, writeOnlyIn } from './plan-method';
import { WordedCall } from './wording';
import { ResourceDefinition } from '../resource';
import { DiagnosticError, fix } from '../../core/diagnostic';
import { dict, Json, JsonObject, mapValues, Path } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { parsePath } from '../../core/paths';
import { decide, Decision } from '../../engine/decide';
import { newRecord, ObjectRecord } from '../../engine/record';
import { isKnown, toJson } from '../../protocol/convert';
import { PlanResult } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { ChangeToPlan, Comparison, PlanReview } from '../../resources/definition';
import { OutputGuard } from '../../resources/output-guard';
import { DefinedType } from '../../resources/typed/definitions';
import { replacePolicy } from '../../resources/typed/paths';
import { desiredIn } from '../../resources/typed/plan';
import { attributesOf } from '../../resources/typed/values';
import { mapShape, Visitor } from '../../resources/typed/walk';
import { isComputed, Property, Shape } from '../../schema/shape';

type Output = Pick<Property, 'name' | 'attribute' | 'shape'>;

const ID: Output = { name: 'id', attribute: 'id', shape: { kind: 'string', keywords: {}, nullable: false } };

/** Applies what an author's `plan` returns to the plan, and holds the apply to it. */
export class AuthorsReview implements PlanReview {
  private readonly outputs: readonly Output[];
  /** The arguments that the server chooses if they are not set. */
  private readonly computed: readonly Output[];

  public constructor(
    private readonly type: DefinedType,
    private readonly resource: ResourceDefinition,
    private readonly connection: Connection,
    private readonly guard?: OutputGuard,
  ) {
    const { properties } = type.shape;
    this.outputs = [...new Ids(type, resource).parts ? [] : [ID], ...properties.filter(({ name, readOnly }) => readOnly && name !== 'id')];
    this.computed = properties.filter(isComputed);
  }

  public async ofCreate(planned: Attributes, config: Attributes, call: Call): Promise<Attributes> {
    const { known } = await this.ask(undefined, desiredIn(this.type.shape, config), config, call);
    // The create may adopt an object that has other outputs.
    return this.type.settings.adopt_existing ? planned : { ...planned, ...known };
  }

  public async ofChange(change: ChangeToPlan, call: Call, planFor: (decision: Decision) => Promise<PlanResult>): Promise<PlanResult> {
    const { prior, config, comparison, decision } = change;
    const { known, replace, unknown } = await this.ask(comparison.record, comparison.desired, config, call);
    const isEdited = decision.action === 'update' || decision.action === 'replace';
    const changing = this.outputs
      .filter(({ attribute, shape }) => attribute in known && !isSame(shape, known[attribute], prior[attribute]));
    const canUpdate = this.resource.update ?? this.resource.http?.spec.update;
    const renewed = [
      ...this.outputs.filter(({ name }) => replace.some((text) => text === name || parsePath(text)?.[0] === name)),
      ...canUpdate ? [] : changing,
    ].map(({ attribute }) => attribute);
    const edits = isEdited ? this.editsAt(replace, comparison, config) : [];
    if (decision.action === 'replace' || edits.length > 0 || renewed.length > 0) {
      const plan = await planFor(decision.action === 'replace' ? decision : { action: 'replace', paths: [] });
      // Terraform ignores a path whose value stays. It asks for the new object's outputs in a second plan, as for a create.
      const planned = { ...plan.planned, ...unknowns(renewed) };
      const forced = decision.action === 'replace' ? plan.replace ?? [] : [];
      return { ...plan, planned, replace: [...forced, ...edits, ...renewed.map((attribute) => [attribute])] };
    }
    if (!isEdited && changing.length === 0) return planFor(decision);
    const plan = await planFor({ ...decision, action: 'update' });
    const open = [...this.outputs, ...this.computed.filter(({ attribute }) => (config[attribute] ?? null) === null)]
      .filter(({ name }) => unknown.includes(name)).map(({ attribute }) => attribute);
    const kept = mapValues(known, (value, attribute) => (changing.some((it) => it.attribute === attribute) ? value : prior[attribute]));
    return { ...plan, planned: { ...plan.planned, ...unknowns(open), ...kept } };
  }

  public settle(planned: Attributes, object: ObjectRecord, event: 'create' | 'update', call: Call): Attributes {
    const real: JsonObject = { ...object.outputs, id: object.id };
    const broken = this.outputs.filter(({ name, attribute, shape }) =>
      isKnown(planned[attribute]) && !isSame(shape, planned[attribute], attributesOf(shape, real[name], () => null)))
      .map(({ attribute }) => attribute);
    if (broken.length > 0 && !(call as WordedCall).hasFailed) {
      const names = broken.join(', ');
      call.fail(new DiagnosticError(`${this.type.name}: ${names} is not as planned`, [
        `The plan showed a value for ${names}, and ${event} gave another, or none. State has what ${event} gave.`,
        event === 'create' && 'The object exists, and is tainted. To keep it, run terraform untaint.',
        fix('definition', `Have ${event} return what plan returns in outputs. If plan cannot know a value, list it in unknown instead.`),
      ]));
    }
    return { ...planned, ...unknowns(broken) };
  }

  /** `known` holds the outputs as attributes. One that would show a secret stays unknown, and the apply then reports it. */
  private async ask(record: ObjectRecord | undefined, desired: Value, config: Attributes, call: Call):
  Promise<Omit<Answer, 'outputs'> & { known: Attributes }> {
    // The method may rely on what `validate` has refused.
    if ((call as WordedCall).hasFailed) return { replace: [], unknown: [], known: {} };
    const { type, resource, connection, guard } = this;
    const names = { outputs: this.outputs.map(({ name }) => name), computed: this.computed.map(({ name }) => name) };
    const answer = await askPlan(type, (context) => resource.plan?.(context), connection, { record, desired, config, names }, call);
    const { outputs, lifecycle } = answer;
    const given = { ...newRecord('', 'created', answer.desired), outputs };
    const screened = Object.keys(outputs).length > 0 && await guard?.screen(given, record, lifecycle, { ...call, warn: () => undefined });
    const refuse = misfitRefusal(type.name);
    const safe = (screened || given).outputs;
    const known = dict(this.outputs.filter(({ name }) => name in safe).map(({ name, attribute, shape }) =>
      [attribute, attributesOf(shape, safe[name], (path, expected) => refuse([name, ...path], expected))]));
    return { ...answer, known };
  }

  /** The attributes that differ from state at one of these paths. */
  private editsAt(paths: readonly string[], { record, desired, resend }: Comparison, config: Attributes): Path[] {
    const { shape } = this.type;
    const policy = replacePolicy(shape, { replace_on: paths });
    const own = { ...policy, replaceOn: policy.replaceOn.filter((text) => paths.includes(text)) };
    const decision = decide(newRecord(record.id, record.origin, record.observed), { desired }, own);
    const edited = shape.properties.filter(({ name }) => decision.action === 'replace' && decision.paths.some(([key]) => key === name));
    const isResent = resend && paths.some((text) => String(parsePath(text)?.[0]) in writeOnlyIn(shape, config));
    return [...edited.map(({ attribute }) => [attribute]), ...isResent ? [['write_only_version']] : []];
  }
}

function unknowns(attributes: readonly string[]): Attributes {
  return dict(attributes.map((attribute) => [attribute, UNKNOWN]));
}

function isSame(shape: Shape, left: Value = null, right: Value = null): boolean {
  const [first, second] = [left, right].map((value) => writeJson(mapShape(shape, toJson(value), CANONICAL)));
  return first === second;
}

/** The items of a set have no order. */
const CANONICAL: Visitor<Json> = {
  object: ({ properties }, fields) => properties.map(({ attribute, shape }) => mapShape(shape, fields[attribute] ?? null, CANONICAL)),
  collection({ kind, item }, items) {
    return kind === 'set' ? (items as Json[]).map((each) => writeJson(mapShape(item, each, CANONICAL))).sort() : undefined;
  },
};
