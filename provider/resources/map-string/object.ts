import { Journal } from './journal';
import { dict, isJsonObject, Json, JsonObject } from '../../core/json';
import { MAX_CLASSIC_VALUE_BYTES, MAX_VALUE_BYTES } from '../../core/limits';
import { MAP, STRING } from '../../engine/kinds';
import { lastSynthOnDisk, settingsForState } from '../../engine/last-synth';
import { Lifecycle } from '../../engine/lifecycle';
import { Job, Memo, readMemo } from '../../engine/memo';
import { openLifecycle, Runner, Target } from '../../engine/open';
import { Identity, identityOf } from '../../engine/ownership/likeness';
import { Run } from '../../engine/ownership/run';
import { digestOfPlace } from '../../engine/place';
import { newRecord, ObjectRecord } from '../../engine/record';
import { selectorOf } from '../../engine/stored-code';
import { readLocation } from '../../settings/construct-location';
import { readSettings } from '../../settings/read-settings';
import { Settings } from '../../settings/settings';
import { Description } from '../definition';
import { StoredObject } from '../stored-object';

/** The process that runs the commands: the provider, or the helper that a provisioner or the data source calls. */
export interface ClassicRunner extends Runner {
  readonly run: Run;
}

type Where = Pick<Runner, 'provider' | 'lastSynth'>;

/** A null in a map of strings is a key that is not there. */
export function withoutNulls<T>(value: T): T {
  return isJsonObject(value as Json) ? dict(Object.entries(value as JsonObject).filter(([, item]) => item !== null)) as T : value;
}

export function limitOf({ construct }: Settings): number {
  return construct ? MAX_CLASSIC_VALUE_BYTES : MAX_VALUE_BYTES;
}

/** A `stateful_map` or `stateful_string` as its attributes describe it, for both the provider and the helper. */
export class ClassicObject {
  public readonly id?: string;
  public readonly revision: string;
  public readonly desired: Json;
  public readonly settings: Settings;
  public readonly memo: Memo;

  public constructor(attributes: JsonObject) {
    this.id = typeof attributes.id === 'string' ? attributes.id : undefined;
    this.revision = String(attributes.revision ?? '');
    this.desired = withoutNulls(attributes.desired);
    this.settings = readSettings(attributes);
    this.memo = readMemo(attributes.memo);
  }

  public get journal(): Journal {
    return new Journal(this.id ?? '');
  }

  /** The last job, if it is known not to have finished. */
  public get unfinished(): Job | undefined {
    const { job } = this.memo;
    return job && (job.failed || this.journal.finished(this.revision) === false) ? job : undefined;
  }

  /** The value of the last create or update that finished. */
  public get applied(): Json {
    return this.unfinished?.previous ?? this.desired;
  }

  /** Read has not found the object since its last create or update. */
  public get isUnconfirmed(): boolean {
    return this.memo.unconfirmed === true || this.journal.has(this.revision, 'unseen');
  }

  /** Whether we made the object, given that Terraform has not marked it tainted. */
  public get ownedUnlessTainted(): boolean {
    return this.memo.owned === true || this.unfinished?.event !== 'create';
  }

  /** Runs commands with the settings in these attributes. Use it only for attributes that come from the configuration. */
  public lifecycle(runner: Runner): Lifecycle {
    return openLifecycle(this.target, runner);
  }

  /** What read and delete run with, for attributes that come from state. */
  public storedTarget({ lastSynth }: Runner): Target {
    const { settings, id = '', target } = this;
    return { ...target, ...settingsForState(settings, selectorOf(settings, target.typeName, id), lastSynth) };
  }

  public get record(): ObjectRecord {
    const { id = '', applied, isUnconfirmed, memo: { tookOver, shared: mayBeShared, place } } = this;
    // Terraform never updates a tainted resource.
    return { ...newRecord(id, this.ownedUnlessTainted ? 'created' : 'unproven', applied), isUnconfirmed, tookOver, mayBeShared, place };
  }

  public describe(where: Where): Description {
    const { settings, target: { typeName } } = this;
    return { typeName, settings, identity: this.identity(where), place: digestOfPlace(settings, where.provider) };
  }

  public stored(where: Where): StoredObject {
    return new StoredObject(this.describe(where), { id: this.id ?? '', place: this.memo.place });
  }

  /** The address of a map or string has no instance key, so it names one instance only without `count` and `forEach`. */
  public identity({ provider, lastSynth = lastSynthOnDisk }: Where): Identity {
    const { construct } = this.settings;
    const isSingle = construct !== undefined && lastSynth(readLocation(construct).address)?.isRepeated === false;
    return { ...identityOf({ ...this.settings, construct: isSingle ? construct : undefined }, provider), construct };
  }

  private get target(): Target {
    const { settings } = this;
    const [kind, typeName] = typeof this.desired === 'string' ? [STRING, 'stateful_string'] : [MAP, 'stateful_map'];
    return { settings, kind, typeName, files: this.memo.files, limit: limitOf(settings) };
  }
}
