import { DefinedType } from './definitions';
import { openTyped } from './open';
import { planCreate, planUpdate } from './plan';
import { resourceSchema } from './schema';
import { Layout, trackedIn } from './state';
import { validateConfig } from './validate';
import { attributesOf, desiredOf, withOutputs } from './values';
import { Json, JsonObject, record } from '../../core/json';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { GONE } from '../../handlers/handler';
import { withDifferences } from '../../engine/compare';
import { isKnown, toJson } from '../../protocol/convert';
import { Call, Plan, Resource } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { checkSize } from '../configured';
import { Configuration } from '../runner';
import { Tracked, Tracker } from '../tracked';

/** A resource type whose attributes come from a JSON Schema. Its code belongs to the type, so state holds none. */
export class TypedResource implements Resource {
  public readonly schema: Schema;
  private readonly layout: Layout;

  public constructor(private readonly typeName: string, private readonly type: DefinedType, private readonly configuration: Configuration) {
    this.schema = resourceSchema(type.shape);
    this.layout = new Layout(type);
  }

  public validate(config: Attributes, call: Call): void {
    validateConfig(this.type, config, call);
  }

  public upgrade(stored: JsonObject): JsonObject {
    return this.layout.upgrade(stored);
  }

  public async read(state: Attributes, call: Call): Promise<Attributes | null> {
    const stored = trackedIn(state);
    const found = await (await this.open(state, call)).refresh(stored);
    if (found === GONE) return null;
    if (stored.imported) return this.adopted(state, found);
    const shown = this.layout.showing(state, withDifferences(stored.applied, found.drift), found.outputs);
    return { ...shown, memo: this.layout.memo(found, stored) };
  }

  public async plan(prior: Attributes | null, config: Attributes, call: Call): Promise<Plan> {
    if (!prior) return planCreate(this.type.shape, config);
    return planUpdate(this.type.shape, prior, config, async () => (await this.open(config, call)).lifecycle, call);
  }

  public async create(planned: Attributes, config: Attributes, call: Call): Promise<Attributes> {
    const tracker = await this.open(planned, call);
    return this.recorded(planned, await tracker.create(this.desired(planned), this.writeOnly(config)));
  }

  public async update(prior: Attributes, planned: Attributes, config: Attributes, call: Call): Promise<Attributes> {
    if (isKnown(planned.memo)) return planned;
    const stored = trackedIn(prior);
    const tracker = await this.open(planned, call);
    try {
      return this.recorded(planned, await tracker.update(stored, this.desired(planned), this.writeOnly(config)));
    } catch (error) {
      call.fail(error);
      return { ...prior, memo: this.layout.memo(stored, { ...stored, failed: true }) };
    }
  }

  public async delete(prior: Attributes, call: Call): Promise<void> {
    await (await this.open(prior, call)).delete(trackedIn(prior));
  }

  public async import(id: string, call: Call): Promise<Attributes> {
    const construct = this.type.settings.construct ?? null;
    return this.adopted({ id, construct }, await (await this.open({}, call)).find(id, record()));
  }

  /** Until the first apply, whatever read gives counts as applied. */
  private adopted(state: Attributes, found: Tracked): Attributes {
    const applied = this.desired(attributesOf(this.type.shape, found.outputs, () => null) as Attributes);
    const failed = state.memo !== undefined && trackedIn(state).failed;
    return {
      ...this.layout.showing(state, applied, found.outputs),
      memo: this.layout.memo({ ...found, applied }, { imported: true, failed }),
    };
  }

  private recorded(planned: Attributes, object: Tracked): Attributes {
    return {
      ...(withOutputs(this.type.shape, planned, object.outputs, 'unknown') as Attributes),
      id: object.id,
      memo: this.layout.memo(object),
    };
  }

  private desired(attributes: Attributes): Json {
    const desired = toJson(desiredOf(this.type.shape, attributes));
    checkSize(desired, MAX_VALUE_BYTES);
    return desired;
  }

  private writeOnly(config: Attributes): JsonObject {
    const given = toJson(config.write_only ?? null) as JsonObject | null;
    const present = this.type.shape.properties.filter(({ attribute }) => (given?.[attribute] ?? null) !== null);
    return record(present.map(({ name, attribute, shape }) => [name, toJson(desiredOf(shape, (given as JsonObject)[attribute]))]));
  }

  private open(attributes: Attributes, call: Call): Promise<Tracker> {
    return openTyped(this.typeName, this.type, attributes, this.configuration, call);
  }
}
