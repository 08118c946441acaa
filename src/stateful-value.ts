import { ITerraformDependable } from 'cdktf';
import { Construct } from 'constructs';
import { ClassicWiring } from './private/classic-wiring';
import { attributeOf, instanceAttribute } from './private/instances';
import { refuseMatchers } from './private/matchers';
import { Prop } from './private/prop';

/** One instance of a construct under `count` or `forEach`. */
export interface StatefulInstance {
  /** The instance's ID. */
  readonly id: string;

  /** The SHA-256 of the instance's desired value. */
  readonly hash: string;
}

/** What `StatefulMap` and `StatefulString` have in common. Whatever refers to one waits until its commands have finished. */
export abstract class StatefulValue extends Construct implements ITerraformDependable {
  /** @internal */
  protected abstract readonly _wiring: ClassicWiring;

  /** A UUID that lasts until the object is replaced. */
  public get id(): string {
    return this.attribute('id');
  }

  /** The SHA-256 of the desired value. It is unknown in a plan that changes or repairs the object. */
  public get hash(): string {
    return this.attribute('hash');
  }

  /** Lets the construct stand in `dependsOn`. */
  public get fqn(): string {
    return this._wiring.last.fqn;
  }

  /** The `id` and `hash` of one instance, by its index under `count` or its key under `forEach`. */
  public instance(key: string | number): StatefulInstance {
    const { last, prefix } = this._wiring;
    return { id: instanceAttribute(this, last, key, `${prefix}id`), hash: instanceAttribute(this, last, key, `${prefix}hash`) };
  }

  /** Renames the construct, with all its parts, and runs nothing. The address is its earlier one, such as `stateful_map.settings`. */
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
