import { dict, isJsonObject, Json, JsonObject } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { differences, nameOf } from '../../engine/drift/compare';
import { Lifecycle } from '../../engine/lifecycle';
import { list, normalize, upgrade, validate } from '../../engine/optional-methods';
import { hasOwnId, ObjectRecord } from '../../engine/record';
import { GONE } from '../../handlers/handler';

/** An object as state had it under an earlier version of its schema. */
export interface StoredSample {
  readonly version: Json;
  readonly id: string;
  readonly desired: JsonObject;
  readonly outputs: JsonObject;
}

type Breach = Promise<string | undefined>;

/** Checks of validate, normalize, upgrade and list. Each gives the breach that it finds, and none changes an object. */
export class MethodChecks {
  public constructor(private readonly lifecycle: Lifecycle, private readonly ignoreDrift: readonly string[] = []) {}

  public async validateAccepts(values: readonly Json[], fix = 'Fix validate, or give a valid sample. Nothing was created.'): Breach {
    for (const desired of new Set(values)) {
      const faults = await validate(this.lifecycle, { desired });
      const lines = faults.map(({ path, message }) => `  ${path || 'value'}: ${message}`);
      if (lines.length > 0) return `Validate refuses ${writeJson(desired).slice(0, 200)}:\n${lines.join('\n')}\n${fix}`;
    }
    return undefined;
  }

  public async normalizeIsIdempotent(values: readonly Json[]): Breach {
    for (const value of new Set(values)) {
      const once = await normalize(this.lifecycle, value);
      const twice = await normalize(this.lifecycle, once);
      if (differences(once, twice).length + differences(twice, once).length === 0) continue;
      return `It gives ${writeJson(once).slice(0, 200)}, and for that ${writeJson(twice).slice(0, 200)}. `
        + 'Make normalize return a canonical value unchanged, or an object in that form would always show as drift.';
    }
    return undefined;
  }

  public async upgradeGivesValidValue({ version, ...stored }: StoredSample): Breach {
    const { desired } = await upgrade(this.lifecycle, stored, version);
    return this.lifecycle.can('validate') ? this.validateAccepts([desired], 'Have upgrade give a value of the current schema.') : undefined;
  }

  public async listShows(object: ObjectRecord): Breach {
    const { lifecycle } = this;
    const item = await this.listed(object, dict());
    if (!item) return 'It does not show the object. Make list return every object, each with the "id" that create reports.';
    const real = lifecycle.can('read') ? await lifecycle.read({ id: object.id, desired: object.applied, outputs: object.outputs }) : GONE;
    // An ID may be a number in one and text in the other.
    const found = real === GONE ? [] : differences(real, item, [...this.ignoreDrift, 'id']);
    if (found.length > 0) {
      return `It differs from read in ${found.map(nameOf).join(', ')}. Make list and read return the same keys in the same form. `
        + 'For a value that changes by itself, use --ignore-drift.';
    }
    const isFilter = ([key, value]: [string, Json]): boolean =>
      typeof value === 'string' && isJsonObject(object.applied) && key in object.applied && !this.ignoreDrift.includes(key);
    const filter = dict(Object.entries(item).filter(isFilter));
    if (await this.listed(object, filter)) return undefined;
    return `It leaves the object out for the filter ${writeJson(filter).slice(0, 200)}, which matches it. Fix that, or ignore the filter.`;
  }

  public async listOmits(object: ObjectRecord): Breach {
    return await this.listed(object, dict()) && 'It still shows the object. Make list leave out objects that are deleted.';
  }

  /** An object whose create reported no ID is known only by its value. */
  private async listed(object: ObjectRecord, filter: JsonObject): Promise<JsonObject | undefined> {
    const items = await list(this.lifecycle, filter);
    const hasValue = (real: JsonObject): boolean => differences(object.observed, real, this.ignoreDrift).length === 0;
    return items.find(({ id, real }) => (!hasOwnId(object) ? hasValue(real) : id === object.id))?.real;
  }
}
