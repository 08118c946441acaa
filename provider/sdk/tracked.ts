import { randomUUID } from 'node:crypto';
import { noteCreated, unlessReplaced } from './replacements';
import { isJsonObject, Json, JsonObject, record } from '../core/json';
import { DiagnosticError } from '../core/diagnostic';
import { Settings } from '../core/settings';
import { GONE, Request } from '../handlers/handler';
import { compared } from '../handlers/universe';
import { describeDifferences, Difference, differences } from '../engine/compare';
import { idIn } from '../engine/kinds';
import { OperationError, Lifecycle } from '../engine/lifecycle';
import { Call } from '../protocol/provider';

/** An object that the provider runs a handler for, whatever attributes it is kept in. */
export interface Tracked {
  readonly id: string;
  readonly applied: Json;
  /** What create and update reported. */
  readonly reported: JsonObject;
  /** `reported`, overlaid by the last read. */
  readonly outputs: JsonObject;
}

export interface Refreshed extends Tracked {
  readonly drift: readonly Difference[];
}

/** Takes an object through its life. */
export class Tracker {
  /** The first of `lineages` is its own. The others are those that its predecessor may have had instead. */
  public constructor(
    public readonly lifecycle: Lifecycle,
    private readonly settings: Settings,
    private readonly lineages: readonly string[],
    private readonly call: Call,
  ) {}

  /** After a failure that left an object behind, it reports the error and gives the object, which Terraform then taints. */
  public async create(desired: Json, writeOnly?: JsonObject): Promise<Tracked> {
    let reported: JsonObject | undefined;
    try {
      if (this.lifecycle.can('create')) reported = await this.lifecycle.change('create', { desired, writeOnly });
    } catch (error) {
      if (!(error instanceof OperationError) || !(error.done || idIn(error.outputs) !== undefined)) throw error;
      this.call.fail(error);
      return this.born(desired, error.outputs);
    }
    return this.readBack(this.born(desired, reported), 'create');
  }

  public async update(object: Tracked, desired: Json, writeOnly?: JsonObject): Promise<Tracked> {
    const request = { ...requestFor(object), desired, previous: object.applied, writeOnly };
    const reported = this.lifecycle.can('update') ? await this.lifecycle.change('update', request) : undefined;
    const all = overlay(object.reported, reported);
    return this.readBack({ id: object.id, applied: desired, reported: all, outputs: overlay(object.outputs, reported) }, 'update');
  }

  public async read(object: Tracked): Promise<Refreshed | typeof GONE> {
    if (!this.lifecycle.can('read')) return { ...object, drift: [] };
    const real = await this.lifecycle.read(requestFor(object));
    if (real === GONE) return GONE;
    const drift = differences(compared(object.applied, this.settings), real, this.settings.ignore_drift);
    return { ...object, outputs: overlay(object.reported, real), drift };
  }

  /** As `read`, but what nothing can repair is a warning, and is left out. */
  public async refresh(object: Tracked): Promise<Refreshed | typeof GONE> {
    const { lifecycle, call } = this;
    const found = await this.read(object);
    if (found === GONE) {
      if (lifecycle.can('create')) return GONE;
      call.warn(`${lifecycle.name} is gone`, 'It has no create command, so nothing repairs it. Add onCreate (on_create).');
      return { ...object, drift: [] };
    }
    if (found.drift.length === 0 || lifecycle.can('update')) return found;
    const fix = 'Add onUpdate (on_update), list the keys in ignoreDrift, or apply with -replace.';
    call.warn(`${lifecycle.name} has drifted`, `${this.describe(found.drift)}\n\nIt has no update command, so nothing repairs it. ${fix}`);
    return { ...found, drift: [] };
  }

  /** Reads an object that we did not create. */
  public async find(id: string, desired: Json): Promise<Refreshed> {
    const { name } = this.lifecycle;
    if (!this.lifecycle.can('read')) {
      throw new DiagnosticError(`${name}: cannot import "${id}"`, 'Import goes through read. Add onRead (on_read).');
    }
    const found = await this.read({ id, applied: desired, reported: record(), outputs: record() });
    if (found !== GONE) return found;
    throw new DiagnosticError(`${name}: cannot import "${id}"`, `Read says that there is no object with the ID "${id}". Check the ID.`);
  }

  public async delete(object: Tracked): Promise<void> {
    const { lifecycle, lineages, call } = this;
    if (!lifecycle.can('delete')) return;
    await unlessReplaced(lifecycle.name, lineages[0], object.id, call, () => lifecycle.delete(requestFor(object)));
  }

  public describe(drift: readonly Difference[]): string {
    const { sensitive = false, sensitive_outputs: keys = [] } = this.settings;
    const hidden = sensitive || (this.lifecycle.sensitive && keys.length === 0);
    // A difference under no key is in the whole value, or in a list, and either may hold what is listed.
    return describeDifferences(drift, ({ path: [key] }) => hidden || (typeof key === 'string' ? keys.includes(key) : keys.length > 0));
  }

  private born(applied: Json, reported: JsonObject = record()): Tracked {
    const id = idIn(reported) ?? randomUUID();
    this.lineages.forEach((lineage) => noteCreated(lineage, id));
    return { id, applied, reported, outputs: reported };
  }

  /** The change has been made, so nothing that read finds can fail it. */
  private async readBack(object: Tracked, event: string): Promise<Tracked> {
    const warn = (summary: string, detail: string): void => this.call.warn(`${this.lifecycle.name}: ${summary} after ${event}`, detail);
    try {
      const found = await this.read(object);
      if (found === GONE) {
        warn('read says gone', 'The change is recorded, but the next plan will create the object again. Check where read looks for it.');
        return object;
      }
      if (found.drift.length > 0) {
        warn('the object still differs', `${this.describe(found.drift)}\n\nThe change is recorded, and the next plan shows it as drift. `
        + 'Write desired as read gives it, or list the keys in ignoreDrift.');
      }
      return found;
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      warn('read failed', `The change is recorded, without the outputs of read.\n\n${error.detail}`);
      return object;
    }
  }
}

function requestFor({ id, applied, outputs }: Tracked): Request {
  return { id, desired: applied, outputs };
}

/** A null erases nothing: many APIs give a password once, and null ever after. */
function overlay(under: JsonObject, over: Json | undefined): JsonObject {
  const merged = record(Object.entries(under));
  for (const [key, value] of Object.entries(isJsonObject(over) ? over : {})) {
    const old = merged[key];
    merged[key] = isJsonObject(old) && isJsonObject(value) ? overlay(old, value) : value ?? old ?? null;
  }
  return merged;
}
