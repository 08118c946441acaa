import { ProviderContext } from './runner';
import { DiagnosticError } from '../core/diagnostic';
import { Json } from '../core/json';
import { Settings } from '../core/settings';
import { Creation } from '../engine/creator';
import { Lifecycle } from '../engine/lifecycle';
import { ObjectRecord } from '../engine/record';
import { fingerprintOf } from '../engine/recovery/fingerprint';
import { PendingCreate } from '../engine/recovery/pending-create';
import { Fingerprint } from '../engine/recovery/record-file';
import { Triggers } from '../engine/triggers';
import { Call } from '../protocol/provider';
import { Attributes } from '../protocol/value';

export interface RecoverableType {
  readonly type: string;
  readonly isDefinedType?: boolean;
  /** Returns the settings in a plan or in state. */
  settingsOf(attributes: Attributes): Settings;
  keySearch?(lifecycle: Lifecycle, desired: Json): Creation['findByKey'];
}

/** The object that a create is meant to produce. */
interface Goal {
  readonly desired: Json;
  readonly triggers?: Triggers;
}

/** Connects a resource type to the log of interrupted creates, and to `adoptExisting`. */
export class Recovery {
  public constructor(private readonly recoverable: RecoverableType, private readonly context: ProviderContext) {}

  public warnBeforeDestroy(call: Call): void {
    this.context.createLog?.warnBeforeDestroy(call.warn.bind(call));
  }

  public planCreate(): void {
    this.context.createLog?.open();
  }

  public sawInState(state: Attributes, decode: () => Pick<ObjectRecord, 'id' | 'origin' | 'applied' | 'triggers'>): void {
    const { createLog } = this.context;
    if (!createLog?.hasRecords()) return;
    const { id, origin, applied, triggers } = decode();
    createLog.sawInState(this.recoverable.type, id, () => {
      try {
        return origin === 'created' ? this.fingerprint(this.recoverable.settingsOf(state), { desired: applied, triggers }) : undefined;
      } catch (error) {
        // The settings of a type may not be known until apply.
        if (error instanceof DiagnosticError) return undefined;
        throw error;
      }
    });
  }

  public forCreate(planned: Attributes, goal: Goal, lifecycle: Lifecycle, call: Call): Omit<Creation, 'desired'> {
    const { createLog } = this.context;
    const settings = this.recoverable.settingsOf(planned);
    const warn = (summary: string, detail: string): void => call.warn(`${lifecycle.name}: ${summary}`, detail);
    return {
      pending: createLog && new PendingCreate(createLog, this.fingerprint(settings, goal), warn),
      adoptsExisting: settings.adopt_existing,
      replaceOn: settings.replace_on,
      findByKey: this.recoverable.keySearch?.(lifecycle, goal.desired),
    };
  }

  private fingerprint(settings: Settings, { desired, triggers }: Goal): Fingerprint {
    const { type, isDefinedType } = this.recoverable;
    return fingerprintOf({ type, isDefinedType, settings, provider: this.context.settings, triggers }, desired);
  }
}
