import { IResolvable, TerraformMetaArguments, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { IOutputs, IResourceInstance } from './outputs';
import { attributeOf, instanceAttribute } from './private/instances';
import { refuseMatchers } from './private/matchers';
import { Outputs } from './private/outputs';
import { describe, Prop } from './private/prop';
import { locationOfInstance } from './private/settings';
import { refuseIgnored } from './private/spelling';
import { Fragment, withPathMoves } from './private/stack/moves';
import { blocksAt } from './private/synthesized';
import { blockMarks, withDynamicBlocks } from './private/typed/blocks';
import { faultsOf } from './private/typed/faults';
import { outputAt, toAttributes } from './private/typed/values';
import { literals } from './private/values';
import { ResourceType } from './resource-type';
import { MAX_VALUE_BYTES } from '../provider/core/limits';
import { ObjectShape } from '../provider/schema/shape';

/** The options of a `StatefulResource`, other than its type and its desired value. */
export interface StatefulResourceOptions extends TerraformMetaArguments {
  /**
   * Values for the schema's `writeOnly` properties, such as ephemeral values. Unlike values in `desired`, they are kept out of state and
   * plan files. This requires Terraform 1.11 or later.
   * @default - the values in `desired`, which are stored in state
   */
  readonly writeOnly?: Record<string, unknown>;

  /**
   * Any text. Change it to send the `writeOnly` values again, because Terraform cannot detect a change to those values.
   * @default - the values are sent only with a create or an update that has another cause
   */
  readonly writeOnlyVersion?: string;
}

/** Properties for `StatefulResource`. */
export interface StatefulResourceProps extends StatefulResourceOptions {
  /** The resource's type. It must be defined in the same stack. */
  readonly resourceType: ResourceType;

  /** The value that the object should have, keyed by the schema's property names. */
  readonly desired: unknown;
}

/** Manages one object of a `ResourceType`. */
export class StatefulResource extends TerraformResource implements IOutputs {
  private readonly shape: ObjectShape;
  private readonly args: Record<string, unknown>;
  private readonly outputs: Outputs;

  public constructor(scope: Construct, id: string, props: StatefulResourceProps) {
    const { resourceType: type, dependsOn, count, forEach, lifecycle, provisioners, connection } = props ?? {};
    const terraformResourceType = type?.terraformResourceType;
    super(scope, id, { terraformResourceType, dependsOn, count, forEach, lifecycle, provisioners, connection });
    const prop = new Prop(this);
    refuseIgnored(prop, props, 'StatefulResource');
    if (!type?._shape) prop.at('resourceType').refuse(`must be a ResourceType, but is ${describe(type)}.`);
    if (!type.node.scopes.includes(this.cdktfStack)) prop.at('resourceType').refuse('is in another stack. Define it in this one too.');
    this.provider = type._serve(props.provider);
    this.shape = type._shape;

    const attributes = (name: string, shape: ObjectShape, value: unknown): Record<string, unknown> =>
      toAttributes(prop.at(name), shape, prop.at(name).json(value, MAX_VALUE_BYTES));
    const secrets = { ...this.shape, properties: this.shape.properties.filter(({ writeOnly }) => writeOnly) };
    this.args = {
      ...attributes('desired', this.shape, props.desired),
      write_only: props.writeOnly && attributes('writeOnly', secrets, props.writeOnly),
      write_only_version: prop.at('writeOnlyVersion').text(props.writeOnlyVersion),
    };
    this.outputs = this.outputsOf((name) => attributeOf(this, this, name, 'output…'));
    this.node.addValidation({ validate: () => schemaFaults(this, type) });
  }

  /** The object's ID: the `id` that create reported, or a UUID if it reported none. */
  public get id(): string {
    return attributeOf(this, this, 'id');
  }

  /** Returns one instance, by its index with `count` or by its key with `forEach`. */
  public instance(key: string | number): IResourceInstance {
    const attribute = (name: string): string => instanceAttribute(this, this, key, name);
    return Object.assign(this.outputsOf(attribute), { id: attribute('id') });
  }

  public output(path: string): IResolvable {
    return this.outputs.output(path);
  }

  public outputString(path: string): string {
    return this.outputs.outputString(path);
  }

  public outputNumber(path: string): number {
    return this.outputs.outputNumber(path);
  }

  public outputBoolean(path: string): IResolvable {
    return this.outputs.outputBoolean(path);
  }

  public outputList(path: string): string[] {
    return this.outputs.outputList(path);
  }

  /**
   * Moves state here from an earlier address, without running create, update or delete. The address can be that of a resource of the same
   * type or, with Terraform 1.8 or later, a resource of another type or a `StatefulObject`.
   */
  public moveFromId(id: string): void {
    super.moveFromId(id);
  }

  public toTerraform(): unknown {
    return withPathMoves(this, super.toTerraform() as Fragment);
  }

  protected synthesizeAttributes(): Record<string, unknown> {
    return literals({ ...withDynamicBlocks(this.shape, this.args), construct: locationOfInstance(this) });
  }

  /** Says only which arguments are blocks, because the stack's HCL is written from its JSON. */
  protected synthesizeHclAttributes(): Record<string, unknown> {
    return blockMarks(this.shape);
  }

  private outputsOf(attribute: (name: string) => string): Outputs {
    const prop = new Prop(this);
    return new Outputs(prop, (steps) => [{ root: outputAt(prop, this.shape, attribute, steps), steps: [] }]);
  }
}

refuseMatchers(StatefulResource, 'its ResourceType decides its type. Pass your ResourceType instance to the matcher.');

/** Checks the arguments against the schema. It runs at synth, because an escape hatch may set a value after the constructor has run. */
function schemaFaults(resource: StatefulResource, type: ResourceType): string[] {
  const isCustom = (['synthesizeAttributes', 'toTerraform'] as const).some((name) => resource[name] !== StatefulResource.prototype[name]);
  if (isCustom) return [];
  const fromStack = blocksAt(resource.cdktfStack['rawOverrides'], 'resource', type.terraformResourceType, resource.friendlyUniqueId);
  const overridden = [resource['rawOverrides'] as object, ...fromStack].flatMap(Object.keys);
  const faults = faultsOf(type._schema, type._shape, resource['args'], overridden);
  // After `moveTo`, CDKTF writes no block for the resource.
  return faults.length > 0 && (resource.toTerraform() as { resource?: unknown }).resource ? faults : [];
}
