import { Definition } from './definition';
import { validateWithHandler } from './handler-validation';
import { Instances } from './instances';
import { warnOfPrecaution, warnOfRespelling } from './plan-warnings';
import { unlessRefused } from '../core/diagnostic';
import { isJsonObject, Json } from '../core/json';
import { changedPaths, decide, Decision, IN_PLACE } from '../engine/decide';
import { respelled } from '../engine/drift/respell';
import { isComparedPartly } from '../engine/drift/unset';
import { mergeOver } from '../engine/outputs';
import { Instance } from '../engine/ownership/run';
import { changedTriggers } from '../engine/triggers';
import { GONE } from '../handlers/handler';
import { isKnown } from '../protocol/convert';
import { PlanResult } from '../protocol/messages';
import { Call } from '../protocol/provider';
import { Attributes } from '../protocol/value';

/** Makes the plan for an instance of any kind of resource. */
export class Planning {
  /** Terraform refreshes before its first plan, and not before the one that it makes again at apply, in another process. */
  public hasRefreshed = false;

  public constructor(private readonly definition: Definition, private readonly instances: Instances) {}

  public async plan(prior: Attributes | null, config: Attributes, call: Call): Promise<PlanResult> {
    const { definition, instances, hasRefreshed, definition: { planner } } = this;
    const opened = await validateWithHandler(definition, config, call);
    if (!prior) {
      const planned = planner.planCreate(config, call);
      definition.recovery?.planCreate(planned, config, () =>
        ({ ...planner.changeFor(planned, config), triggers: definition.triggersFor?.(planned) }));
      return { planned: await definition.review?.ofCreate(planned, config, call) ?? planned };
    }

    const comparison = await planner.compare(prior, config, call);
    const { record, desired, resend } = comparison;
    const isEdited = changedPaths(record.applied, desired, isComparedPartly(record)).length > 0;
    const mayReplace = isEdited || resend || changedTriggers(record.triggers, comparison.triggers).length > 0;
    const policy = mayReplace && record.origin !== 'id-only' ? await planner.policy(prior, config, call, opened) : undefined;
    const wanted = policy?.detector ? await respelled(record, desired, policy.detector, isKnown(config)) : desired;
    // The plan that Terraform repeats at apply must agree with the first plan, which used the configuration's spelling if any value was
    // unknown.
    const mayBeApplied = !hasRefreshed || prior.construct !== config.construct;
    const isRespelled = wanted !== desired && record.origin !== 'imported' && changedPaths(wanted, desired).length > 0;
    const isElsewhere = instances.isElsewhere(prior, record);
    const settingsChanged = comparison.settingsChanged || isElsewhere || (isRespelled && mayBeApplied);
    const decision = decide(record, { ...comparison, desired: wanted, settingsChanged }, policy ?? IN_PLACE);
    if (policy && decision.action === 'replace') warnOfRespelling(policy, record, desired, decision.paths, call);
    if (policy && decision.isPrecaution) warnOfPrecaution(policy.name, policy, decision.paths, call);
    if (decision.action === 'none') definition.guard?.check(prior, 'plan', call);

    const change = { prior, config, comparison, decision, hasRefreshed, isElsewhere };
    let { action } = decision;
    const planFor = async (final: Decision): Promise<PlanResult> => {
      action = final.action;
      return planner.planChange({ ...change, decision: final }, call);
    };
    const plan = await (definition.review?.ofChange(change, call, planFor) ?? planFor(decision));
    if (action !== 'replace') {
      if (isElsewhere) unlessRefused(() => instances.stored(prior, record))?.warnIfElsewhere(call);
      // With new options, the instance will stand for what they reach.
      for (const described of comparison.settingsChanged ? [prior, plan.planned] : [prior]) {
        await this.note('kept', prior, described, call, async () => comparison.real);
      }
    }
    return { plannedAction: action === 'none' ? '' : action, ...plan };
  }

  public planDelete(prior: Attributes, call: Call): Promise<void> {
    // Without a refresh, state does not show that another instance has written this object since.
    const isFresh = this.hasRefreshed && !this.definition.codec.wiring;
    return this.note('doomed', prior, prior, call, async (instance) =>
      (isFresh ? undefined : instance.read(instance.object.id).catch(() => undefined)));
  }

  /** Tells the run that the plan keeps or deletes an instance. `findReal` gives what read gives, if state does not hold that. */
  private note(
    stage: 'kept' | 'doomed', state: Attributes, described: Attributes, call: Call,
    findReal: (instance: Instance) => Promise<Json | typeof GONE | undefined>,
  ): Promise<void> {
    const { codec, context } = this.definition;
    return context.run.plan(stage, async () => {
      const object = codec.decode(state);
      const stored = unlessRefused(() => this.instances.stored(described, object));
      if (!stored || object.origin === 'id-only' || (stage === 'doomed' && !stored.identity.canDelete)) return undefined;
      const { name, identity, selector } = stored;
      const instance: Instance = { name, identity, object, read: (id) => this.instances.read(state, object, id, call) };
      const refreshed = isJsonObject(object.observed) ? mergeOver(object.observed, object.outputs) : object.observed;
      const real = await findReal(instance) ?? refreshed;
      return real === GONE ? undefined : { instance, selector, real };
    });
  }
}
