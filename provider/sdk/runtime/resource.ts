import { Connection } from './connection';
import { Layout } from './layout';
import { reportRefinements } from './method';
import { memoFromAttributes, readPrivate, writePrivate } from './private-state';
import { storedValues, withRenames } from './stored';
import { Operation, timeoutOf, validateTimeouts, withFailedUpdate } from './timeouts';
import { worded, wordedCall } from './wording';
import { Schema as AuthorSchema } from '../schema';
import { exactId } from '../../core/escaped-id';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, JsonObject } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { memoObject, memoText } from '../../engine/memo';
import { Reconciler } from '../../engine/reconciler';
import { isAttributes, isKnown, toJson, unwrap } from '../../protocol/convert';
import {
  ConfigRequest, CreateRequest, DeleteRequest, ImportRequest, MoveRequest, PlanRequest, PlanResult, ReadRequest, StateResult, UpdateRequest,
  UpgradeRequest, UpgradeResult,
} from '../../protocol/messages';
import { Call, Resource } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { fromStored } from '../../protocol/wire/stored';
import { sameValue } from '../../resources/configured';
import { Controller } from '../../resources/controller';
import { ProviderContext } from '../../resources/runner';
import { DefinedType } from '../../resources/typed/definitions';
import { desiredIn } from '../../resources/typed/plan';
import { TypedType } from '../../resources/typed/type';
import { desiredOf } from '../../resources/typed/values';

/**
 * Wraps a typed resource so that it looks like a resource of any other provider: its bookkeeping is in private state, and it has a
 * `timeouts` block.
 */
export class BuiltResource implements Resource {
  public readonly schema: Schema;
  public readonly hasIdentity = true;
  public readonly hasPrivateState = true;
  private readonly typed: TypedType;
  private readonly managed: Controller;
  private readonly layout: Layout;

  /** `source` is the provider's address. */
  public constructor(
    public readonly type: DefinedType,
    context: ProviderContext,
    private readonly connection: Connection,
    private readonly source: string,
    private readonly authorSchema: AuthorSchema,
  ) {
    this.typed = new TypedType(type.name, type, context);
    this.managed = new Controller(this.typed);
    this.layout = new Layout(type.shape, this.typed.schema);
    this.schema = this.layout.schema;
  }

  public validate({ config }: ConfigRequest, call: Call): void {
    validateTimeouts(config, call);
    this.managed.validate({ config: this.layout.inner(config) }, wordedCall(call, this.connection));
  }

  public generateConfig({ state }: ReadRequest): ConfigRequest {
    return this.typed.generateConfig({ state: this.layout.inner(state) });
  }

  public async upgrade({ stored, version }: UpgradeRequest, call: Call): Promise<UpgradeResult> {
    const { shape } = this.type;
    const renamed = withRenames(shape, stored) as JsonObject;
    if (version === this.schema.version) return { stored: renamed };
    const { desired, outputs } = storedValues(shape, stored);
    const memo = memoText({ layout: '', version: fromPlain(version), replacing: [], applied: desired, outputs });
    const request = { stored: { id: exactId(stored.id), memo }, version };
    const upgraded = await worded(call, this.connection, (own) => this.typed.upgrade(request, own));
    return { stored: { ...renamed, ...upgraded.stored, id: stored.id } };
  }

  public async move(request: MoveRequest, call: Call): Promise<StateResult> {
    const { stored, typeName, providerAddress, version, privateState } = request;
    // A resource of the stateful provider has all that a move needs in `memo`.
    if (typeof stored.memo === 'string') return this.result(await worded(call, this.connection, (own) => this.typed.move(request, own)));
    const refuse = (cause: string): never => {
      throw new DiagnosticError(`Cannot move ${typeName} to ${this.type.name}`, `${cause} State is unchanged. Import the object instead.`);
    };
    if (!`/${providerAddress}`.endsWith(`/${this.source}`)) refuse('It belongs to another provider.');
    if (version !== this.schema.version) refuse(`It is stored in version ${version}, and the new type has version ${this.schema.version}.`);
    return { state: fromStored(withRenames(this.type.shape, stored) as JsonObject, this.schema), privateState };
  }

  public async import({ id }: ImportRequest, call: Call): Promise<StateResult> {
    return this.result(await worded(call, this.connection, (own) => this.typed.import({ id: exactId(id) }, own)));
  }

  public async read({ state, privateState }: ReadRequest, call: Call): Promise<StateResult<Attributes | null>> {
    if (!this.connection.isKnown) {
      call.log('info', `${this.type.name}: not refreshed, as the provider block has a value that is not known until apply.`);
      return { state, privateState };
    }
    return this.run('read', state, call, async (own) => {
      const found = await this.managed.read({ state: await this.innerState(state, privateState, own) }, own);
      return found.state ? this.result({ state: found.state }, state) : found;
    });
  }

