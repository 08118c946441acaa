import { IResolvable, TerraformProvider, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { Handler } from './handler';
import { IObjectInstance, IOutputs } from './outputs';
import { ensureProviders } from './private/default-providers';
import { attributeOf, instanceAttribute } from './private/instances';
import { ObjectArguments } from './private/object-arguments';
import { Outputs } from './private/outputs';
import { Prop } from './private/prop';
import { refuseHcl } from './private/settings';
import { StatefulProps } from './stateful-props';

export interface StatefulObjectProps extends StatefulProps {
  /** The value that the object should have: any JSON. */
  readonly desired: unknown;

  /**
   * The code for all events, in place of the four commands.
   * @default - the commands
   */
  readonly handler?: Handler;

  /**
   * The top-level keys of outputs to hide in plans and logs. They are still in state.
   * @default - none
   */
  readonly sensitiveOutputs?: string[];

  /**
   * Looks for the object before it creates one, by read. An object that exists is updated if it differs, and is owned from then on.
   * @default false
   */
  readonly adoptExisting?: boolean;

  /**
   * Values whose change runs update, or replaces an object that has no update. Commands do not get them.
   * @default - none
   */
  readonly triggers?: Record<string, string>;

  /**
   * Globs, relative to the app's directory. A change of the files that they match acts as a change of `triggers` does.
   * @default - none
   */
  readonly triggerFiles?: string[];

  /**
   * The top-level keys of outputs that update never changes. They stay known in its plan, so what depends on them is left alone.
   * @default - every output is unknown until the update has run
   */
  readonly stableOutputs?: string[];
}

/** An object whose value is any JSON, with outputs. It is one resource, and the provider runs its handler. */
export class StatefulObject extends TerraformResource implements IOutputs {
  /** The type in Terraform, for test matchers such as `toHaveResource`. */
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

  /** The `id` that create reported, else a UUID. */
  public get id(): string {
    return attributeOf(this, this, 'id');
  }

  /** The SHA-256 of the desired value. It is unknown in a plan that changes or repairs the object. */
  public get hash(): string {
    return attributeOf(this, this, 'hash');
  }

  /** One instance, by its index under `count` or its key under `forEach`. */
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

  /** Adopts an existing object, through read. It runs no create. */
  public importFrom(id: string, provider?: TerraformProvider): void {
    this.args.importId = id;
    super.importFrom(id, provider);
  }

  /** Renames the object, or takes over a `StatefulMap` or a `null_resource` from Terraform 1.8 on, and runs nothing. */
  public moveFromId(id: string): void {
    this.args.movedFrom.push(id);
    super.moveFromId(id);
  }

  public toHclTerraform(): unknown {
    return refuseHcl(this.node.path);
  }

  protected synthesizeAttributes(): Record<string, unknown> {
    return this.args.render();
  }
}
