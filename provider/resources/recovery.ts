import { ProviderContext } from './runner';
import { unlessRefused } from '../core/diagnostic';
import { Json } from '../core/json';
import { Creation } from '../engine/creator';
import { Lifecycle } from '../engine/lifecycle';
import { ObjectRecord } from '../engine/record';
import { digestOfInstance, digestsOf } from '../engine/recovery/digests';
import { CreateDigests } from '../engine/recovery/entry-file';
import { PendingCreate } from '../engine/recovery/pending-create';
import { Triggers } from '../engine/triggers';
import { isKnown } from '../protocol/convert';
import { Call } from '../protocol/provider';
import { Attributes } from '../protocol/value';
import { Settings } from '../settings/settings';

export interface RecoverableType {
  readonly type: string;
  readonly isDefinedType?: boolean;
  /** A map or string cannot be imported, and its address has no instance key, so its value tells it from its siblings. */
  readonly isWired?: boolean;
  /** Returns the settings in a plan or in state. */
  settingsOf(attributes: Attributes): Settings;
  keySearch?(lifecycle: Lifecycle, desired: Json): Creation['findByKey'];
  /** Whether the value has keys that `keySearch` can find its object by. */
  hasKey?(desired: Json): boolean;
  /** Whether the settings say where the object is, as a file's path does, so that a second create cannot make a second object. */
  hasFixedPlace?(settings: Settings): boolean;
}

/** The object that a create is meant to produce. */
interface Goal {
  readonly desired: Json;
  readonly triggers?: Triggers;
}

/** Connects a resource type to the log of interrupted creates, and to `adoptExisting`. */
export class Recovery {
  public constructor(private readonly recoverable: RecoverableType, private readonly context: ProviderContext) {}

  public refuseDestroy(): void {
    this.context.createLog?.refuseDestroy();
  }

  public planCreate(planned: Attributes, config: Attributes, goal: () => Goal): void {
    const { recoverable, context } = this;
    context.createLog?.sawPlannedCreate(recoverable.type, () => unlessRefused(() => {
      if (typeof planned.construct === 'string' && !recoverable.isWired) return digestOfInstance(recoverable.type, planned.construct);
      const isAllKnown = isKnown(recoverable.isWired ? { ...config, real: null, gone: null } : config) && !context.hasUnknownEnvironment;
      return isAllKnown ? this.digests(recoverable.settingsOf(planned), goal()).resource : undefined;
    }));
  }

  public sawInState(state: Attributes, decode: () => Pick<ObjectRecord, 'id' | 'origin' | 'applied' | 'triggers'>): void {
    const { createLog } = this.context;
    if (!createLog?.hasEntries()) return;
    const { id, origin, applied, triggers } = decode();
    const { type, isWired, settingsOf } = this.recoverable;
    createLog.sawInState(type, id, () => unlessRefused(() =>
      (origin === 'created' && !isWired ? this.digests(settingsOf(state), { desired: applied, triggers }) : undefined)));
  }

  public forCreate(planned: Attributes, goal: Goal, lifecycle: Lifecycle, call: Call): Omit<Creation, 'desired'> {
    const { recoverable, context: { createLog } } = this;
    const settings = recoverable.settingsOf(planned);
    const findByKey = recoverable.keySearch?.(lifecycle, goal.desired);
    const hasKey = recoverable.hasKey?.(goal.desired) === true;
    const claimant = {
      name: lifecycle.name,
      construct: settings.construct,
      canImport: !recoverable.isWired,
      looksBeforeCreate: (settings.adopt_existing && (hasKey || !findByKey)) || recoverable.hasFixedPlace?.(settings),
      findByKey: hasKey ? findByKey : undefined,
      warn: call.warn.bind(call),
    };
    return {
      pending: createLog && new PendingCreate(createLog, this.digests(settings, goal), claimant),
      adoptsExisting: settings.adopt_existing,
      replaceOn: settings.replace_on,
      findByKey,
    };
  }

  private digests(settings: Settings, { desired, triggers }: Goal): CreateDigests {
    const { type, isDefinedType, isWired } = this.recoverable;
    const own = isWired ? { ...settings, construct: undefined } : settings;
    const digests = digestsOf({ type, isDefinedType, settings: own, provider: this.context.settings, triggers }, desired);
    return { ...digests, address: settings.construct ? digestOfInstance(type, settings.construct) : undefined };
  }
}