  public plan({ prior, config, privateState }: PlanRequest, call: Call): Promise<PlanResult> {
    const { layout, type: { shape } } = this;
    return worded(call, this.connection, async (own) => {
      await this.refine(layout.inner(config), own);
      const before = prior && await this.innerState(prior, privateState, own);
      const { planned, replace = [], plannedAction } = await this.managed.plan({ prior: before, config: layout.inner(config) }, own);
      // The delete of a replacement gets the private state of this plan.
      if (!prior || !before) return { planned: layout.outer(planned, config), privateState };
      const isBookkeeping = plannedAction === 'record' && sameValue(desiredOf(shape, planned), desiredOf(shape, before));
      const versions = layout.versionAttributes.map((name) => [name]);
      return {
        planned: layout.outer(isBookkeeping ? before : planned, config),
        replace: replace.flatMap((path) => (path[0] === 'write_only_version' ? versions : [path])),
        privateState: writePrivate(prior, before.memo, isBookkeeping ? '' : plannedAction),
      };
    });
  }

  public create({ planned, config }: CreateRequest, call: Call): Promise<StateResult> {
    const request = { planned: this.layout.inner(planned), config: this.layout.inner(config) };
    return this.run('create', planned, call, async (own) => this.result(await this.managed.create(request, own), planned));
  }

  public update({ prior, planned, config, privateState }: UpdateRequest, call: Call): Promise<StateResult> {
    const { layout } = this;
    return this.run('update', planned, call, async (own) => {
      const before = await this.innerState(prior, privateState, own);
      const plannedAction = readPrivate(privateState).action ?? '';
      const request = { prior: before, planned: layout.inner(planned, before.memo), config: layout.inner(config), plannedAction };
      const after = await this.managed.update(request, own);
      if (plannedAction === '' || !memoObject(String(after.state.memo)).failed) return this.result(after, planned);
      return this.result(after, withFailedUpdate(prior));
    });
  }

  public async planDelete({ prior, privateState }: DeleteRequest, call: Call): Promise<void> {
    if (!this.connection.isKnown) return;
    await this.run('read', prior, call, async (own) =>
      this.managed.planDelete({ prior: await this.innerState(prior, privateState, own) }, own));
  }

  public delete({ prior, privateState }: DeleteRequest, call: Call): Promise<StateResult<Attributes | null>> {
    return this.run('delete', prior, call, async (own) => {
      const { state } = await this.managed.delete({ prior: await this.innerState(prior, privateState, own) }, own);
      return state ? this.result({ state }, prior) : { state };
    });
  }

  /** Opens the resource's methods without Terraform, for `check`. */
  public open(call: Call, timeoutSeconds: number): Promise<Reconciler> {
    return this.typed.openConfigured({}, wordedCall(call, this.connection, { seconds: timeoutSeconds }));
  }

  /** Terraform plans again just before it applies a change, so a configuration that is not known yet is checked then. */
  public async refine(config: Attributes, call: Call): Promise<void> {
    const writeOnly = unwrap(config.write_only ?? null);
    const given = Object.entries(isAttributes(writeOnly) ? writeOnly : {}).filter(([, value]) => value !== null);
    const desired = desiredIn(this.type.shape, { ...config, ...dict(given) });
    if (isKnown(desired)) await reportRefinements(this.type, this.authorSchema, toJson(desired), this.connection, call);
  }

  private run<T>(operation: Operation, attributes: Attributes, call: Call, work: (call: Call) => Promise<T>): Promise<T> {
    return worded(call, this.connection, work, { seconds: timeoutOf(attributes, operation) });
  }

  private result({ state: inner }: StateResult, source?: Attributes): StateResult {
    const state = this.layout.outer(inner, source);
    return { state, privateState: writePrivate(state, inner.memo) };
  }

  /** An upgrade has changed the attributes but not the private state, so that is brought up to date here. */
  private async innerState(state: Attributes, privateState: string | undefined, call: Call): Promise<Attributes> {
    const { type: { shape }, typed: { codec } } = this;
    const { memo } = readPrivate(privateState, state);
    if (!memo || Number(String(memo.version ?? 0)) !== this.schema.version) {
      return this.layout.inner(state, memoFromAttributes(shape, codec, state, memo));
    }
    const stored = dict([['id', exactId(String(state.id))], ['memo', memoText(memo)]]);
    return this.layout.inner(state, (await this.typed.upgrade({ stored, version: 0 }, call)).stored.memo);
  }
}
