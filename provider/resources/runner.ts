import { JsonObject } from '../core/json';
import { openLifecycle, Runner, Target } from '../engine/open';
import { identityOf } from '../engine/ownership/likeness';
import { Run } from '../engine/ownership/run';
import { Reconciler, ReconcilerOptions } from '../engine/reconciler';
import { CreateLog } from '../engine/recovery/create-log';
import { SharedLists } from '../engine/shared-list';
import { ProviderSettings } from '../handlers/command-resolver';
import { Call } from '../protocol/provider';

/** What a provider's resources share during one run. Its configuration arrives after they are made. */
export interface ProviderContext extends Pick<Runner, 'lastSynth' | 'handlerFor'> {
  settings: ProviderSettings;
  /** The settings of defined types, by name; null while unknown. */
  types?: JsonObject;
  /** The provider's `environment` or `secrets` holds a value that is not known until apply. */
  hasUnknownVariables?: boolean;
  /** Its `environment` alone does, so a read might look in the wrong place. */
  hasUnknownEnvironment?: boolean;
  /** It is an author's provider. As in any other, its provider block says where the objects are, and state keeps no settings. */
  readonly isBuilt?: boolean;
  readonly run: Run;
  lists?: SharedLists;
  readonly createLog?: CreateLog;
}

/** Each configuration of the provider starts a new run, with new lists. */
export function beginRun(context: ProviderContext): void {
  context.run.begin();
  context.lists = new SharedLists();
}

/** A call for a resource that has a time limit of its own, which takes the place of its type's. */
export interface TimedCall extends Call {
  readonly timeoutSeconds?: number;
}

/** A runner for commands that the provider itself runs. Their output goes to Terraform's log. */
export function runnerFor(call: Call, { settings, lastSynth, handlerFor }: ProviderContext): Runner {
  return {
    signal: call.signal,
    provider: settings,
    lastSynth,
    handlerFor,
    log: (text, name) => call.log('info', `${name}: ${text.trimEnd()}`),
    warn: (summary, detail, path) => call.warn(summary, detail, path),
  };
}

/** Starts the target's handler. `options` are for a type that compares or identifies its objects in a way of its own. */
export async function openReconciler(
  target: Target,
  context: ProviderContext,
  call: TimedCall,
  options: Partial<ReconcilerOptions> = {},
): Promise<Reconciler> {
  const settings = call.timeoutSeconds === undefined ? target.settings : { ...target.settings, timeout_seconds: call.timeoutSeconds };
  return new Reconciler(await openLifecycle({ ...target, settings }, runnerFor(call, context)).prepare(), {
    run: context.run,
    ...options,
    identity: options.identity ?? identityOf(settings, context.settings),
  }, call);
}
