import { IResolvable, ITerraformDependable, TerraformDataSource } from 'cdktf';
import { Construct } from 'constructs';
import { IOutputs } from './outputs';
import { attributeOf } from './private/instances';
import { refuseMatchers } from './private/matchers';
import { Outputs } from './private/outputs';
import { describe, Prop } from './private/prop';
import { refuseIgnored } from './private/spelling';
import { outputAt, toAttributes } from './private/typed/values';
import { literals } from './private/values';
import { StatefulProvider } from './provider';
import { ResourceType } from './resource-type';
import { MAX_VALUE_BYTES } from '../provider/core/limits';
import { filterShape, itemShape, plainProperty } from '../provider/schema/list-shapes';
import { ObjectShape } from '../provider/schema/shape';

/** Properties for `StatefulDataList`. */
export interface StatefulDataListProps {
  /** The resource type to read. It must be defined in the same stack. */
  readonly resourceType: ResourceType;

  /**
   * The values that an object must have to match, keyed by the schema's property names.
   * @default - any object matches
   */
  readonly filter?: unknown;

  /**
   * The resources that must be applied before the handler runs.
   * @default - only what the other props refer to
   */
  readonly dependsOn?: ITerraformDependable[];

  /**
   * The provider configuration that runs the handler.
   * @default - the type's provider
   */
  readonly provider?: StatefulProvider;
}

/** Properties for `StatefulData`. */
export interface StatefulDataProps extends StatefulDataListProps {
  /**
   * The ID of the object to read.
   * @default - the object is found by `filter`
   */
  readonly objectId?: string;
}

/** The base class of `StatefulData` and `StatefulDataList`, the two data sources of a `ResourceType`. */
export abstract class StatefulDataSource extends TerraformDataSource implements IOutputs {
  /** @internal */
  protected abstract readonly _args: Record<string, unknown>;

  /** @internal */
  protected abstract readonly _shape: ObjectShape;

  protected constructor(scope: Construct, id: string, suffix: string, props: StatefulDataListProps) {
    const { resourceType: type, dependsOn } = props ?? {};
    super(scope, id, { terraformResourceType: `${type?.terraformResourceType}${suffix}`, dependsOn });
    const prop = new Prop(this).at('resourceType');
    if (!type?._shape) prop.refuse(`must be a ResourceType, but is ${describe(type)}.`);
    if (!type.node.scopes.includes(this.cdktfStack)) prop.refuse('is in another stack. Define it in this one too.');
    this.provider = type._serve(props.provider);
  }

  private get outputs(): Outputs {
    const prop = new Prop(this);
    const attribute = (name: string): string => attributeOf(this, this, name);
    return new Outputs(prop, (steps) => [{ root: outputAt(prop, this._shape, attribute, steps), steps: [] }]);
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

  protected synthesizeAttributes(): Record<string, unknown> {
    return literals(this._args);
  }
}

refuseMatchers(StatefulDataSource, 'its ResourceType decides its type, and a list adds _list. Match that type name.');

/**
 * A data source that reads one existing object of a `ResourceType`, by its ID or by its `x-key` properties. Its outputs are `id` and the
 * schema's properties.
 */
export class StatefulData extends StatefulDataSource {
  /** @internal */
  protected readonly _args: Record<string, unknown>;

  /** @internal */
  protected readonly _shape: ObjectShape;

  public constructor(scope: Construct, id: string, props: StatefulDataProps) {
    super(scope, id, '', props);
    const prop = new Prop(this);
    refuseIgnored(prop, props, 'StatefulData');
    if (props.objectId === undefined && props.filter === undefined) prop.refuse('needs objectId or filter, to say which object to read.');
    this._shape = props.resourceType._shape;
    this._args = { ...filterOf(prop, props), id: prop.at('objectId').filledText(props.objectId) };
  }
}

/**
 * A data source that lists the existing objects of a `ResourceType`. The type's handler must have a `list` method. The objects are in the
 * output `items`, so the path `items[*].id` selects their IDs.
 */
export class StatefulDataList extends StatefulDataSource {
  /** @internal */
  protected readonly _args: Record<string, unknown>;

  /** @internal */
  protected readonly _shape: ObjectShape;

  public constructor(scope: Construct, id: string, props: StatefulDataListProps) {
    super(scope, id, '_list', props);
    const prop = new Prop(this);
    refuseIgnored(prop, props, 'StatefulDataList');
    const common = { keywords: {}, nullable: false };
    const items = plainProperty('items', { ...common, kind: 'list', item: itemShape(props.resourceType._shape) });
    this._shape = { ...common, kind: 'object', properties: [items] };
    this._args = { filter: filterOf(prop, props) };
  }
}

function filterOf(owner: Prop, { resourceType, filter }: StatefulDataListProps): Record<string, unknown> | undefined {
  const prop = owner.at('filter');
  return filter === undefined ? undefined : toAttributes(prop, filterShape(resourceType._shape), prop.json(filter, MAX_VALUE_BYTES));
}
