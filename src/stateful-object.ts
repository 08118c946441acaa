import { IResolvable, TerraformProvider, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { Handler } from './handler';
import { IObjectInstance, IOutputs } from './outputs';
import { ensureProviders } from './private/stack/default-providers';
import { attributeOf, instanceAttribute } from './private/instances';
import { ObjectArguments } from './private/object/arguments';
import { Outputs } from './private/outputs';
import { Prop } from './private/prop';
import { Fragment, withPathMoves } from './private/stack/moves';
import { StatefulProps } from './stateful-props';

/** Properties for `StatefulObject`. */
export interface StatefulObjectProps extends StatefulProps {
  /** The value that the object should have. It can be any JSON value except `null`. */
  readonly desired: unknown;

  /**
   * The code that handles every event. Use it instead of `onCreate`, `onRead`, `onUpdate` and `onDelete`.
   * @default - those four commands are used
   */
  readonly handler?: Handler;

  /**
   * The paths of the outputs to hide in plans and logs. A plan hides the whole top-level key. The values are still stored in state.
   * @default - none
   */
  readonly sensitiveOutputs?: string[];

  /**
   * Extra values to watch. When one changes, update runs, or the object is replaced if it has no update. Commands do not receive these
   * values.
   * @default - none
   */
  readonly triggers?: Record<string, string>;

  /**
   * Glob patterns for files to watch, relative to the app's directory. A change to the matching files has the same effect as a change to
   * `triggers`.
   * @default - none
   */
  readonly triggerFiles?: string[];

  /**
   * The top-level output keys that update never changes. Their values stay known in the plan of an update, so resources that use them are
   * not changed or replaced.
   * @default - every output is unknown until the update has run
   */
  readonly stableOutputs?: string[];
}

/**
 * Manages an object whose value is any JSON, and exposes its outputs. It is a single Terraform resource, and the provider runs its commands
 * or handler.
 */
export class StatefulObject extends TerraformResource implements IOutputs {
  /** The Terraform type name, for test matchers such as `toHaveResource`. */
  public static readonly tfResourceType: string = 'stateful_object';

  private readonly args: ObjectArguments;
  private readonly outputs: Outputs;

  public constructor(scope: Construct, id: string, props: StatefulObjectProps) {
    const { dependsOn, count, forEach, lifecycle, provider, provisioners, connection } = props ?? {};
    super(scope, id, {
      terraformResourceType: 'stateful_object',
      dependsOn,
      count,
      forEach,
      lifecycle,
      provider,
      provisioners,
      connection,
    });
    ensureProviders(this.cdktfStack, ['stateful']);
    this.args = new ObjectArguments(this, props ?? {});
    this.outputs = new Outputs(new Prop(this), this.args.locator((name) => attributeOf(this, this, name, 'output…')));
  }

  /** The object's ID: the `id` that create reported, or a UUID if it reported none. */
  public get id(): string {
    return attributeOf(this, this, 'id');
  }

  /** The SHA-256 of the desired value. It is unknown in a plan that changes or repairs the object. */
  public get hash(): string {
    return attributeOf(this, this, 'hash');
  }

  /** Returns one instance, by its index with `count` or by its key with `forEach`. */
  public instance(key: string | number): IObjectInstance {
    const attribute = (name: string): string => instanceAttribute(this, this, key, name);
    return Object.assign(new Outputs(new Prop(this), this.args.locator(attribute)), { id: attribute('id'), hash: attribute('hash') });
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

  /** Imports the existing object that has this ID. Terraform runs read instead of create. */
  public importFrom(id: string, provider?: TerraformProvider): void {
    this.args.importId = id;
    super.importFrom(id, provider);
  }

  /**
   * Moves state here from an earlier address, without running create, update or delete. The address can be that of a `StatefulObject` or,
   * with Terraform 1.8 or later, a `StatefulMap` or a `null_resource`.
   */
  public moveFromId(id: string): void {
    this.args.movedFrom.push(id);
    super.moveFromId(id);
  }

  public toTerraform(): unknown {
    return withPathMoves(this, super.toTerraform() as Fragment);
  }

  protected synthesizeAttributes(): Record<string, unknown> {
    return this.args.render();
  }
}
