import { ITerraformDependable } from 'cdktf';
import { Construct } from 'constructs';
import { override } from './private/map-string/overrides';
import { ClassicWiring } from './private/map-string/wiring';
import { attributeOf, instanceAttribute } from './private/instances';
import { refuseMatchers } from './private/matchers';
import { Prop } from './private/prop';
import { LOGICAL_ID } from './private/stack/moves';

/** One instance of a construct that has `count` or `forEach`. */
export interface StatefulInstance {
  /** The instance's ID. */
  readonly id: string;

  /** The SHA-256 of the instance's desired value. */
  readonly hash: string;
}

/** The base class of `StatefulMap` and `StatefulString`. A resource that refers to one of them waits until its commands have finished. */
export abstract class StatefulValue extends Construct implements ITerraformDependable {
  /** @internal */
  protected abstract readonly _wiring: ClassicWiring;

  /** A UUID that stays the same until the object is replaced. */
  public get id(): string {
    return this.attribute('id');
  }

  /** The SHA-256 of the desired value. It is unknown in a plan that changes or repairs the object. */
  public get hash(): string {
    return this.attribute('hash');
  }

  /** The Terraform reference that `dependsOn` uses to wait for this construct. */
  public get fqn(): string {
    return this._wiring.last.fqn;
  }

  /** Returns the `id` and `hash` of one instance, by its index with `count` or by its key with `forEach`. */
  public instance(key: string | number): StatefulInstance {
    const { last, prefix } = this._wiring;
    return { id: instanceAttribute(this, last, key, `${prefix}id`), hash: instanceAttribute(this, last, key, `${prefix}hash`) };
  }

  /**
   * Moves the state of the construct and its supporting resources here, without running create, update or delete. `address` is the
   * construct's earlier Terraform address, such as `stateful_map.settings`.
   */
  public moveFromId(address: string): void {
    this._wiring.resource.movedFrom.push(this.checkAddress('moveFromId', address));
  }

  /** Names this construct as the destination of another's `moveTo`. */
  public addMoveTarget(moveTarget: string): void {
    this._wiring.resource.addMoveTarget(moveTarget);
  }

  /**
   * Moves the state of the construct and its supporting resources to the construct that has called `addMoveTarget` with this name. This
   * construct then adds no resources to the stack.
   * @param index the instance to become, if the target has `count` or `forEach`
   */
  public moveTo(moveTarget: string, index?: string | number): void {
    this._wiring.resource.moveTo(moveTarget, index);
  }

  /** Like `moveTo`, for a Terraform address such as `stateful_map.settings`. */
  public moveToId(address: string): void {
    this._wiring.resource.moveToId(this.checkAddress('moveToId', address));
  }

  /** Sets the Terraform name of the construct and its supporting resources. Call it before anything refers to the construct. */
  public overrideLogicalId(newLogicalId: string): void {
    if (typeof newLogicalId !== 'string' || !LOGICAL_ID.test(newLogicalId)) {
      new Prop(this).refuse(`overrideLogicalId needs a Terraform name, such as web_config, but got "${newLogicalId}".`);
    }
    this.refuseIfNamed('overrideLogicalId');
    this._wiring.resource.overrideLogicalId(newLogicalId);
  }

  /** Undoes `overrideLogicalId`. */
  public resetOverrideLogicalId(): void {
    this.refuseIfNamed('resetOverrideLogicalId');
    this._wiring.resource.resetOverrideLogicalId();
  }

  /**
   * Overrides `desired`, `environment`, `replace_on`, `ignore_drift`, a command that the construct has, or a meta-argument other than
   * `connection`. `path` may name a part, such as `lifecycle.prevent_destroy` or `environment.NAME`. The supporting resources follow.
   * Text in `value` is a Terraform template. Any other path is refused.
   */
  public addOverride(path: string, value: unknown): void {
    override(new Prop(this, 'addOverride'), this._wiring.resource, path, value);
  }

  /** CDKTF keeps the first name that it has given out, and would ignore the call. */
  private refuseIfNamed(method: string): void {
    if (this._wiring.resource['_friendlyUniqueId'] === undefined) return;
    new Prop(this).refuse(`${method} comes after a reference to the construct, which has fixed its name. Call it first.`);
  }

  private checkAddress(method: string, address: string): string {
    const type = this._wiring.resource.terraformResourceType;
    if (new RegExp(`^(module\\..+\\.)?${type}\\.[^.[]+(\\[.+\\])?$`).test(address)) return address;
    return new Prop(this).refuse(`${method} needs an address such as ${type}.old_name, but got "${address}".`);
  }

  private attribute(name: string): string {
    const { last, prefix } = this._wiring;
    return attributeOf(this, last, prefix + name, name);
  }
}

refuseMatchers(StatefulValue, 'it is abstract. Give the matcher StatefulMap or StatefulString.');
