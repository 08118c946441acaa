import { ClassicObject, ClassicRunner } from './object';
import { WiredReconciler } from './wired';
import { providerReads } from './wiring';
import { refuseDeleteOfLastSynth } from '../../engine/last-synth';
import { readMemo } from '../../engine/memo';
import { openLifecycle } from '../../engine/open';
import { Reconciler } from '../../engine/reconciler';
import { storeFiles } from '../../handlers/code-files';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { hasOtherCode, knownJson } from '../configured';
import { Description, HandlerSource, Purpose } from '../definition';
import { ProviderContext, runnerFor } from '../runner';

/** The commands and options of a map or string are among its attributes. */
export class ClassicHandler implements HandlerSource {
  public constructor(private readonly context: ProviderContext) {}

  public async openConfigured(attributes: Attributes, call: Call): Promise<Reconciler> {
    const [object, runner] = [new ClassicObject(knownJson(attributes)), this.runner(call)];
    // A script that cannot be copied into state must fail the change before anything is made.
    storeFiles(object.settings);
    return new WiredReconciler(object, object.lifecycle(runner), runner, call);
  }

  public async openStored(state: Attributes, purpose: Purpose, call: Call): Promise<Reconciler | undefined> {
    const [object, runner] = [new ClassicObject(knownJson(state)), this.runner(call)];
    if (purpose === 'refresh' && !this.refreshes(object)) return undefined;
    const target = object.storedTarget(runner);
    const reconciler = new WiredReconciler(object, openLifecycle(target, runner), runner, call);
    if (purpose !== 'delete') return reconciler;

    const { lifecycle } = reconciler;
    const { revision, memo, journal } = object;
    const isOwned = memo.owned || journal.ever('done') || journal.ever('made');
    if (journal.has(revision, 'deleted')) return void await runner.run.checkOthers(reconciler.instanceOf(object.record));
    if (isOwned && !lifecycle.can('delete')) {
      refuseDeleteOfLastSynth(lifecycle.name, target.settings, object.stored(runner).selector, runner.lastSynth);
    }
    if (isOwned || !lifecycle.can('delete')) return reconciler;
    return void call.warn(
      `${lifecycle.name}: delete was skipped`,
      'Its create did not finish, and nothing shows that the object is ours. If create left something behind, remove it by hand. '
      + 'With onRead, delete runs whenever read said gone just before the create.',
    );
  }

  public describe(attributes: Attributes): Description {
    const { settings: provider, lastSynth } = this.context;
    return new ClassicObject(knownJson(attributes)).describe({ provider, lastSynth });
  }

  public hasOtherCode(state: Attributes, config?: Attributes): boolean {
    return !config || hasOtherCode(state, config, readMemo(state.memo).files);
  }

  /** Whether the provider reads the object in a refresh. Under a construct, the data source usually does. */
  public refreshes(object: ClassicObject): boolean {
    const { context, context: { settings: provider, lastSynth } } = this;
    if (!object.settings.on_read || context.hasUnknownEnvironment) return false;
    const hasDataSource = object.settings.construct && !providerReads(context);
    return !hasDataSource || object.isUnconfirmed || object.stored({ provider, lastSynth }).isElsewhere;
  }

  public runner(call: Call): ClassicRunner {
    return { ...runnerFor(call, this.context), run: this.context.run };
  }
}
