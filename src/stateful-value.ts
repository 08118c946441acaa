import { ITerraformDependable } from 'cdktf';
import { Construct } from 'constructs';
import { ClassicWiring } from './private/map-string/wiring';
import { attributeOf, instanceAttribute } from './private/instances';
import { refuseMatchers } from './private/matchers';
import { Prop } from './private/prop';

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
    const { resource } = this._wiring;
    const type = resource.terraformResourceType;
    if (!new RegExp(`^(module\\..+\\.)?${type}\\.[^.[]+(\\[.+\\])?$`).test(address)) {
      new Prop(this).refuse(`moveFromId needs an address such as ${type}.old_name, but got "${address}".`);
    }
    resource.movedFrom.push(address);
  }

  private attribute(name: string): string {
    const { last, prefix } = this._wiring;
    return attributeOf(this, last, prefix + name, name);
  }
}

refuseMatchers(StatefulValue, 'it is abstract. Give the matcher StatefulMap or StatefulString.');
